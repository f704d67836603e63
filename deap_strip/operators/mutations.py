"""A released path, which only hands its names on."""

from deap_strip.operators.variation.mutations import (
    mut_move_subtree,
    mut_paper,
    mut_swap_operands,
    mut_turn_subtree,
)

__all__ = ["mut_move_subtree", "mut_paper", "mut_swap_operands", "mut_turn_subtree"]

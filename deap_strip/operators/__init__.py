"""Operators to register on a toolbox. They keep DEAP's conventions."""

from deap_strip.operators.adapters import on_pieces, on_rotations
from deap_strip.operators.crossovers import cx_cycle, cx_order, cx_pmx
from deap_strip.operators.mutations import mut_move_subtree, mut_paper, mut_swap_operands, mut_turn_subtree
from deap_strip.operators.selectors import (
    sel_ibea,
    sel_nsga2,
    sel_spea2,
    tournament_ibea,
    tournament_nsga2,
    tournament_spea2,
)

__all__ = [
    "cx_cycle",
    "cx_order",
    "cx_pmx",
    "mut_move_subtree",
    "mut_paper",
    "mut_swap_operands",
    "mut_turn_subtree",
    "on_pieces",
    "on_rotations",
    "sel_ibea",
    "sel_nsga2",
    "sel_spea2",
    "tournament_ibea",
    "tournament_nsga2",
    "tournament_spea2",
]

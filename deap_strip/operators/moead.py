"""A released path, which only hands its names on."""

from deap_strip.operators.selection.moead import sel_moead, sel_neighbours

__all__ = ["sel_moead", "sel_neighbours"]

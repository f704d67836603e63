"""A released path, which only hands its names on."""

from deap_strip.operators.variation.levels import init_ffdh, init_nfdh, init_split

__all__ = ["init_ffdh", "init_nfdh", "init_split"]

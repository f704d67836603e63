"""A released path, which only hands its names on."""

from deap_strip.operators.variation.crossovers import cx_cycle, cx_order, cx_pmx

__all__ = ["cx_cycle", "cx_order", "cx_pmx"]

"""A released path, which only hands its names on."""

from deap_strip.operators.memetic.grouping import cx_bands, cx_groups

__all__ = ["cx_bands", "cx_groups"]

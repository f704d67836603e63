"""A released path, which only hands its names on."""

from deap_strip.operators.memetic.covering import mut_cover

__all__ = ["mut_cover"]

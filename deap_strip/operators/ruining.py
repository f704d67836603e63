"""A released path, which only hands its names on."""

from deap_strip.operators.variation.ruining import mut_ruin_recreate

__all__ = ["mut_ruin_recreate"]

"""A released path, which only hands its names on."""

from deap_strip.operators.memetic.starts import init_start

__all__ = ["init_start"]

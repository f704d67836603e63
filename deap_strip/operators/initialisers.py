"""A released path, which only hands its names on."""

from deap_strip.operators.variation.initialisers import init_random

__all__ = ["init_random"]

"""A released path, which only hands its names on."""

from deap_strip.model.problem import Item, Problem

__all__ = ["Item", "Problem"]

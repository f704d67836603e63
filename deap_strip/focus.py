"""A released path, which only hands its names on."""

from deap_strip.model.focus import Focus

__all__ = ["Focus"]

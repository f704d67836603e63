"""A released path, which only hands its names on."""

from deap_strip.model.generator import generate

__all__ = ["generate"]

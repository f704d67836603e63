"""A released path, which only hands its names on."""

from deap_strip.model.stock import Stock

__all__ = ["Stock"]

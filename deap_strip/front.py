"""A released path, which only hands its names on."""

from deap_strip.model.front import Front

__all__ = ["Front"]

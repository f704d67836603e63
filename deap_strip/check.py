"""A released path, which only hands its names on."""

from deap_strip.model.check import check_front, check_plan

__all__ = ["check_front", "check_plan"]

"""A released path, which only hands its names on."""

from deap_strip.model.plan import Pattern, Piece, Plan, Step
from deap_strip.slicing.decoding import make_plan

__all__ = ["Pattern", "Piece", "Plan", "Step", "make_plan"]

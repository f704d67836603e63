"""A released path, which only hands its names on."""

from deap_strip.operators.variation.adapters import on_pieces, on_rotations

__all__ = ["on_pieces", "on_rotations"]

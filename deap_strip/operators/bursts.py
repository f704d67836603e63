"""A released path, which only hands its names on."""

from deap_strip.operators.memetic.bursts import mut_align, mut_anneal, mut_fuse, mut_rebuild

__all__ = ["mut_align", "mut_anneal", "mut_fuse", "mut_rebuild"]

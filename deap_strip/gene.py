"""A released path, which only hands its names on."""

from deap_strip.slicing.gene import Fitness, H, Individual, V, check_gene, format_gene, parse_gene

__all__ = ["Fitness", "H", "Individual", "V", "check_gene", "format_gene", "parse_gene"]

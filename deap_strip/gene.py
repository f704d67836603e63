"""A released path, which only hands its names on."""

from deap_strip.slicing.gene import H, Individual, V, check_gene, format_gene, parse_gene
from deap_strip.support.individuals import Fitness

__all__ = ["Fitness", "H", "Individual", "V", "check_gene", "format_gene", "parse_gene"]

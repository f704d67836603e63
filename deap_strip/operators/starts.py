"""Constructive starts."""

import random

import numpy as np

from deap_strip.gene import Individual
from deap_strip.operators.jobs import adopt
from deap_strip.problem import Problem
from deap_strip.search.building.starting import first_plan
from deap_strip.search.kinds import Kinds


def init_start(problem: Problem, kind: type = Individual) -> Individual:
    """Return best-fit bands or sheets, of pieces or of small blocks, in O(n log n)."""
    kinds, individual = Kinds.of(problem), kind()
    adopt(individual, first_plan(kinds, np.random.default_rng(random.getrandbits(64))), kinds)
    return individual

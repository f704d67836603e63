"""MOEA/D (Zhang and Li 2007), a generation at a time. Place j of the population solves subproblem j."""

import random
from typing import Any

import moocore
import numpy as np

from deap_strip.errors import require_whole
from deap_strip.operators.selection.selectors import Population, points_of
from deap_strip.slicing.gene import Individual, clone
from deap_strip.support.arrays import Floats, Ints
from deap_strip.support.limits import MAX_POPULATION

NEIGHBOURS = 10
# Cuts are whole numbers, so Tchebycheff values often tie. This share of the sum lets the better point win.
_TIE_BREAK = 1e-9


def sel_moead(individuals: Population, k: int, *, neighbours: int = NEIGHBOURS) -> Population:
    """Give each of `k` evenly spread weight vectors the individual with the least Tchebycheff value.

    A survivor defends its `subproblem`. Its clones inherit that, and compete for the `neighbours` nearest
    ones. An individual without one competes for all. One that wins several is cloned.
    """
    require_whole("the number of neighbours", neighbours, 1, MAX_POPULATION)
    if not individuals or not k:
        return []
    costs = _tchebycheff(points_of(individuals), k)
    allowed = _contests(individuals, k, min(int(neighbours), k))
    chosen: dict[int, Individual] = {}
    for subproblem, index in enumerate(np.where(allowed, costs, np.inf).argmin(axis=1).tolist()):
        winner: Any = clone(individuals[index]) if id(individuals[index]) in chosen else individuals[index]
        winner.subproblem, winner.fitness.moead = subproblem, k
        chosen[id(winner)] = winner
    return list(chosen.values())


def sel_neighbours(individuals: Population, k: int, *, neighbours: int = NEIGHBOURS) -> Population:
    """Choose `k` parents in pairs: the holder of a subproblem, and one of its `neighbours`."""
    require_whole("the number of neighbours", neighbours, 1, MAX_POPULATION)
    count, reach = len(individuals), min(int(neighbours), len(individuals))
    starts = _first_neighbours(np.arange(count), count, reach).tolist()
    parents: Population = []
    while len(parents) < k:
        for own in random.sample(range(count), min(count, (k - len(parents) + 1) // 2)):
            others = [place for place in range(starts[own], starts[own] + reach) if place != own]
            parents += individuals[own], individuals[random.choice(others or [own])]
    return parents[:k]


def _tchebycheff(points: Floats, k: int) -> Floats:
    """Return at [j, x] the value of x for subproblem j, with the best front scaled to the unit square."""
    points = points - points.min(axis=0)
    span = moocore.filter_dominated(points).max(axis=0)
    if not span.all():
        span = np.where(points.any(axis=0), points.max(axis=0), 1)
    first, second = (points / span).T
    weights = np.linspace(1, 0, k)[:, None]
    return np.maximum(weights * first, (1 - weights) * second) + _TIE_BREAK * (first + second)


def _contests(individuals: Population, k: int, reach: int) -> Ints:
    """Return at [j, x] whether x competes for subproblem j. One without a holder is open to all."""
    homes = np.array([getattr(each, "subproblem", k) for each in individuals])
    # The mark is on the fitness, which a clone does not inherit.
    holds = np.array([getattr(each.fitness, "moead", None) == k for each in individuals])
    subproblems, starts = np.arange(k)[:, None], _first_neighbours(homes, k, reach)
    held = holds & (homes == subproblems)
    near = (homes >= k) | ((starts <= subproblems) & (subproblems < starts + reach))
    return held | (near & ~holds) | ~held.any(axis=1, keepdims=True)


def _first_neighbours(subproblems: Ints, k: int, reach: int) -> Ints:
    return np.clip(subproblems - reach // 2, 0, k - reach)

"""Survivor selection, and the mating tournament that belongs to each selector. Genes stay unchanged."""

import math
import random
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import moocore
import numpy as np
from deap import tools

from deap_strip.errors import require_choice, require_number
from deap_strip.gene import Individual
from deap_strip.operators.ibea import Floats, ibea_survivors
from deap_strip.support.choices import INDICATORS

Population = list[Individual]


def sel_nsga2(individuals: Population, k: int) -> Population:
    """DEAP's `selNSGA2`, with its O(n log n) sort."""
    chosen = tools.selNSGA2(individuals, k, nd="log")
    ranks = moocore.pareto_rank(_points(chosen)).tolist() if chosen else []
    _mark(
        chosen,
        "nsga2",
        [(rank, -each.fitness.crowding_dist) for rank, each in zip(ranks, chosen, strict=True)],
    )
    return chosen


def sel_spea2(individuals: Population, k: int) -> Population:
    """DEAP's `selSPEA2`. It reports no fitness, so we add SPEA2's own for the tournament."""
    _mark(individuals, "spea2", _spea2_fitness(_points(individuals)).tolist())
    if len(individuals) <= k:
        return list(individuals)
    return [proxy.individual for proxy in tools.selSPEA2([_Proxy(each) for each in individuals], k)]


def sel_ibea(
    individuals: Population, k: int, *, indicator: str = "additive", kappa: float = 0.05
) -> Population:
    """Adaptive IBEA with the `additive` (ε+) or the `multiplicative` ε-indicator."""
    require_choice("the indicator", indicator, INDICATORS)
    require_number("kappa", kappa, 0.002, 1000)  # Below that, exp(1 / kappa) nears the largest float.
    indices, fitness = ibea_survivors(_points(individuals), k, indicator=indicator, kappa=kappa)
    chosen = [individuals[index] for index in indices]
    _mark(chosen, "ibea", (-fitness).tolist())
    return chosen


def sel_distinct(individuals: Population, k: int, *, select: Callable[..., Population]) -> Population:
    """Let `select` choose among the first of each objective vector, so that twins crowd out nothing."""
    distinct: dict[tuple[float, ...], Individual] = {}
    for individual in individuals:
        distinct.setdefault(individual.fitness.wvalues, individual)
    return select(list(distinct.values()), k)


def tournament_nsga2(individuals: Population, k: int) -> Population:
    """Choose `k` parents by binary tournaments on rank and then crowding, at any population size."""
    return _tournament(individuals, _marks(individuals, "nsga2", sel_nsga2), k)


def tournament_spea2(individuals: Population, k: int) -> Population:
    """Choose `k` parents by binary tournaments on the fitness that `sel_spea2` gave."""
    return _tournament(individuals, _marks(individuals, "spea2", sel_spea2), k)


def tournament_ibea(individuals: Population, k: int) -> Population:
    """Choose `k` parents by binary tournaments on the fitness that `sel_ibea` gave."""
    return _tournament(individuals, _marks(individuals, "ibea", sel_ibea), k)


def _tournament(individuals: Population, costs: Sequence[Any], k: int) -> Population:
    entrants = iter(random.choices(range(len(individuals)), k=2 * k))
    return [individuals[a if costs[a] <= costs[b] else b] for a, b in zip(entrants, entrants, strict=True)]


def _points(individuals: Population) -> Floats:
    weighted = chain.from_iterable(individual.fitness.wvalues for individual in individuals)
    return -np.fromiter(weighted, float).reshape(len(individuals), -1)


def _mark(individuals: Population, name: str, costs: Sequence[Any]) -> None:
    for individual, cost in zip(individuals, costs, strict=True):
        setattr(individual.fitness, name, cost)


def _marks(individuals: Population, name: str, select: Callable[..., Population]) -> list[Any]:
    if not all(hasattr(individual.fitness, name) for individual in individuals):
        select(individuals, len(individuals))  # Another selector chose them.
    return [getattr(individual.fitness, name) for individual in individuals]


def _spea2_fitness(points: Floats) -> Floats:
    """Raw fitness plus density (Zitzler, Laumanns and Thiele 2002), lower is better."""
    differences = np.array([np.subtract.outer(column, column) for column in points.T])
    dominates = (differences <= 0).all(axis=0) & (differences < 0).any(axis=0)
    distances = np.sort(np.sqrt((differences**2).sum(axis=0)), axis=1)
    neighbour = min(math.isqrt(len(points)), len(points) - 1)
    return dominates.sum(axis=1) @ dominates + 1 / (distances[:, neighbour] + 2)


class _Proxy:
    """Stands in for an individual in `selSPEA2`, which would recompute `fitness.values` at every look."""

    __slots__ = ("cuts", "fitness", "individual", "length", "values")

    def __init__(self, individual: Individual) -> None:
        self.individual, self.fitness, self.values = individual, self, individual.fitness.values
        self.length, self.cuts = self.values

    def dominates(self, other: "_Proxy") -> bool:
        return self.length <= other.length and self.cuts <= other.cuts and self.values != other.values

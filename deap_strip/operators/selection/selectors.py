"""Survivor selection, and the mating tournament that belongs to each selector. Genes stay unchanged."""

import bisect
import math
import random
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np
from deap import tools

from deap_strip.errors import require_choice, require_number
from deap_strip.operators.selection.ibea import ibea_survivors
from deap_strip.operators.selection.sms_emoa import sms_emoa_survivors
from deap_strip.slicing.gene import Individual
from deap_strip.support.arrays import Floats
from deap_strip.support.choices import INDICATORS

Population = list[Individual]


def sel_nsga2(individuals: Population, k: int) -> Population:
    """DEAP's `selNSGA2`, with its O(n log n) sort."""
    if not individuals or not k:
        return []
    ranks = _ranks(individuals)
    best = sorted(ranks)[:k]
    # Later fronts cannot change DEAP's choice, and sorting them would take most of its time.
    contenders = [each for each, rank in zip(individuals, ranks, strict=True) if rank <= best[-1]]
    chosen = tools.selNSGA2(contenders, k, nd="log")
    for individual, rank in zip(chosen, best, strict=True):
        individual.fitness.nsga2 = rank, -individual.fitness.crowding_dist
    return chosen


def sel_spea2(individuals: Population, k: int) -> Population:
    """DEAP's `selSPEA2`. It reports no fitness, so we add SPEA2's own for the tournament."""
    _mark(individuals, "spea2", _spea2_fitness(points_of(individuals)).tolist())
    if len(individuals) <= k:
        return list(individuals)
    proxies = [_Proxy(each, each.fitness.values) for each in individuals]
    return [proxy.individual for proxy in tools.selSPEA2(proxies, k)]


def sel_ibea(
    individuals: Population, k: int, *, indicator: str = "additive", kappa: float = 0.05
) -> Population:
    """Adaptive IBEA with the `additive` (ε+) or the `multiplicative` ε-indicator."""
    require_choice("the indicator", indicator, INDICATORS)
    require_number("kappa", kappa, 0.002, 1000)  # Below that, exp(1 / kappa) nears the largest float.
    indices, fitness = ibea_survivors(points_of(individuals), k, indicator=indicator, kappa=kappa)
    chosen = [individuals[index] for index in indices]
    _mark(chosen, "ibea", (-fitness).tolist())
    return chosen


def sel_sms_emoa(individuals: Population, k: int) -> Population:
    """SMS-EMOA: by rank, and in the last front that fits in part, by each point's own hypervolume."""
    ranks = _ranks(individuals)
    _mark(individuals, "sms_emoa", ranks)
    return [individuals[index] for index in sms_emoa_survivors(points_of(individuals), np.array(ranks), k)]


def sel_nsga3(individuals: Population, k: int) -> Population:
    """DEAP's `selNSGA3`, with `k` evenly spread reference points."""
    if not 0 < k < len(individuals):
        return individuals[:k]
    # DEAP takes the ideal point off the intercepts twice, which is harmless only if that is the origin.
    points = points_of(individuals)
    proxies = list(map(_Proxy, individuals, (points - points.min(axis=0)).tolist()))
    return [proxy.individual for proxy in tools.selNSGA3(proxies, k, _reference_points(k))]


def sel_length(individuals: Population, k: int) -> Population:
    """Keep the `k` that take the least material, whatever their cuts. Of equals the first stay."""
    return sorted(individuals, key=lambda individual: -individual.fitness.wvalues[0])[:k]


def tournament_nsga2(individuals: Population, k: int) -> Population:
    """Choose `k` parents by binary tournaments on rank and then crowding, at any population size."""
    return _tournament(individuals, _marks(individuals, "nsga2", sel_nsga2), k)


def tournament_spea2(individuals: Population, k: int) -> Population:
    """Choose `k` parents by binary tournaments on the fitness that `sel_spea2` gave."""
    return _tournament(individuals, _marks(individuals, "spea2", sel_spea2), k)


def tournament_ibea(individuals: Population, k: int) -> Population:
    """Choose `k` parents by binary tournaments on the fitness that `sel_ibea` gave."""
    return _tournament(individuals, _marks(individuals, "ibea", sel_ibea), k)


def tournament_sms_emoa(individuals: Population, k: int) -> Population:
    """Choose `k` parents by binary tournaments on the rank that `sel_sms_emoa` gave."""
    return _tournament(individuals, _marks(individuals, "sms_emoa", sel_sms_emoa), k)


def tournament_length(individuals: Population, k: int) -> Population:
    """Choose `k` parents by binary tournaments on the material alone."""
    return _tournament(individuals, [-individual.fitness.wvalues[0] for individual in individuals], k)


def _tournament(individuals: Population, costs: Sequence[Any], k: int) -> Population:
    entrants = iter((np.frombuffer(random.randbytes(8 * k), "<u4") % len(individuals)).tolist())
    return [individuals[a if costs[a] <= costs[b] else b] for a, b in zip(entrants, entrants, strict=True)]


def points_of(individuals: Population) -> Floats:
    """Return a row of minimised, weighted objectives for each individual."""
    weighted = chain.from_iterable([individual.fitness.wvalues for individual in individuals])
    return -np.fromiter(weighted, float).reshape(len(individuals), -1)


def _ranks(individuals: Population) -> list[int]:
    """Return the number of each one's front, from 0, in one sweep (Jensen 2003)."""
    points = [individual.fitness.wvalues for individual in individuals]
    ranks: dict[tuple[float, ...], int] = {}
    fewest_cuts: list[float] = []  # Of each front so far.
    for point in sorted(set(points), reverse=True):
        rank = ranks[point] = bisect.bisect_right(fewest_cuts, -point[1])
        fewest_cuts[rank : rank + 1] = (-point[1],)
    return list(map(ranks.__getitem__, points))


@lru_cache(maxsize=4)
def _reference_points(count: int) -> Floats:
    return tools.uniform_reference_points(2, max(1, count - 1))


def _mark(individuals: Population, name: str, costs: Sequence[Any]) -> None:
    for individual, cost in zip(individuals, costs, strict=True):
        setattr(individual.fitness, name, cost)


def _marks(individuals: Population, name: str, select: Callable[..., Population]) -> list[Any]:
    mark = attrgetter(f"fitness.{name}")
    try:
        return list(map(mark, individuals))
    except AttributeError:  # Another selector chose them.
        select(individuals, len(individuals))
        return list(map(mark, individuals))


def _spea2_fitness(points: Floats) -> Floats:
    """Raw fitness plus density (Zitzler, Laumanns and Thiele 2002), lower is better."""
    differences = np.array([np.subtract.outer(column, column) for column in points.T])
    dominates = (differences <= 0).all(axis=0) & (differences < 0).any(axis=0)
    distances = np.sort(np.sqrt((differences**2).sum(axis=0)), axis=1)
    neighbour = min(math.isqrt(len(points)), len(points) - 1)
    return dominates.sum(axis=1) @ dominates + 1 / (distances[:, neighbour] + 2)


class _Proxy:
    """Stands in for an individual at `point`. DEAP's own fitness computes its `values` at every look."""

    __slots__ = ("cuts", "fitness", "individual", "length", "values", "wvalues")

    def __init__(self, individual: Individual, point: Sequence[float]) -> None:
        self.individual, self.fitness, self.values = individual, self, point
        self.length, self.cuts = point
        self.wvalues = -self.length, -self.cuts

    def dominates(self, other: "_Proxy") -> bool:
        return self.length <= other.length and self.cuts <= other.cuts and self.values != other.values

"""Partition crossover on bands: inherit the better way of cutting each common group of pieces."""

import numpy as np

from deap_strip.gene import Individual
from deap_strip.problem import Grid
from deap_strip.search.bands import Bands, decode, encode
from deap_strip.support.arrays import Ints
from deap_strip.support.compiled import compiled, kernel


def cx_bands(first: Individual, second: Individual, grid: Grid) -> tuple[Individual, Individual]:
    """Give each parent, in place, those groups of the other's bands that dominate its own."""
    parents = Bands.of(encode(first, grid), grid), Bands.of(encode(second, grid), grid)
    for individual, (own, other) in zip((first, second), (parents, parents[::-1]), strict=True):
        child = decode(splice(own, other, shortest=False).code())
        individual[:], individual.rotations = child, child.rotations
    return first, second


def splice(own: Bands, other: Bands, *, shortest: bool) -> Bands:
    """Replace groups of `own` bands by the groups of `other` that hold the same pieces and are better."""
    both = own + other
    is_own = np.arange(len(both.codes)) < len(own.codes)
    pieces = np.concatenate(both.codes)
    pieces = pieces[pieces >= 0] >> 1
    bands = np.repeat(np.arange(len(both.codes)), both.table["pieces"])
    groups = _connect(bands[np.argsort(pieces, kind="stable")], len(both.codes))
    signs = np.where(is_own, 1, -1)
    shorter, fewer = (np.bincount(groups, signs * both.table[name]) for name in ("length", "cuts"))
    better = ((shorter > 0) & (shortest | (fewer >= 0))) | ((shorter == 0) & (fewer > 0))
    return both.pick(better[groups] != is_own)


@compiled
def _connect(pairs: Ints, count: int) -> Ints:
    """Label the connected components of a graph whose edges are the consecutive `pairs`."""
    leaders = np.zeros(count, np.int64)
    for band in range(count):
        leaders[band] = band
    for index in range(0, len(pairs), 2):
        leaders[_leader(leaders, pairs[index])] = _leader(leaders, pairs[index + 1])
    for band in range(count):
        leaders[band] = _leader(leaders, band)
    return leaders


@kernel
def _leader(leaders: Ints, band: int) -> int:
    while leaders[band] != band:
        leaders[band] = leaders[leaders[band]]
        band = leaders[band]
    return band

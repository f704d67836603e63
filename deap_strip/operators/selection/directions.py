"""Evenly spread weight vectors, for the selectors that decompose the front."""

import math
from functools import lru_cache

import numpy as np
from deap import tools

from deap_strip.support.arrays import Floats, Ints


@lru_cache(maxsize=8)
def directions(count: int, objectives: int) -> Floats:
    """Return `count` rows that each add up to 1."""
    if objectives == 1:
        return np.ones((count, 1))
    if objectives == 2:
        first = np.linspace(1, 0, count)
        return np.column_stack([first, 1 - first])
    if count < objectives:  # Each direction serves several objectives, so that none is left out.
        return np.array([group.mean(axis=0) for group in np.array_split(np.eye(objectives), count)])
    divisions = 1
    while math.comb(divisions + objectives - 1, objectives - 1) < count:
        divisions += 1
    # Das and Dennis's lattice comes only in some sizes. Take its points by their distance from those taken.
    lattice = tools.uniform_reference_points(objectives, divisions)[::-1]
    taken, gaps = [], np.full(len(lattice), np.inf)
    for _ in range(count):
        taken.append(gaps.argmax())
        gaps = np.minimum(gaps, _distances(lattice, lattice[taken[-1]]))
    return lattice[np.sort(taken)]


@lru_cache(maxsize=8)
def neighbourhoods(count: int, objectives: int, size: int) -> Ints:
    """Return for each direction the numbers of the `size` nearest, its own among them, in rising order."""
    vectors = directions(count, max(2, objectives))
    return np.sort([np.argsort(_distances(vectors, each), kind="stable")[:size] for each in vectors])


def _distances(vectors: Floats, vector: Floats) -> Floats:
    # Rounding makes equal distances tie.
    return np.linalg.norm(vectors - vector, axis=1).round(9)

"""Constructive starts for the memetic search."""

import random

import numpy as np

from deap_strip.gene import Individual
from deap_strip.limits import MAX_GRID_LENGTH
from deap_strip.problem import Grid
from deap_strip.search.bands import decode
from deap_strip.search.blocks import flatten, new_blocks
from deap_strip.search.filling import fill_bands
from deap_strip.search.matching import match_edges


def construct(
    grid: Grid,
    *,
    rounds: int,
    longest: int,
    standing: bool,
    noise: float,
    kind: type = Individual,
    tolerance: int = 0,
) -> Individual:
    rng = np.random.default_rng(random.getrandbits(64))
    blocks = new_blocks(grid)
    loose = match_edges(
        blocks, grid, rng, rounds=rounds, longest=longest, tolerance=max(tolerance, grid.tolerance)
    )
    return decode(flatten(blocks, fill_bands(blocks, loose, grid, rng, standing=standing, noise=noise)), kind)


def init_bands(grid: Grid, kind: type = Individual) -> Individual:
    return construct(
        grid,
        rounds=random.choice((0, 0, 1, 2, 4)),
        longest=int(grid.sizes.max()),
        standing=random.random() < 0.5,
        noise=random.choice((0, 0.1, 0.5)),
        kind=kind,
    )


def init_matched(grid: Grid, kind: type = Individual) -> Individual:
    return construct(
        grid, rounds=len(grid.sizes), longest=MAX_GRID_LENGTH, standing=False, noise=0, kind=kind
    )

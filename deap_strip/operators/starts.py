"""Constructive starts for the memetic search."""

import random

import numpy as np

from deap_strip.gene import Individual
from deap_strip.problem import Grid
from deap_strip.search.bands import Bands, decode
from deap_strip.search.building.blocks import flatten, new_blocks
from deap_strip.search.building.filling import fill_bands
from deap_strip.search.building.matching import match_edges
from deap_strip.support.arrays import Ints
from deap_strip.support.limits import MAX_GRID_LENGTH


def init_start(grid: Grid, kind: type = Individual) -> Individual:
    """Return best-fit bands of pieces or of small blocks, or edge matching's result if that is shorter."""
    rng = np.random.default_rng(random.getrandbits(64))
    rounds, longest = random.choice((0, 0, 1, 2, 4)), int(grid.sizes.max())
    codes = [_construct(grid, rng, rounds, longest, standing=standing) for standing in (False, True)]
    # Where sizes have many digits, two edges agree only if they belong together.
    if grid.tolerance:
        codes.append(_construct(grid, rng, len(grid.sizes), MAX_GRID_LENGTH, standing=False))
    return decode(min(codes, key=lambda code: Bands.of(code, grid).length), kind)


def _construct(grid: Grid, rng: np.random.Generator, rounds: int, longest: int, *, standing: bool) -> Ints:
    blocks = new_blocks(grid.sizes, grid.turns)
    loose = match_edges(blocks, grid, rng, rounds=rounds, longest=longest)
    noise = random.choice((0, 0.1, 0.5))
    return flatten(blocks, fill_bands(blocks, loose, grid, rng, standing=standing, noise=noise))

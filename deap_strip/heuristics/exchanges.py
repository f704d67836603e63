"""Exchanging some sheets of a plan for cheaper ones of other sizes."""

from typing import NamedTuple

import numpy as np

from deap_strip.support.arrays import Floats, Ints

_DRAWS = 200
# The most sheets that go, and that come.
_MOST_GOING = 5
_MOST_COMING = 3
# The roomiest exchange may not be the one that works, so room counts with a noise down to this factor.
_LEAST_NOISE = 0.4


class Exchange(NamedTuple):
    going: Ints  # Places among the sheets in use.
    coming: Ints  # Rows of the stock.


def draw_exchange(
    used: Ints, left: Ints, costs: Floats, capacities: Floats, area: float, rng: np.random.Generator
) -> Exchange:
    """Draw an exchange that saves cost, and leaves much room for the pieces' `area` on few sheets.

    `used` are the rows of the sheets in use, and `left` is how many more there are of each row.
    If no draw is both cheaper and large enough, nothing goes or comes.
    """
    offered = np.repeat(np.arange(len(left)), left.clip(0, _MOST_COMING))
    goes = _some_of(len(used), _MOST_GOING, rng)
    comes = _some_of(len(offered), _MOST_COMING, rng)
    saving = goes @ costs[used] - comes @ costs[offered]
    room = ~goes @ capacities[used] + comes @ capacities[offered] - area
    sheets = (~goes).sum(axis=1) + comes.sum(axis=1)
    merits = room / sheets.clip(1) * rng.uniform(_LEAST_NOISE, 1, _DRAWS)
    merits[saving <= 1e-9 * costs[used].sum()] = -1
    best = merits.argmax()
    is_usable = merits[best] >= 0
    return Exchange(np.flatnonzero(goes[best] & is_usable), offered[comes[best] & is_usable])


def _some_of(count: int, most: int, rng: np.random.Generator) -> np.ndarray:
    """Return a row for each draw, which marks between one and `most` of `count` things."""
    return rng.random((_DRAWS, count)).argsort(axis=1) < rng.integers(1, most + 1, (_DRAWS, 1))

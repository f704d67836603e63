"""The worthiest guillotine sheet, exactly, if every kind may be taken any number of times.

It is Gilmore and Gomory's dynamic program, on Scheithauer's reduced raster points.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from deap_strip.genes.postfix.gene import H, V
from deap_strip.heuristics.kinds import Kinds
from deap_strip.kernels.pricing.knapsack import fill_table
from deap_strip.support.arrays import Floats, Ints

# With more sums of sides on an axis, or more steps in all, the program would take many bursts' time.
_MOST_SUMS = 5000
_MOST_STEPS = 300_000_000


class Raster(NamedTuple):
    """The ways in which a kind may lie, and the places along and across a sheet at which a cut may be."""

    tokens: Ints
    extents: Ints
    along: Ints
    across: Ints

    @classmethod
    def of(cls, kinds: Kinds) -> "Raster | None":
        """Return the raster of the first size of sheet, or None if it is too fine."""
        room = kinds.bins["room"][0]
        shapes = kinds.shapes
        extents = kinds.token_sizes
        allowed = np.column_stack([np.ones(len(shapes), bool), shapes["rotatable"]]).ravel()
        tokens = np.flatnonzero(allowed & (extents <= room).all(axis=1))
        along, across = (_points(np.unique(extents[tokens, axis]), room[axis]) for axis in range(2))
        raster = cls(tokens, extents[tokens], along, across)
        return raster if 0 < raster.steps <= _MOST_STEPS else None

    @property
    def steps(self) -> int:
        return len(self.along) * len(self.across) * (len(self.along) + len(self.across)) // 2


def best_sheet(raster: Raster, worths: Floats) -> tuple[float, Ints]:
    """Return the greatest worth of a sheet, and its code."""
    along = raster.along
    across = raster.across
    rows = np.searchsorted(along, raster.extents[:, 0])
    columns = np.searchsorted(across, raster.extents[:, 1])
    piece_worths = worths[raster.tokens >> 1]
    table = np.zeros((len(along), len(across)))
    np.maximum.at(table, (rows, columns), piece_worths)
    fill_table(table, along, across)

    worth = float(table[-1, -1])
    code = _code(raster, table, piece_worths, len(along) - 1, len(across) - 1) if worth else raster.tokens[:1]
    return worth, np.array(code)


def _code(raster: Raster, table: Floats, piece_worths: Floats, row: int, column: int) -> list[int]:
    """Find again the piece or the cut that gave an entry."""
    code = partial(_code, raster, table, piece_worths)
    along = raster.along
    across = raster.across
    worth = table[row, column]
    fits = (raster.extents <= (along[row], across[column])).all(axis=1)
    if len(alone := np.flatnonzero(fits & (piece_worths == worth))):
        return [int(raster.tokens[alone[0]])]
    for join, points, line in (
        (H, along[: row + 1], table[:, column]),
        (V, across[: column + 1], table[row]),
    ):
        others = np.searchsorted(points, points[-1] - points, side="right") - 1
        firsts = line[: len(points)]
        if len(cuts := np.flatnonzero((firsts + line[others] >= worth) & (firsts > 0) & (line[others] > 0))):
            parts = (cuts[0], others[cuts[0]])
            first, second = (code(part, column) if join == H else code(row, part) for part in parts)
            return [*first, *second, join]
    return code(row - 1, column) if table[row - 1, column] == worth else code(row, column - 1)


def _points(sides: Ints, room: int) -> Ints:
    """Return what is left of the room beside each sum of sides, rounded down to such a sum."""
    sums = newest = np.zeros(1, np.int64)
    while len(newest):
        reached = np.add.outer(newest, sides)
        newest = np.setdiff1d(reached[reached <= room], sums)
        sums = np.union1d(sums, newest)
        if len(sums) > _MOST_SUMS:
            return sums[:0]
    return np.unique(sums[np.searchsorted(sums, room - sums, side="right") - 1])

"""The part of a tiling that is taken up, and the rooms into which its pieces are to go."""

import math
from typing import NamedTuple

import numpy as np

from deap_strip.genes.skyline.tiling import LENGTH, Tiling, X, Y, area_of
from deap_strip.heuristics.exchanges import draw_exchange
from deap_strip.kernels.skyline.outline import LEVEL, START
from deap_strip.model.grid import ACROSS, ALONG, Grid
from deap_strip.support.arrays import Ints

# A pattern without waste is still drawn, as if it had this share of the mean.
_LEAST_WASTE = 0.2
# Patterns are taken up whole while they have only this share of pieces too many.
_SURPLUS_TAKEN = 0.25

# That a search aims at no waste at all. This prunes so well that it is often easier than a small gain.
_PERFECT_CHANCE = 0.35
# It is tried on few pieces, or where little length is spare.
_PERFECT_PIECES = 60
_PERFECT_STEPS = 5
# Otherwise it aims to save a share of the spare length, in this range.
_LEAST_SAVING = 0.04
_MOST_SAVING = 0.4
_OTHER_SIZE_CHANCE = 0.5


class Clearing(NamedTuple):
    """Some patterns of a tiling. The first may keep its `fixed` rows, none of which starts beyond `floor`."""

    patterns: Ints
    loose: Ints
    fixed: Ints
    floor: int

    def skyline(self, room: Ints) -> Ints:
        """Return the skyline of the fixed pieces in a room."""
        fixed = self.fixed
        (length, width) = room.tolist()
        jutting = fixed[fixed[:, X] + fixed[:, LENGTH] > self.floor]
        levels = {-1: length, 0: self.floor}
        for x, y, along, across in jutting[np.argsort(jutting[:, Y]), X:].tolist():
            levels |= {y: min(x + along, length), min(y + across, width): self.floor}
        stretches = np.array(sorted((levels | {width: length}).items()))
        return stretches[np.diff(stretches[:, LEVEL], prepend=-1) != 0]

    def slack(self, rooms: Ints) -> float:
        """Return the area of the rooms that may be wasted."""
        skyline = self.skyline(rooms[0])
        breadths = np.diff(np.maximum(skyline[:, START], 0), append=rooms[0, ACROSS])
        filled = breadths.astype(float) @ skyline[:, LEVEL]
        return float(rooms.prod(axis=1, dtype=float).sum() - filled) - area_of(self.loose)

    def is_within(self, length: int, tolerance: int) -> bool:
        """Tell whether a first room of this length holds the fixed pieces, and has space beyond the floor."""
        ends = self.fixed[:, X] + self.fixed[:, LENGTH]
        return self.floor < length and bool(ends.max(initial=0) <= length + tolerance)


def clear_patterns(
    tiling: Tiling, most: int, last: int | None, grid: Grid, rng: np.random.Generator
) -> Clearing:
    """Take up wasteful patterns with about `most` pieces in all. `last` is among them, at the end.

    Of one that has too many, only the far end is taken up.
    """
    if grid.is_strip:
        rooms = tiling.reaches() * float(grid.width)
    else:
        rooms = grid.sheets.sizes[tiling.stock].prod(axis=1, dtype=float)
    wastes = np.maximum(rooms - tiling.areas(), 0)
    # Sorting by these keys draws patterns in proportion to their waste.
    keys = rng.exponential(size=len(wastes)) / (wastes + _LEAST_WASTE * wastes.mean() + 1)
    if last is not None:
        keys[last] = -1
    drawn = np.argsort(keys)
    patterns = drawn[: np.searchsorted(np.cumsum(tiling.counts[drawn]), most) + 1][::-1]
    rows = tiling.pick(patterns).rows
    surplus = len(rows) - most
    if surplus <= _SURPLUS_TAKEN * most:
        return Clearing(patterns, rows, rows[:0], 0)
    first = rows[: tiling.counts[patterns[0]]]
    if grid.is_strip and rng.random() < 0.5:  # Either end of a band can be its far one.
        first[:, X] = (first[:, X] + first[:, LENGTH]).max() - first[:, X] - first[:, LENGTH]
    first[:] = first[np.argsort(first[:, X], kind="stable")]
    return Clearing(patterns, rows[surplus:], rows[:surplus], int(first[surplus, X]))


def draw_rooms(
    tiling: Tiling, clearing: Clearing, price: float, grid: Grid, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """Return rooms and their rows of the stock. The last is shorter or cheaper than it was, or is gone."""
    stock = tiling.stock[clearing.patterns]
    reaches = tiling.reaches()[clearing.patterns]
    if grid.is_strip:
        rooms = np.array([[reaches.sum(), grid.width]])
        stock = stock[:1]
    elif len(grid.sheets.sizes) > 1 and rng.random() < _OTHER_SIZE_CHANCE:
        stock = _cheaper_stock(tiling, clearing, grid, rng)
        return grid.sheets.sizes[stock], stock
    else:
        rooms = grid.sheets.sizes[stock]
        rooms[-1, ALONG] = reaches[-1]
    width = int(rooms[-1, ACROSS])
    pieces = len(clearing.loose)
    rooms[-1, ALONG] -= _saving(clearing.slack(rooms) / width, pieces, price * grid.mean_area() / width, rng)
    if not grid.is_strip:
        rooms[-1, ALONG] = min(rooms[-1, ALONG], grid.sheets.sizes[stock[-1], ALONG])
    return (rooms[:-1], stock[:-1]) if rooms[-1, ALONG] <= 0 and len(rooms) > 1 else (rooms, stock)


def _saving(spare: float, pieces: int, length_of_a_cut: float, rng: np.random.Generator) -> int:
    """Return how much of the spare length to save. At a price on cuts, length may be spent instead."""
    if length_of_a_cut:
        cuts_to_add = rng.uniform(-1, 1) * math.sqrt(pieces)
        return round(min(cuts_to_add * length_of_a_cut, spare * rng.random()))
    if (pieces <= _PERFECT_PIECES or spare <= _PERFECT_STEPS) and rng.random() < _PERFECT_CHANCE:
        return max(1, int(spare))
    return max(1, round(spare * _LEAST_SAVING * (_MOST_SAVING / _LEAST_SAVING) ** rng.random()))


def _cheaper_stock(tiling: Tiling, clearing: Clearing, grid: Grid, rng: np.random.Generator) -> Ints:
    """Exchange some of the cleared sheets for cheaper ones. One with fixed pieces stays."""
    sheets = grid.sheets
    stock = tiling.stock[clearing.patterns]
    held, free = np.split(stock, [min(1, len(clearing.fixed))])
    capacities = sheets.sizes.prod(axis=1, dtype=float)
    area = area_of(clearing.loose) + area_of(clearing.fixed) - capacities[held].sum()
    going, coming = draw_exchange(free, tiling.sheets_left(grid), sheets.prices, capacities, area, rng)
    return np.concatenate([held, np.delete(free, going), coming])

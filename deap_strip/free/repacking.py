"""Local search on a tiling: take up some patterns, and let the beam search fit their pieces into less."""

import math
from bisect import bisect
from dataclasses import dataclass, field

import numpy as np

from deap_strip.free.beam import KIND, Packing, Records, search_beam, work_per_width
from deap_strip.free.skyline import LEVEL, START
from deap_strip.free.tiling import LENGTH, PIECE, WIDTH, Tiling, Value, rows_of
from deap_strip.free.windows import Clearing, clear_patterns
from deap_strip.model.grid import ACROSS, ALONG, EITHER_WAY, Grid
from deap_strip.support.arrays import Ints

# The beam's weights, for an area of waste and in mean piece areas for a corner. Each search varies them.
_WASTE_WEIGHT, _CORNER_WEIGHT, _WEIGHT_NOISE = 12.0, 3.0, 0.5
_CORNER_WEIGHT_PER_PRICE = 25.0
# A long piece is hard to place, so it is worth its area and this share of the square on its longer side.
_LONG_BONUS, _WORTH_NOISE = 0.12, 0.07
# Narrow beams go first, since they are enough while the plan is poor. Each failure widens by this factor.
_WIDENING, _ROUNDS = 5, 3
_LEAST_WIDTH, _MOST_WIDTH = 12, 40_000
_MOST_PIECES = 10_000
# That a search aims at no waste at all. This prunes so well that it is often easier than a small gain.
_PERFECT_CHANCE = 0.35
_PERFECT_PIECES, _PERFECT_STEPS = 60, 5  # It is tried on few pieces, or where little length is spare.
# Otherwise it aims to save a share of the spare area, in this range.
_LEAST_SAVING, _MOST_SAVING = 0.04, 0.4
_LAST_SHEET_CHANCE, _OTHER_SIZE_CHANCE = 0.7, 0.5
# The work that Python does around a search, and that of handling one piece of the whole tiling.
_WORK_OF_A_TRY, _WORK_PER_PIECE = 15_000, 25


@dataclass
class Repacking:
    """A search from the `best` tiling. `price` is what a cut is worth, in mean piece areas."""

    best: Tiling
    grid: Grid
    price: float
    rng: np.random.Generator
    work: int = 0
    layouts: int = 0  # How many the beams have tried side by side.
    met: list[tuple[Value, Tiling]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.value = self.best.value(self.grid)
        self._cut_cost = self.price * mean_piece_material(self.grid)

    def rework(self, pieces: int, work: int) -> None:
        """Spend about this much work on clearings of about this many pieces."""
        until = self.work + work
        share = work / _WIDENING ** (_ROUNDS - 1)
        while self.work < until:
            if not self._attempt(pieces, min(share, max(until - self.work, work / 2))):
                share *= _WIDENING

    def offer(self, tiling: Tiling) -> bool:
        """Make a tiling the best unless it is dearer, and tell whether it is cheaper."""
        value = tiling.value(self.grid)
        self.work += _WORK_PER_PIECE * len(tiling.rows)
        self.met.append((value, tiling))
        before, after = self._cost(self.value), self._cost(value)
        if after <= before:
            self.best, self.value = tiling, value
        return after < before

    def _cost(self, value: Value) -> tuple[float, int]:
        return value.material + self._cut_cost * value.cuts, value.last_reach

    def _attempt(self, pieces: int, work: float) -> bool:
        grid, rng = self.grid, self.rng
        with_last = not grid.is_strip and rng.random() < _LAST_SHEET_CHANCE
        clearing = clear_patterns(self.best, pieces, self.value.last if with_last else None, grid, rng)
        self.work += _WORK_OF_A_TRY + len(self.best.rows)
        rooms, stock = self._rooms(clearing)
        if rooms[0, ALONG] + grid.tolerance < clearing.fixed_reach() or rooms[0, ALONG] <= clearing.floor:
            return False
        skyline = clearing.skyline(*rooms[0].tolist())
        kinds, members = self._kinds(clearing.loose[:, PIECE])
        mean_area = _area(clearing.loose) / len(members)
        waste_weight, corner_weight = np.exp(rng.normal(0, _WEIGHT_NOISE, 2)).tolist()
        packing = Packing(
            kinds,
            rooms,
            _free_area(rooms + grid.tolerance, skyline) - _area(clearing.loose),
            grid.tolerance,
            waste_weight * _WASTE_WEIGHT,
            corner_weight * mean_area * (_CORNER_WEIGHT + _CORNER_WEIGHT_PER_PRICE * self.price),
        )
        width = int(np.clip(work / work_per_width(len(members), len(kinds)), 1, _MOST_WIDTH))
        moves, spent = search_beam(packing, skyline, width)
        self.work, self.layouts = self.work + spent, self.layouts + width
        return bool(len(moves)) and self.offer(self._with(clearing, moves, members, stock))

    def _rooms(self, clearing: Clearing) -> tuple[Ints, Ints]:
        """Return the rooms to aim at, and their rows of the stock. The last room is the one that shrinks."""
        grid, rng = self.grid, self.rng
        stock, reaches = self.best.stock[clearing.patterns], self.best.reaches()[clearing.patterns]
        if grid.is_strip:
            rooms, stock = np.array([[reaches.sum(), grid.width]]), stock[:1]
        elif len(grid.sheets.sizes) > 1 and rng.random() < _OTHER_SIZE_CHANCE:
            stock = self._cheaper_stock(clearing, stock)
            return grid.sheets.sizes[stock], stock
        else:
            rooms = grid.sheets.sizes[stock]
            rooms[-1, ALONG] = min(reaches[-1], rooms[-1, ALONG])
        spare = _free_area(rooms, clearing.skyline(*rooms[0].tolist())) - _area(clearing.loose)
        rooms[-1, ALONG] -= self._saving(spare / rooms[-1, ACROSS], len(clearing.loose), rooms[-1, ACROSS])
        if not grid.is_strip:
            rooms[-1, ALONG] = min(rooms[-1, ALONG], grid.sheets.sizes[stock[-1], ALONG])
        return (rooms[:-1], stock[:-1]) if rooms[-1, ALONG] <= 0 and len(rooms) > 1 else (rooms, stock)

    def _saving(self, spare_length: float, pieces: int, width: int) -> int:
        """Return the length to save. At a price on cuts it may be less than nothing."""
        rng = self.rng
        if self.price:
            cuts_to_save = rng.uniform(-1, 1) * math.sqrt(pieces)
            length = -cuts_to_save * self.price * self.grid.mean_area() / width
            return round(min(length, spare_length * rng.random()))
        if (pieces <= _PERFECT_PIECES or spare_length <= _PERFECT_STEPS) and rng.random() < _PERFECT_CHANCE:
            return max(1, int(spare_length))
        return max(1, round(spare_length * _LEAST_SAVING * (_MOST_SAVING / _LEAST_SAVING) ** rng.random()))

    def _cheaper_stock(self, clearing: Clearing, stock: Ints) -> Ints:
        """Change the last sheet, or the last two, for a cheaper one that leaves area enough."""
        sheets = self.grid.sheets
        split = max(len(stock) - int(self.rng.integers(1, 3)), 0)
        kept, given_up = stock[:split], stock[split:]
        areas = sheets.sizes.prod(axis=1, dtype=float)
        left = self.best.sheets_left(self.grid) + np.bincount(given_up, minlength=len(areas))
        fits = areas[kept].sum() + areas >= _area(clearing.loose) + _area(clearing.fixed)
        rows = np.flatnonzero(fits & (left > 0) & (sheets.prices < sheets.prices[given_up].sum()))
        if not len(rows) or (len(clearing.fixed) and not split):
            return stock
        return np.append(kept, self.rng.choice(rows))

    def _kinds(self, pieces: Ints) -> tuple[Records, Ints]:
        """Group equal pieces, the largest first. Return the kinds, and the pieces in their order."""
        sizes, ways = self.grid.lying_sizes()[pieces], 1 + (self.grid.turns[pieces] == EITHER_WAY)
        ways[sizes[:, ALONG] == sizes[:, ACROSS]] = 1
        areas = sizes.prod(axis=1, dtype=float)
        order = np.lexsort((ways, sizes[:, ALONG], sizes[:, ACROSS], -areas))
        table = np.column_stack([sizes, ways])[order]
        firsts = np.flatnonzero(np.diff(table, axis=0, prepend=0).any(axis=1))
        kinds = np.zeros(len(firsts), KIND)
        kinds["along"], kinds["across"], kinds["ways"] = table[firsts].T
        kinds["count"] = np.diff(firsts, append=len(pieces))
        worth = (areas + _LONG_BONUS * sizes.max(axis=1).astype(float) ** 2)[order[firsts]]
        kinds["worth"] = worth * np.exp(self.rng.normal(0, _WORTH_NOISE, len(kinds)))
        kinds["key"] = self.rng.integers(2**62, size=len(kinds))
        return kinds, pieces[order]

    def _with(self, clearing: Clearing, moves: Records, members: Ints, stock: Ints) -> Tiling:
        """Return the best tiling with the moves' patterns in the place of the cleared ones."""
        grid, moves = self.grid, moves[np.argsort(moves["kind"], kind="stable")]
        turned = (grid.lying_sizes()[members, ALONG] != grid.sizes[members, ALONG]) ^ moves["turned"]
        rows = rows_of(members, turned, np.column_stack([moves["x"], moves["y"]]), grid)
        sheets = np.append(np.zeros(len(clearing.fixed), np.int64), moves["room"])
        laid = Tiling.of(np.vstack([clearing.fixed, rows]), sheets, stock, grid)
        others = np.setdiff1d(np.arange(len(self.best.counts)), clearing.patterns)
        before, after = np.split(others, [np.searchsorted(others, clearing.patterns[0])])
        return Tiling.joined([self.best.pick(before), laid, self.best.pick(after)])


def most_pieces(work: int) -> int:
    """Return the most pieces, all different, on which this work allows a beam that is worth its name."""
    return max(
        2, bisect(range(_MOST_PIECES), work, key=lambda count: _LEAST_WIDTH * work_per_width(count, count))
    )


def mean_piece_material(grid: Grid) -> float:
    """Return the material that the mean piece's area takes, on the strip or on the cheapest sheet."""
    if grid.is_strip:
        return grid.mean_area() / grid.width / grid.scale
    rates = grid.sheets.prices / grid.sheets.sizes.prod(axis=1, dtype=float)
    return grid.mean_area() * float(rates[rates > 0].min(initial=rates.max() or 1))


def _area(rows: Ints) -> float:
    return float(rows[:, LENGTH].astype(float) @ rows[:, WIDTH])


def _free_area(rooms: Ints, skyline: Ints) -> float:
    breadths = np.diff(np.maximum(skyline[:, START], 0), append=rooms[0, ACROSS])
    return float(rooms.prod(axis=1, dtype=float).sum() - breadths.astype(float) @ skyline[:, LEVEL])

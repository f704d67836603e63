"""Lower bounds that need no search. They pass over defects, which only take plans away."""

import math

import numpy as np

from deap_strip.model.grid import ACROSS, ALONG, EITHER_WAY, Grid, ways_to_fit
from deap_strip.support.arrays import Bits, Floats, Ints

# Sums of floats may lie this share above the true value.
_NOISE = 1e-9
# Beyond this many kinds of piece times sizes of sheet, only the area is used.
_MOST_FOR_RESCALING = 3000


def strip_length_bound(grid: Grid) -> int:
    """Return the largest of: the area, the longest piece, and the pieces too wide to lie side by side."""
    # Every sum of sides is a multiple of their common divisor.
    step = int(np.gcd.reduce(grid.sizes, axis=None))
    room = (grid.width + grid.tolerance) // step * step
    lying = grid.lying_sizes()
    narrowest = np.where(grid.turns == EITHER_WAY, lying[:, ALONG], lying[:, ACROSS])
    single_file = lying[2 * narrowest > room, ALONG].sum()
    by_area = -(-_exact_area(grid) // (room * step)) * step
    return max(by_area, int(lying[:, ALONG].max()), int(single_file))


def sheets_bound(grid: Grid) -> int:
    """Return a number of sheets that every plan needs."""
    rooms, quantities = _rooms(grid), grid.sheets.quantities[: grid.sheets.real]
    capacities = rooms.prod(axis=1, dtype=float)
    order = np.argsort(-capacities)
    taken = _shares_taken(grid.areas().sum(), capacities[order], quantities[order])
    return max(_round_up(taken.sum()), _rescaled_bound(grid.sizes, grid.turns, rooms))


def one_size_bounds(grid: Grid, count: int) -> tuple[float, float]:
    """Return the least length and material of a plan that needs at least `count` sheets of the only size."""
    (length, width), sheets = _rooms(grid)[0].tolist(), grid.sheets
    left = _exact_area(grid) - (count - 1) * length * width
    end = max(-(-left // width), int(grid.lying_sizes()[:, ALONG].min())) + grid.trim_of(0) - grid.kerf
    full = int(sheets.lengths[0])
    material = sheets.prices[0] * (count - sheets.leftover_value * (full - end) / full)
    return ((count - 1) * full + end) / grid.scale, float(material)


def mixed_material_bound(grid: Grid) -> float:
    """Return the price of the pieces' area, taken from the sheets that are cheapest for their area."""
    sheets, real = grid.sheets, grid.sheets.real
    capacities, prices = _rooms(grid).prod(axis=1, dtype=float), sheets.prices[:real]
    order = np.argsort(prices / capacities)
    taken = _shares_taken(grid.areas().sum(), capacities[order], sheets.quantities[order])
    # The last sheet is not charged for what lies behind its pieces: their kerf, or its far trim.
    behind = np.maximum(grid.kerf, sheets.trims[:real])
    uncharged = sheets.leftover_value * (prices * behind / sheets.lengths[:real]).max()
    return max(0.0, float(taken @ prices[order] - uncharged))


def cuts_bound(grid: Grid, least_sheets: int) -> int:
    count = len(grid.sizes)
    if grid.is_strip:
        margins = 2 * bool(grid.trim)
        # Each piece has its own far corner, where a cut across meets a cut along or the strip's side.
        return margins + (count if grid.guillotine else math.isqrt(4 * count - 1))
    if grid.sheets.trims.all():
        return (count if grid.guillotine else 0) + (3 if grid.guillotine else 4) * least_sheets
    # A sheet takes a cut for each piece, or one fewer if it has no waste.
    is_bare = grid.sheets.trims == 0
    smallest = (grid.sheets.sizes[is_bare] - grid.tolerance * count).clip(1).prod(axis=1, dtype=float).min()
    full_sheets = int(grid.areas().sum() / smallest * (1 + _NOISE))
    if not is_bare.all():  # A trimmed sheet always has waste, so only the few others count.
        real = grid.sheets.real
        full_sheets = min(full_sheets, int(grid.sheets.quantities[:real] @ is_bare[:real]))
    return max(0, count - full_sheets) if grid.guillotine else int(full_sheets < least_sheets)


def proved_shortage(grid: Grid) -> float:
    """Return an area that the stock lacks for certain, or 0."""
    rooms, quantities = _rooms(grid), grid.sheets.quantities[: grid.sheets.real]
    unlimited = quantities >= len(grid.sizes)
    allowed = (grid.turns[:, None] == EITHER_WAY) | (grid.turns[:, None] == [0, 1])
    capacities, shortage = rooms.prod(axis=1, dtype=float), 0.0
    # The pieces that fit none of the smallest sheets must all come from the others.
    confined = ~(ways_to_fit(grid.sizes, rooms[unlimited]) & allowed).any(axis=1)
    rows = [row for row in np.argsort(capacities).tolist() if not unlimited[row]]
    while rows and confined.any():
        lacking = grid.areas()[confined].sum() * (1 - _NOISE) - capacities[rows] @ quantities[rows]
        needed = _rescaled_bound(grid.sizes[confined], grid.turns[confined], rooms[rows])
        shortage = max(shortage, lacking, (needed - quantities[rows].sum()) * capacities[rows].min())
        confined &= ~(ways_to_fit(grid.sizes, rooms[[rows.pop(0)]]) & allowed).any(axis=1)
    return float(shortage)


def _rooms(grid: Grid) -> Ints:
    return grid.sheets.sizes[: grid.sheets.real] + grid.tolerance


def _exact_area(grid: Grid) -> int:
    return sum(length * width for length, width in grid.sizes.tolist())


def _round_up(value: float) -> int:
    return math.ceil(value * (1 - _NOISE))


def _shares_taken(area: float, capacities: Floats, quantities: Ints) -> Floats:
    """Return how many sheets of each size the area fills, taking the sizes in order."""
    before = np.cumsum(capacities * quantities) - capacities * quantities
    return np.clip((area - before) / capacities, 0, quantities)


def _rescaled_bound(sizes: Ints, turns: Bits, rooms: Ints) -> int:
    """Bound the sheets by the pieces' area after dual feasible functions (Fekete and Schepers 2004)."""
    if len(sizes) * len(rooms) > 100 * _MOST_FOR_RESCALING:
        return 0
    kinds, counts = np.unique(np.column_stack([sizes, turns]), axis=0, return_counts=True)
    if len(kinds) * len(rooms) > _MOST_FOR_RESCALING:
        return 0
    shares: Floats = np.array(np.inf)
    for length, width in rooms.tolist():
        for bit in (0, 1):
            along, across = kinds[:, bit], kinds[:, 1 - bit]
            fits = np.isin(kinds[:, 2], (bit, EITHER_WAY)) & (along <= length) & (across <= width)
            products = _rescaled(along, length)[:, None] * _rescaled(across, width)
            shares = np.minimum(shares, np.where(fits, products, np.inf))
    return _round_up((shares @ counts).max())


def _rescaled(sides: Ints, room: int) -> Floats:
    """Return a row for each function, which keeps the sum at most 1 for sides that fit the room together."""
    rows = [sides / room]
    for k in range(1, 5):
        steps, rest = np.divmod(sides * (k + 1), room)
        rows.append(np.where(rest == 0, sides / room, steps / k))
    for percent in range(5, 50, 5):
        small = room * percent // 100
        rows.append(np.where(sides > room - small, 1, np.where(sides < small, 0, sides / room)))
    return np.array(rows)

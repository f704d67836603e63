"""The waste of a plan on sheets that is large enough to keep."""

import bisect
import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction

from deap_strip.exports.wording import has_prices
from deap_strip.model.grid import ACROSS, ALONG
from deap_strip.model.plan import AXIS_NAMES, Pattern, Plan
from deap_strip.model.problem import Problem
from deap_strip.model.stock import Stock
from deap_strip.support.limits import MAX_STOCK_SIZES

# Of the widest sheet's width: about 100 by 300 mm for 1220 mm, the least that a panel saw holds safely.
_LEAST_SHORT_SIDE, _LEAST_LONG_SIDE = 0.08, 0.24
# Of its share of the sheet's price. At the full share nothing would favour using it, and at 0 nothing
# would stop a search from spoiling a large offcut for one small piece.
_WORTH = 0.5
_MOST_SIZES = MAX_STOCK_SIZES * 4 // 5  # The next order needs room for new sheets too.

# On the grid: the near and the far edge on each axis.
_Span = tuple[int, int]
_Part = tuple[_Span, _Span]


def offcut_stock(problem: Problem, plan: Plan) -> list[Stock]:
    """Return a plan's usable offcuts as stock for another order, the largest first."""
    rates = [_WORTH * sheet.price / float(sheet.length * sheet.width) for sheet in problem.stock]
    counts: Counter[tuple[int, int, float]] = Counter()
    for pattern in plan.sheets:
        for (x, right), (y, top) in _usable_parts(problem, pattern):
            counts[right - x, top - y, rates[pattern.stock or 0]] += pattern.count
    kept, in_cents_from = [], 0.1 if has_prices(problem) else 1
    for kind in heapq.nlargest(_MOST_SIZES, counts, key=lambda kind: kind[0] * kind[1]):
        length, width = (Fraction(steps, problem.grid.scale) for steps in kind[:2])
        price = kind[2] * length * width
        kept.append(
            Stock(
                width,
                length,
                counts[kind],
                price=round(price, 2 if price >= in_cents_from else 6),
                label="offcut",
            )
        )
    return kept


def offcuts_of(problem: Problem, pattern: Pattern) -> list[tuple[float, float, float, float]]:
    """Return each usable offcut's corner, and the length and width that are left after the blade."""
    scale = problem.grid.scale
    return [
        (x / scale, y / scale, (right - x) / scale, (top - y) / scale)
        for (x, right), (y, top) in _usable_parts(problem, pattern)
    ]


def _usable_parts(problem: Problem, pattern: Pattern) -> list[_Part]:
    if pattern.stock is None:
        return []
    grid, sheet = problem.grid, problem.stock[pattern.stock]
    length, width, widest = (
        size.numerator * grid.scale // size.denominator for size in (sheet.length, sheet.width, problem.width)
    )
    # As stock, an offcut is trimmed again.
    short = max(math.ceil(widest * _LEAST_SHORT_SIDE), 2 * grid.trim + 1)
    whole = (0, length), (0, width)
    waste = (
        _loose_waste(problem, pattern, whole, short)
        if grid.guillotine
        else _beyond_the_pieces(problem, pattern, whole)
    )
    return [
        ((x, right), (y, top))
        for (x, right), (y, top) in waste
        if min(right - x, top - y) >= short and max(right - x, top - y) >= widest * _LEAST_LONG_SIDE
    ]


def _loose_waste(problem: Problem, pattern: Pattern, whole: _Part, short: int) -> Iterator[_Part]:
    """Carry out the cuts on the parts that are not too narrow, and yield those that end without a piece."""
    scale, kerf = problem.grid.scale, problem.grid.kerf
    # For an axis and the span that a cut on it must cross: the loose parts' spans on that axis, sorted.
    loose: defaultdict[tuple[int, _Span], list[_Span]] = defaultdict(list)

    def add(axis: int, own: _Span, other: _Span) -> None:
        if own[1] - own[0] >= short:
            bisect.insort(loose[axis, other], own)
            bisect.insort(loose[1 - axis, own], other)

    add(ALONG, *whole)
    for name, at, start, stop, _ in pattern.steps:
        axis, line, span = (
            AXIS_NAMES.index(name),
            round(at * scale),
            (round(start * scale), round(stop * scale)),
        )
        parts = loose.get((axis, span), [])
        index = bisect.bisect_left(parts, (line + kerf, 0)) - 1
        if index >= 0 and line < parts[index][1]:
            near, far = own = parts.pop(index)
            loose[1 - axis, own].remove(span)
            add(axis, (near, line), span)
            add(axis, (line + kerf, far), span)
    corners = {(round(piece.x * scale), round(piece.y * scale)) for piece in pattern.pieces}
    for (axis, across), spans in loose.items():
        if axis == ALONG:
            yield from ((along, across) for along in spans if (along[0], across[0]) not in corners)


def _beyond_the_pieces(problem: Problem, pattern: Pattern, whole: _Part) -> Iterator[_Part]:
    """Free cuts may cross the waste between pieces, so only the sheet's end and its far side are whole."""
    ends = [(piece.x + (size := piece.extent(problem))[0], piece.y + size[1]) for piece in pattern.pieces]
    reach, top = (round(max(end) * problem.grid.scale) for end in zip(*ends, strict=True))
    yield (reach + problem.grid.kerf, whole[ALONG][1]), whole[ACROSS]
    yield (0, reach), (top + problem.grid.kerf, whole[ACROSS][1])

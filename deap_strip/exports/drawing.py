"""A plan as shapes on a page. The SVG, the pages in a browser and the Matplotlib figures all draw these."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from deap_strip.exports.lettering import FONT_SIZES, Label, fit_label, piece_texts, place_numbers
from deap_strip.exports.offcuts import offcuts_of
from deap_strip.exports.wording import pattern_heading
from deap_strip.model.plan import Pattern, Plan
from deap_strip.model.problem import Problem

# Light tints of the Okabe-Ito colours, under which black text stays readable.
FILLS = ("#bfe0f5", "#f7dda1", "#b3e2d3", "#f0cfe0", "#f9f3b5", "#f3c7a8", "#b9cfe8", "#dcd5ee")
WASTE, OFFCUT, INK, CUT = "#e4e4e4", "#fafafa", "#222222", "#b03a00"

PAGE_WIDTH = 1000
_TALLEST_ROW, _TALLEST_SHEET, _LOWEST_ROW, _MOST_ROWS = 560, 500, 60, 40
_LONGEST_SHEET = 8  # In widths. A longer one wraps, as a strip does.
_READABLE_SIDE = 32  # Two lines of text, for all but the thinnest fifth of the pieces.
_MOST_LABELS, _MOST_NUMBERED_CUTS, _MOST_DRAWN_CUTS = 2000, 150, 20_000  # For each pattern.
_TOOTH = 5
# What a piece's lesser part says, by the row of its middle: the one before, or the one after.
_REST = {-1: (("(see above)",), ("…",)), 1: (("(see below)",), ("…",))}


@dataclass
class Row:
    """The stretch of a pattern from `start` to `stop`, in page units with y pointing down."""

    pattern: int
    heading: str  # On a sheet's first row.
    start: float
    stop: float
    height: float
    boxes: Any  # An array with a row for each piece: x, y, width, height.
    fills: Any  # For each box, its index in FILLS.
    cuts: Any  # An array with a row for each cut: x1, y1, x2, y2.
    offcuts: Any  # As `boxes`.
    tears: list[Any]  # The corners of a white zigzag over each end at which the material goes on.
    labels: list[Label] = field(default_factory=list)
    numbers: list[tuple[float, float, int]] = field(default_factory=list)


@dataclass
class Drawing:
    scale: float
    height: float  # Of the tallest row.
    rows: list[Row]
    note: str  # What was left out to keep the drawing usable.


def draw(
    problem: Problem, plan: Plan, *, wrap: bool = True, numbered: bool = True, most_pieces: float = math.inf
) -> Drawing:
    """Lay a plan out at one scale, each pattern on a row. With `wrap`, a long one continues on further rows.

    No further pattern is begun once `most_pieces` are drawn.
    """
    sizes = np.array([(float(item.length), float(item.width)) for item in problem.items])
    one_of_each = {pattern.stock: pattern for pattern in plan.patterns}.values()
    length, width = np.max([material_size(problem, plan, each) for each in one_of_each], axis=0).tolist()
    span = length
    if wrap and (not plan.sheets or length > _LONGEST_SHEET * width):
        thin_sides = np.repeat(sizes.min(axis=1), [item.quantity for item in problem.items])
        span = _row_length(length, width, float(np.percentile(thin_sides, 20)))
    scale = min(PAGE_WIDTH / span, (_TALLEST_SHEET if plan.sheets else _TALLEST_ROW) / width)

    painter = _Painter(problem, plan, sizes, _fills(problem), span, scale, numbered)
    rows, drawn, notes = [], 0, []
    for index, pattern in enumerate(plan.patterns):
        if drawn >= most_pieces:
            notes.append(f"The first {index:,} of {len(plan.patterns):,} patterns. An export has them all.")
            break
        rows += painter.rows(index)
        drawn += len(pattern.pieces)
    if painter.labelled < drawn:
        notes.append(f"{drawn - painter.labelled:,} of {drawn:,} pieces are drawn without a label.")
    if (most := max(len(pattern.steps) for pattern in plan.patterns)) > _MOST_DRAWN_CUTS:
        notes.append(f"The {most:,} cuts are too many to draw.")
    return Drawing(scale, width * scale, rows, " ".join(notes))


def material_size(problem: Problem, plan: Plan, pattern: Pattern) -> tuple[float, float]:
    """Return the length and the width of a pattern's sheet, or of the used strip."""
    if pattern.stock is None:
        return plan.length, float(problem.width)
    return float(problem.stock[pattern.stock].length), float(problem.stock[pattern.stock].width)


@dataclass
class _Painter:
    problem: Problem
    plan: Plan
    sizes: Any  # For each item: length, width.
    fills: Any
    span: float
    scale: float
    numbered: bool
    labelled: int = 0

    def rows(self, index: int) -> list[Row]:
        pattern = self.plan.patterns[index]
        length, width = material_size(self.problem, self.plan, pattern)
        items, boxes = self._boxes(pattern, width)
        kept = [(x, width - y - b, a, b) for x, y, a, b in offcuts_of(self.problem, pattern)]
        offcuts, cuts = np.array(kept, float).reshape(-1, 4), _cut_lines(pattern, width)
        count, noise, rows = math.ceil(length / self.span - 1e-9), 1e-9 * self.span, []
        for number in range(count):
            start, stop = number * self.span, min((number + 1) * self.span, length)
            inside, shown, middles = self._clip(boxes, start, stop)
            spare, spare_shown, spare_middles = self._clip(offcuts, start, stop)
            begun = cuts[:, 2] > (start + noise if number else -math.inf)
            steps = np.flatnonzero((cuts[:, 0] <= stop + noise) & begun)
            lines = cuts[steps]
            lines[:, ::2] = np.clip(lines[:, ::2], start, stop) - start
            height, end = width * self.scale, (stop - start) * self.scale
            tears = [_tear(0, 1, height)] if number else []
            tears += [_tear(end, -1, height)] if number + 1 < count else []
            heading = "" if number else pattern_heading(self.problem, self.plan, index)
            fills, lines = self.fills[items[inside]], lines * self.scale
            row = Row(index, heading, start, stop, height, shown, fills, lines, spare_shown, tears)
            row.labels = self._labels(items[inside], shown, middles, _MOST_LABELS // count)
            named = spare_middles == 0
            for size, box in zip(offcuts[spare[named], 2:], spare_shown[named], strict=True):
                row.labels += filter(None, [fit_label(piece_texts("offcut", *size)[:2], *box)])
            if self.numbered and len(pattern.steps) <= _MOST_NUMBERED_CUTS:
                row.numbers = place_numbers(row.cuts, steps + 1, row.labels)
            rows.append(row)
        return rows

    def _boxes(self, pattern: Pattern, height: float) -> tuple[Any, Any]:
        """Return each piece's item, and its box in the user's unit with y pointing down."""
        items, x, y, rotated = map(np.array, zip(*pattern.pieces, strict=True))
        length, width = np.where(rotated[:, None], self.sizes[items, ::-1], self.sizes[items]).T
        return items, np.stack([x, height - y - width, length, width], axis=1)

    def _clip(self, boxes: Any, start: float, stop: float) -> tuple[Any, Any, Any]:
        """Return which boxes reach into a row, their parts in it, and where their middles lie.

        That is -1 before the row, 0 in it, and 1 after it.
        """
        noise = 1e-9 * self.span
        inside = np.flatnonzero((boxes[:, 0] < stop - noise) & (boxes[:, 0] + boxes[:, 2] > start + noise))
        x, y, length, width = boxes[inside].T
        left, right, middle = np.maximum(x, start), np.minimum(x + length, stop), x + length / 2
        parts = np.stack([left - start, y, right - left, width], axis=1) * self.scale
        return inside, parts, np.digitize(middle, (start, stop)) - 1

    def _labels(self, items: Any, boxes: Any, middles: Any, most: int) -> list[Label]:
        """Label the largest boxes. A piece that spans rows is named once, so that it is counted once."""
        roomy = np.flatnonzero(boxes[:, 2:].min(axis=1) > FONT_SIZES[-1])
        chosen = roomy[np.argsort(-boxes[roomy, 2:].prod(axis=1), kind="stable")][:most]
        labels = []
        columns = (items[chosen], self.sizes[items[chosen]], boxes[chosen], middles[chosen])
        for item, size, box, middle in zip(*(column.tolist() for column in columns), strict=True):
            texts = _REST.get(middle) or piece_texts(self.problem.items[item].label, *size)
            if label := fit_label(texts, *box):
                labels.append(label)
                self.labelled += not middle
        return labels


def _cut_lines(pattern: Pattern, width: float) -> Any:
    steps = pattern.steps if len(pattern.steps) <= _MOST_DRAWN_CUTS else ()
    ends = [
        (at, start, at, stop) if axis == "x" else (start, at, stop, at) for axis, at, start, stop, _ in steps
    ]
    return np.array(ends, float).reshape(-1, 4) * (1, -1, 1, -1) + (0, width, 0, width)


def _tear(x: float, inwards: int, height: float) -> Any:
    ys = np.linspace(-1, height + 1, 2 * math.ceil(height / (3 * _TOOTH)) + 1)
    depths = np.where(np.arange(len(ys)) % 2, _TOOTH, 1)
    return np.column_stack([x + inwards * np.array([-2, *depths, -2]), [ys[0], *ys, ys[-1]]])


def _fills(problem: Problem) -> Any:
    """Give items that are alike one colour."""
    kinds: dict[object, int] = {}
    keys = ((item.label, float(item.length), float(item.width)) for item in problem.items)
    return np.array([kinds.setdefault(key, len(kinds)) for key in keys]) % len(FILLS)


def _row_length(length: float, width: float, thin_side: float) -> float:
    """Return a round length for each row, at which thin pieces can still be read."""
    scale = min(max(_READABLE_SIDE / thin_side, _LOWEST_ROW / width), _TALLEST_ROW / width)
    # A little too small is better than one more row.
    count = min(max(math.ceil(length * scale / PAGE_WIDTH - 0.3), 1), _MOST_ROWS)
    step = 10 ** (math.floor(math.log10(length / count)) - 1)
    return length if count == 1 else math.ceil(length / count / step) * step

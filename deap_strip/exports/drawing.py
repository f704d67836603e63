"""A plan as shapes on a page. The SVG, the report and the Matplotlib figures all draw these."""

import math
import unicodedata
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from deap_strip.plan import Plan
from deap_strip.problem import Problem
from deap_strip.support.sizes import show

# Light tints of the Okabe-Ito colours, under which black text stays readable.
FILLS = ("#bfe0f5", "#f7dda1", "#b3e2d3", "#f0cfe0", "#f9f3b5", "#f3c7a8", "#b9cfe8", "#dcd5ee")
WASTE, INK, CUT = "#e4e4e4", "#222222", "#b03a00"

PAGE_WIDTH = 1000
_CHARACTER_WIDTH = 0.6  # Of the font size, for a usual sans-serif.
NUMBER_RADIUS = 8
_TALLEST_ROW, _LOWEST_ROW, _MOST_ROWS = 560, 60, 40
_READABLE_SIDE = 42  # For all but the thinnest fifth of the pieces.
_FONT_SIZES = (13, 11, 9)
_MOST_LABELS, _MOST_NUMBERED_CUTS, _MOST_DRAWN_CUTS = 2000, 150, 20_000


class Label(NamedTuple):
    x: float
    y: float
    lines: tuple[str, ...]
    size: int
    upright: bool  # Reads from bottom to top.


@dataclass
class Row:
    """The stretch of strip from `start` to `stop`, in page units with y pointing down."""

    start: float
    stop: float
    boxes: Any  # An array with a row for each piece: x, y, width, height.
    fills: Any  # For each box, its index in FILLS.
    cuts: Any  # An array with a row for each cut: x1, y1, x2, y2.
    labels: list[Label] = field(default_factory=list)
    numbers: list[tuple[float, float, int]] = field(default_factory=list)


@dataclass
class Drawing:
    scale: float
    height: float
    rows: list[Row]
    note: str  # What was left out to keep the drawing usable.


def printable(text: str) -> str:
    """Replace what no page can show, such as control characters, by spaces."""
    if text.isprintable():
        return text
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Cn", "Zl", "Zp") else c for c in text)


def caption(problem: Problem, plan: Plan) -> str:
    unit = f" {problem.unit}" if problem.unit else ""
    kerf = f", kerf {show(problem.kerf)}{unit}" if problem.kerf else ""
    return (
        f"{show(plan.length)} × {show(problem.width)}{unit}, {plan.cuts:,} {problem.cut_mode} cuts, "
        f"{plan.waste(problem):.1%} waste{kerf}"
    )


def title(problem: Problem, plan: Plan) -> str:
    """Return the heading of a drawing that stands alone: the order's name, and the caption."""
    return printable(f"{problem.name}: " * bool(problem.name) + caption(problem, plan))


def draw(problem: Problem, plan: Plan, *, wrap: bool = True, numbered: bool = True) -> Drawing:
    """Lay a plan out on a page. With `wrap`, a long strip continues on further rows at a readable scale."""
    items, boxes = _boxes(problem, plan)
    width = float(problem.width)
    span = (
        _row_length(plan.length, width, float(np.percentile(boxes[:, 2:].min(axis=1), 20)))
        if wrap
        else plan.length
    )
    count, scale = math.ceil(plan.length / span - 1e-9), min(PAGE_WIDTH / span, _TALLEST_ROW / width)
    cuts, fills = _cut_lines(plan, width), _fills(problem)[items]

    rows, labelled = [], np.zeros(len(items), bool)
    for index in range(count):
        start, stop = index * span, min((index + 1) * span, plan.length)
        inside = np.flatnonzero((boxes[:, 0] < stop) & (boxes[:, 0] + boxes[:, 2] > start))
        x, y, length, breadth = boxes[inside].T
        left, right = np.maximum(x, start), np.minimum(x + length, stop)
        steps = np.flatnonzero((cuts[:, 0] <= stop + 1e-9 * span) & (cuts[:, 2] > start + 1e-9 * span))
        lines = cuts[steps]
        lines[:, ::2] = np.clip(lines[:, ::2], start, stop) - start
        row = Row(
            start,
            stop,
            np.stack([left - start, y, right - left, breadth], axis=1) * scale,
            fills[inside],
            lines * scale,
        )
        roomy = np.flatnonzero(row.boxes[:, 2:].min(axis=1) > _FONT_SIZES[-1])
        largest_first = roomy[np.argsort(-row.boxes[roomy, 2:].prod(axis=1), kind="stable")]
        for box in largest_first[: _MOST_LABELS // count]:
            if label := _label(problem, items[inside[box]], *row.boxes[box].tolist()):
                row.labels.append(label)
                labelled[inside[box]] = True
        if numbered and plan.cuts <= _MOST_NUMBERED_CUTS:
            row.numbers = _numbers(row.cuts, steps + 1, row.labels)
        rows.append(row)

    note = (
        "" if labelled.all() else f"{(~labelled).sum():,} of {len(items):,} pieces are drawn without a label."
    )
    note += "" if len(cuts) else f" The {plan.cuts:,} cuts are too many to draw."
    return Drawing(scale, width * scale, rows, note.strip())


def _boxes(problem: Problem, plan: Plan) -> tuple[Any, Any]:
    """Return each piece's item, and its box in the user's unit with y pointing down."""
    items, x, y, rotated = np.array(plan.pieces, float).T
    sizes = np.array([(item.length, item.width) for item in problem.items], float)[items.astype(int)]
    length, width = np.where(rotated[:, None] > 0, sizes[:, ::-1], sizes).T
    return items.astype(int), np.stack([x, float(problem.width) - y - width, length, width], axis=1)


def _cut_lines(plan: Plan, width: float) -> Any:
    steps = plan.steps if plan.cuts <= _MOST_DRAWN_CUTS else ()
    ends = [
        (at, start, at, stop) if axis == "x" else (start, at, stop, at) for axis, at, start, stop, _ in steps
    ]
    return np.array(ends, float).reshape(-1, 4) * (1, -1, 1, -1) + (0, width, 0, width)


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


def _label(problem: Problem, index: int, x: float, y: float, width: float, height: float) -> Label | None:
    """Return the fullest text that fits a box: name and size, or the size, or the start of the name."""
    item = problem.items[index]
    name, size = (
        " ".join(printable(item.label).split()),
        f"{float(item.length):.7g} × {float(item.width):.7g}",
    )
    texts = [(name, size), (f"{name} {size}",), (name[:11] + "…", size), (name,)] if name else []
    for lines in [*texts, (size,), (f"{float(item.length):.7g}", f"× {float(item.width):.7g}")]:
        for font in _FONT_SIZES:
            needed = _text_size(lines, font)
            for upright, (along, across) in enumerate(((width, height), (height, width))):
                if needed[0] <= along and needed[1] <= across:
                    return Label(x + width / 2, y + height / 2, lines, font, bool(upright))
    return None


def _numbers(lines: Any, steps: Any, labels: list[Label]) -> list[tuple[float, float, int]]:
    """Put each cut's number on it, where it hides no other number and, if that can be, no label."""
    placed: list[tuple[float, float, int]] = []
    for (x1, y1, x2, y2), step in zip(lines.tolist(), steps.tolist(), strict=True):
        near = min(0.5, 1.6 * NUMBER_RADIUS / (math.hypot(x2 - x1, y2 - y1) or 1))
        spots = [
            (x1 + share * (x2 - x1), y1 + share * (y2 - y1)) for share in (near, 1 - near, 0.5, 0.3, 0.7)
        ]
        free = [
            spot for spot in spots if all(math.dist(spot, other[:2]) >= 2 * NUMBER_RADIUS for other in placed)
        ]
        if free:
            placed.append((*min(free, key=lambda spot: any(_touches(spot, label) for label in labels)), step))
    return placed


def _touches(spot: tuple[float, float], label: Label) -> bool:
    along, across = _text_size(label.lines, label.size)[:: -1 if label.upright else 1]
    return (
        abs(spot[0] - label.x) < along / 2 + NUMBER_RADIUS
        and abs(spot[1] - label.y) < across / 2 + NUMBER_RADIUS
    )


def _text_size(lines: tuple[str, ...], font: int) -> tuple[float, float]:
    return max(map(len, lines)) * font * _CHARACTER_WIDTH + 4, len(lines) * font * 1.2

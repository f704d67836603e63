"""A plan as shapes on a page. The SVG, the report and the Matplotlib figures all draw these."""

import math
import unicodedata
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from deap_strip.plan import Plan
from deap_strip.problem import Problem
from deap_strip.sizes import show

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


def draw(problem: Problem, plan: Plan, *, wrap: bool = True, numbered: bool = True) -> Drawing:
    """Lay a plan out on a page. With `wrap`, a long strip continues on further rows at a readable scale."""
    items, x, y, rotated = np.array(plan.pieces, float).T
    items = items.astype(int)
    ordered = np.array([(item.length, item.width) for item in problem.items], float)
    sizes = ordered[items]
    extents = np.where(rotated[:, None] > 0, sizes[:, ::-1], sizes)
    width = float(problem.width)
    count = _row_count(plan.length, width, float(np.percentile(extents.min(axis=1), 20))) if wrap else 1
    step = 10 ** (math.floor(math.log10(plan.length / count)) - 1)
    span = math.ceil(plan.length / count / step) * step if count > 1 else plan.length  # Rows end on round figures.
    count = math.ceil(plan.length / span - 1e-9)
    scale = min(PAGE_WIDTH / span, _TALLEST_ROW / width)
    shown = plan.steps if plan.cuts <= _MOST_DRAWN_CUTS else ()
    cuts = np.array(
        [(s.at, s.start, s.at, s.stop) if s.axis == "x" else (s.start, s.at, s.stop, s.at) for s in shown]
    )
    cuts = cuts.reshape(-1, 4) * (scale, -scale, scale, -scale) + (0, width * scale, 0, width * scale)
    numbered &= plan.cuts <= _MOST_NUMBERED_CUTS

    alike: dict[object, int] = {}
    kinds = np.array([alike.setdefault((item.label, *size), len(alike)) for item, size in zip(problem.items, ordered.tolist(), strict=True)])

    rows, labelled = [], np.zeros(len(items), bool)
    for index in range(count):
        start, stop = index * span, min((index + 1) * span, plan.length)
        inside = np.flatnonzero((x < stop) & (x + extents[:, 0] > start))
        left, right = np.maximum(x[inside], start), np.minimum(x[inside] + extents[inside, 0], stop)
        top = width - y[inside] - extents[inside, 1]
        boxes = np.stack([left - start, top, right - left, extents[inside, 1]], axis=1) * scale
        steps = np.flatnonzero((cuts[:, 0] <= stop * scale + 1e-6) & (cuts[:, 2] > start * scale + 1e-6))
        lines = cuts[steps]
        lines[:, ::2] = np.clip(lines[:, ::2] - start * scale, 0, span * scale)
        row = Row(start, stop, boxes, kinds[items[inside]] % len(FILLS), lines)
        roomy = np.flatnonzero(boxes[:, 2:].min(axis=1) > _FONT_SIZES[-1])
        for box in roomy[np.argsort(-boxes[roomy, 2] * boxes[roomy, 3], kind="stable")][
            : _MOST_LABELS // count
        ]:
            if label := _label(problem, items[inside[box]], *boxes[box].tolist()):
                row.labels.append(label)
                labelled[inside[box]] = True
        if numbered:
            row.numbers = _numbers(lines, steps + 1, row.labels)
        rows.append(row)

    notes = [f"{(~labelled).sum():,} of {len(items):,} pieces have no room for a label."] * (
        not labelled.all()
    )
    notes += [f"The {plan.cuts:,} cuts are too many to draw."] * (not shown)
    return Drawing(scale, width * scale, rows, " ".join(notes))


def _row_count(length: float, width: float, usual_side: float) -> int:
    scale = min(max(_READABLE_SIDE / usual_side, _LOWEST_ROW / width), _TALLEST_ROW / width)
    # A little too small is better than one more row.
    return min(max(math.ceil(length * scale / PAGE_WIDTH - 0.3), 1), _MOST_ROWS)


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
        spots = [(x1 + share * (x2 - x1), y1 + share * (y2 - y1)) for share in (near, 1 - near, 0.5, 0.3, 0.7)]
        free = [spot for spot in spots if all(math.dist(spot, other[:2]) >= 2 * NUMBER_RADIUS for other in placed)]
        if free:
            placed.append((*min(free, key=lambda spot: any(_touches(spot, label) for label in labels)), step))
    return placed


def _touches(spot: tuple[float, float], label: Label) -> bool:
    along, across = _text_size(label.lines, label.size)[:: -1 if label.upright else 1]
    return abs(spot[0] - label.x) < along / 2 + NUMBER_RADIUS and abs(spot[1] - label.y) < across / 2 + NUMBER_RADIUS


def _text_size(lines: tuple[str, ...], font: int) -> tuple[float, float]:
    return max(map(len, lines)) * font * _CHARACTER_WIDTH + 4, len(lines) * font * 1.2

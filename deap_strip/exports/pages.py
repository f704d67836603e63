"""A drawing as PNG or PDF pages, by Matplotlib."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from deap_strip.exports.canvas import OnNote, render, settings
from deap_strip.exports.drawing import CUT, FILLS, INK, OFFCUT, PAGE_WIDTH, WASTE, Drawing, Row, draw
from deap_strip.exports.wording import title
from deap_strip.model.check import stages_of
from deap_strip.model.plan import Pattern, Plan
from deap_strip.model.problem import Problem
from deap_strip.support.sizes import show

BADGE = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": CUT, "linewidth": 0.6}

# A4 on its side, in the drawing's units.
_UNITS_PER_INCH = 92
_PAPER_WIDTH, _PAPER_HEIGHT = 11.69 * _UNITS_PER_INCH, 8.27 * _UNITS_PER_INCH
_HEAD, _HEADING, _GAP, _FOOT = 70, 18, 38, 24
_LIST_COLUMNS, _LIST_LINE = 6, 12.5
_MOST_PIXELS = 16_000
_MOST_PATTERNS_IN_A_PICTURE = 24  # More would be too small to read.


def plan_png(problem: Problem, plan: Plan, on_note: OnNote | None = None) -> bytes:
    shown = plan.patterns[:_MOST_PATTERNS_IN_A_PICTURE]
    drawing = draw(problem, plan, most_pieces=sum(len(pattern.pieces) for pattern in shown))
    height = _HEAD + sum(map(_pitch, drawing.rows))
    with settings():
        page = _page(title(problem, plan), drawing, drawing.rows, height)
        return render([page], "png", dpi=min(160, _MOST_PIXELS * _UNITS_PER_INCH / height), on_note=on_note)


def plan_pdf(problem: Problem, plan: Plan, on_note: OnNote | None = None) -> bytes:
    """Each pattern starts a page, and a sheet has its cuts listed under it."""
    drawing, heading = draw(problem, plan), title(problem, plan)

    def pages() -> Iterator[Figure]:
        for rows in _paged(drawing.rows):
            page = _page(heading, drawing, rows, _PAPER_HEIGHT)
            if rows[0].heading:
                _list_cuts(
                    page.axes[0], problem, plan.patterns[rows[0].pattern], _HEAD + sum(map(_pitch, rows))
                )
            yield page

    with settings():
        return render(pages(), "pdf", on_note=on_note)


def paint_shapes(ax: Axes, drawing: Drawing, row: Row, top: float = 0) -> None:
    """Paint a row's material, pieces and cuts, with its upper edge at `top`."""
    stroke, shift = 0.5 if len(row.boxes) < 2000 else 0.08, np.array([0, top])
    end = (row.stop - row.start) * drawing.scale
    ax.add_patch(Rectangle((0, top), end, row.height, facecolor=WASTE, edgecolor="#888", lw=0.6, zorder=0))
    for boxes, fills, edge in ((row.offcuts, OFFCUT, "#888"), (row.boxes, np.array(FILLS)[row.fills], INK)):
        corners = boxes[:, None, :2] + boxes[:, None, 2:] * [(0, 0), (1, 0), (1, 1), (0, 1)] + shift
        ax.add_collection(PolyCollection(corners, facecolors=fills, edgecolors=edge, linewidths=stroke))
    ax.add_collection(LineCollection(row.cuts.reshape(-1, 2, 2) + shift, colors=CUT, linewidths=2 * stroke))
    if row.tears:
        ax.add_collection(PolyCollection([tear + shift for tear in row.tears], fc="white", lw=0, zorder=2.5))


def _pitch(row: Row) -> float:
    return _HEADING * bool(row.heading) + row.height + _GAP


def _paged(rows: list[Row]) -> Iterator[list[Row]]:
    page: list[Row] = []
    for row in rows:
        if page and (row.heading or _HEAD + sum(map(_pitch, [*page, row])) > _PAPER_HEIGHT):
            yield page
            page = []
        page.append(row)
    yield page


def _page(heading: str, drawing: Drawing, rows: list[Row], height: float) -> Figure:
    figure = Figure(figsize=(_PAPER_WIDTH / _UNITS_PER_INCH, height / _UNITS_PER_INCH))
    ax = figure.add_axes((0, 0, 1, 1))
    margin = (_PAPER_WIDTH - PAGE_WIDTH) / 2
    ax.set(xlim=(-margin, PAGE_WIDTH + margin), ylim=(height, 0), xticks=[], yticks=[])
    ax.set_axis_off()
    _write(ax, 0, 38, heading, min(15, 1750 / len(heading)))
    _write(ax, 0, 55, drawing.note, 11)
    for row, top in zip(rows, accumulate(map(_pitch, rows), initial=float(_HEAD)), strict=False):
        if row.heading:
            top += _HEADING
            _write(ax, 0, top - 13, row.heading, min(14, 1550 / len(row.heading)), weight="bold")
        paint_shapes(ax, drawing, row, top)
        for x, y, number in row.numbers:
            _write(ax, x, top + y, str(number), 8, ha="center", va="center", color=CUT, bbox=BADGE)
        for x, y, lines, size, upright in row.labels:
            # Matplotlib's font is wider than the ones that the drawing allows for.
            _write(
                ax, x, top + y, "\n".join(lines), 0.92 * size, ha="center", va="center", rotation=90 * upright
            )
        end = max((row.stop - row.start) * drawing.scale, 60)
        _write(ax, 0, top + row.height + 20, f"{row.start:.7g}", 11)
        _write(ax, end, top + row.height + 20, f"{row.stop:.7g}", 11, ha="right")
    return figure


def _list_cuts(ax: Axes, problem: Problem, pattern: Pattern, top: float) -> None:
    depth = int((_PAPER_HEIGHT - _FOOT - top) // _LIST_LINE)
    if depth < 1:
        return
    lines = [
        f"{number}. {'across' if step.axis == 'x' else 'along'} at {show(step.offset)}"
        + (f", stage {stage}" if stage else ", squaring" * problem.grid.guillotine)
        for number, (step, stage) in enumerate(
            zip(pattern.steps, stages_of(problem, pattern), strict=True), 1
        )
    ]
    edge = "part" if problem.grid.guillotine else "sheet"
    rest = f" The first {depth * _LIST_COLUMNS}: the CSV export has them all." * (
        len(lines) > depth * _LIST_COLUMNS
    )
    _write(ax, 0, top, f"Cuts in order, from the {edge}'s left or lower edge.{rest}", 10, weight="bold")
    depth = min(depth, -(-len(lines) // _LIST_COLUMNS))
    for column in range(_LIST_COLUMNS):
        text = "\n".join(lines[column * depth : (column + 1) * depth])
        _write(ax, column * PAGE_WIDTH / _LIST_COLUMNS, top + 6, text, 10, va="top")


def _write(ax: Axes, x: float, y: float, text: str, size: float, **style: object) -> None:
    ax.text(x, y, text, {"size": size * 72 / _UNITS_PER_INCH, **style}, parse_math=False)

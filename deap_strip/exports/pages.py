"""A drawing as PNG or PDF pages, by Matplotlib."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from deap_strip.exports.canvas import OnNote, render, settings
from deap_strip.exports.drawing import CUT, FILLS, INK, PAGE_WIDTH, WASTE, Drawing, Row, draw, title
from deap_strip.plan import Plan
from deap_strip.problem import Problem

BADGE = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": CUT, "linewidth": 0.6}

# A4 on its side, in inches and in the drawing's units.
_PAGE_INCHES, _UNITS_PER_INCH = (11.69, 8.27), 92
_HEAD, _GAP = 70, 38
_POINTS_PER_UNIT = 72 / _UNITS_PER_INCH
_MOST_PIXELS = 16_000


def plan_png(problem: Problem, plan: Plan, on_note: OnNote | None = None) -> bytes:
    drawing = draw(problem, plan)
    inches = (_HEAD + len(drawing.rows) * (drawing.height + _GAP)) / _UNITS_PER_INCH
    with settings():
        page = _page(problem, plan, drawing, drawing.rows, inches)
        return render([page], "png", dpi=min(160, _MOST_PIXELS / inches), on_note=on_note)


def plan_pdf(problem: Problem, plan: Plan, on_note: OnNote | None = None) -> bytes:
    drawing = draw(problem, plan)
    per_page = max(1, int((_PAGE_INCHES[1] * _UNITS_PER_INCH - _HEAD) // (drawing.height + _GAP)))
    pages = (
        _page(problem, plan, drawing, drawing.rows[first : first + per_page], _PAGE_INCHES[1])
        for first in range(0, len(drawing.rows), per_page)
    )
    with settings():
        return render(pages, "pdf", on_note=on_note)


def paint_shapes(ax: Axes, drawing: Drawing, row: Row, top: float = 0) -> None:
    """Paint a row's strip, pieces and cuts, with its upper edge at `top`."""
    stroke = 0.5 if len(row.boxes) < 2000 else 0.08
    end = (row.stop - row.start) * drawing.scale
    ax.add_patch(
        Rectangle((0, top), end, drawing.height, facecolor=WASTE, edgecolor="#888", linewidth=0.6, zorder=0)
    )
    corners = row.boxes[:, None, :2] + row.boxes[:, None, 2:] * [(0, 0), (1, 0), (1, 1), (0, 1)] + (0, top)
    ax.add_collection(
        PolyCollection(corners, facecolors=np.array(FILLS)[row.fills], edgecolors=INK, linewidths=stroke)
    )
    ax.add_collection(
        LineCollection(row.cuts.reshape(-1, 2, 2) + np.array([0, top]), colors=CUT, linewidths=2 * stroke)
    )


def _page(problem: Problem, plan: Plan, drawing: Drawing, rows: list[Row], inches: float) -> Figure:
    figure = Figure(figsize=(_PAGE_INCHES[0], inches))
    ax = figure.add_axes((0, 0, 1, 1))
    margin = (_PAGE_INCHES[0] * _UNITS_PER_INCH - PAGE_WIDTH) / 2
    ax.set(xlim=(-margin, PAGE_WIDTH + margin), ylim=(inches * _UNITS_PER_INCH, 0))
    ax.set_axis_off()

    def write(x: float, y: float, text: str, size: float, **style: object) -> None:
        ax.text(x, y, text, {"size": size * _POINTS_PER_UNIT, **style}, parse_math=False, usetex=False)

    write(0, 38, title(problem, plan), 15)
    write(0, 55, drawing.note, 11)
    for index, row in enumerate(rows):
        top = _HEAD + index * (drawing.height + _GAP)
        paint_shapes(ax, drawing, row, top)
        for x, y, number in row.numbers:
            write(x, top + y, str(number), 8, ha="center", va="center", color=CUT, bbox=BADGE)
        for x, y, lines, size, upright in row.labels:
            # Matplotlib's font is wider than the ones that the drawing allows for.
            write(x, top + y, "\n".join(lines), 0.92 * size, ha="center", va="center", rotation=90 * upright)
        end = max((row.stop - row.start) * drawing.scale, 60)
        write(0, top + drawing.height + 20, f"{row.start:.7g}", 11)
        write(end, top + drawing.height + 20, f"{row.stop:.7g}", 11, ha="right")
    return figure

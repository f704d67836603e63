"""A drawing as SVG, written directly so that `solve` never waits for Matplotlib."""

from html import escape

from deap_strip.exports.drawing import (
    CUT,
    FILLS,
    INK,
    NUMBER_RADIUS,
    PAGE_WIDTH,
    WASTE,
    Drawing,
    Row,
    draw,
    title,
)
from deap_strip.plan import Plan
from deap_strip.problem import Problem

MARGIN, FOOT = 12, 26  # Around a row, and under it for its ruler.
_HEAD = 44
_OPEN = '<svg xmlns="http://www.w3.org/2000/svg" font-family="Helvetica, Arial, sans-serif" viewBox='


def plan_svg(problem: Problem, plan: Plan) -> str:
    """Return one SVG document with a title and all the rows."""
    drawing = draw(problem, plan)
    pitch = drawing.height + MARGIN + FOOT
    width, height = PAGE_WIDTH + 2 * MARGIN, _HEAD + pitch * len(drawing.rows)
    parts = [
        f'{_OPEN}"0 0 {width} {height:.0f}" width="{width}" height="{height:.0f}">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        f'<text x="{MARGIN}" y="20" font-size="15">{escape(title(problem, plan))}</text>',
        f'<text x="{MARGIN}" y="37" font-size="11">{drawing.note}</text>',
    ]
    for index, row in enumerate(drawing.rows):
        top = _HEAD + MARGIN + index * pitch
        parts.append(f'<g transform="translate({MARGIN} {top:.1f})">{_shapes(drawing, row)}</g>')
    return "\n".join([*parts, "</svg>", ""])


def row_svg(drawing: Drawing, row: Row) -> str:
    """Return one row as an element of its own, so that a printed page can break between rows."""
    box = f"{-MARGIN} {-MARGIN} {PAGE_WIDTH + 2 * MARGIN} {drawing.height + MARGIN + FOOT:.1f}"
    return f'{_OPEN}"{box}" role="img" aria-label="Layout">{_shapes(drawing, row)}</svg>'


def _shapes(drawing: Drawing, row: Row) -> str:
    end, stroke = (row.stop - row.start) * drawing.scale, 0.6 if len(row.boxes) < 2000 else 0.1
    parts = [f'<rect width="{end:.2f}" height="{drawing.height:.2f}" fill="{WASTE}" stroke="#888"/>']
    for index, fill in enumerate(FILLS):
        boxes = row.boxes[row.fills == index].round(2).tolist()
        path = "".join(f"M{x:g} {y:g}h{width:g}v{height:g}h-{width:g}z" for x, y, width, height in boxes)
        if path:
            parts.append(f'<path d="{path}" fill="{fill}" stroke="{INK}" stroke-width="{stroke}"/>')
    path = "".join("M{:g} {:g}L{:g} {:g}".format(*line) for line in row.cuts.round(2).tolist())
    parts.append('<g class="cuts" text-anchor="middle">')
    parts.append(f'<path d="{path}" fill="none" stroke="{CUT}" stroke-width="{2 * stroke}"/>')
    for x, y, number in row.numbers:
        parts.append(
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{NUMBER_RADIUS}" fill="#fff" stroke="{CUT}"/>'
            f'<text x="{x:.1f}" y="{y + 3.2:.1f}" font-size="9" fill="{CUT}">{number}</text>'
        )
    parts.append(f'</g><g text-anchor="middle" fill="{INK}">')
    for x, y, lines, size, upright in row.labels:
        transform = f"translate({x:.1f} {y:.1f})" + " rotate(-90)" * upright
        for index, line in enumerate(lines):
            drop = size * (1.2 * (index - (len(lines) - 1) / 2) + 0.35)
            parts.append(
                f'<text transform="{transform}" y="{drop:.1f}" font-size="{size}">{escape(line)}</text>'
            )
    ruler = f'y="{drawing.height + 18:.1f}" font-size="11"'
    parts.append(f"</g><text {ruler}>{row.start:.7g}</text>")
    parts.append(f'<text x="{max(end, 60):.1f}" {ruler} text-anchor="end">{row.stop:.7g}</text>')
    return "".join(parts)

"""A drawing as SVG, written directly so that `solve` never waits for Matplotlib."""

from html import escape
from typing import Any

from deap_strip.exports.drawing import CUT, FILLS, INK, OFFCUT, PAGE_WIDTH, WASTE, Drawing, Row
from deap_strip.exports.lettering import NUMBER_RADIUS

MARGIN, FOOT = 12, 26  # Around a row, and under it for its ruler.
_HEAD, _HEADING = 44, 24
_OPEN = '<svg xmlns="http://www.w3.org/2000/svg" font-family="Helvetica, Arial, sans-serif" viewBox='


def drawing_svg(drawing: Drawing, title: str) -> str:
    """Return one SVG document with a title and all the rows."""
    parts = [
        '<rect width="100%" height="100%" fill="#fff"/>',
        f'<text x="{MARGIN}" y="20" font-size="15">{escape(title)}</text>',
        f'<text x="{MARGIN}" y="37" font-size="11">{drawing.note}</text>',
    ]
    top, width = float(_HEAD), PAGE_WIDTH + 2 * MARGIN
    for row in drawing.rows:
        if row.heading:
            top += _HEADING
            heading = escape(row.heading)
            parts.append(
                f'<text x="{MARGIN}" y="{top:.1f}" font-size="14" font-weight="bold">{heading}</text>'
            )
        parts.append(f'<g transform="translate({MARGIN} {top + MARGIN:.1f})">{_shapes(drawing, row)}</g>')
        top += MARGIN + row.height + FOOT
    opening = f'{_OPEN}"0 0 {width} {top:.0f}" width="{width}" height="{top:.0f}">'
    return "\n".join([opening, *parts, "</svg>", ""])


def row_svg(drawing: Drawing, row: Row) -> str:
    """Return one row as an element of its own, so that a printed page can break between rows."""
    box = f"{-MARGIN} {-MARGIN} {PAGE_WIDTH + 2 * MARGIN} {row.height + MARGIN + FOOT:.1f}"
    return f'{_OPEN}"{box}" role="img" aria-label="Layout">{_shapes(drawing, row)}</svg>'


def _shapes(drawing: Drawing, row: Row) -> str:
    end, stroke = (row.stop - row.start) * drawing.scale, 0.6 if len(row.boxes) < 2000 else 0.1
    parts = [f'<rect width="{end:.2f}" height="{row.height:.2f}" fill="{WASTE}" stroke="#888"/>']
    if len(row.offcuts):
        parts.append(f'<path d="{_outlines(row.offcuts)}" fill="{OFFCUT}" stroke="#888"/>')
    for index in sorted(set(row.fills.tolist())):
        path = _outlines(row.boxes[row.fills == index])
        parts.append(f'<path d="{path}" fill="{FILLS[index]}" stroke="{INK}" stroke-width="{stroke}"/>')
    path = _repeated("M%g %gL%g %g", row.cuts)
    parts.append(f'<path class="cuts" d="{path}" fill="none" stroke="{CUT}" stroke-width="{2 * stroke}"/>')
    parts += [f'<path d="M{_repeated("%g %g ", tear)}z" fill="#fff"/>' for tear in row.tears]
    parts.append(f'<g class="cuts" text-anchor="middle" font-size="9" fill="{CUT}">')
    parts += [
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{NUMBER_RADIUS}" fill="#fff" stroke="{CUT}"/>'
        f'<text x="{x:.1f}" y="{y + 3.2:.1f}">{number}</text>'
        for x, y, number in row.numbers
    ]
    parts.append(f'</g><g text-anchor="middle" fill="{INK}">')
    for x, y, lines, size, upright in row.labels:
        transform = f"translate({x:.1f} {y:.1f})" + " rotate(-90)" * upright
        for index, line in enumerate(lines):
            drop = size * (1.2 * (index - (len(lines) - 1) / 2) + 0.35)
            parts.append(
                f'<text transform="{transform}" y="{drop:.1f}" font-size="{size}">{escape(line)}</text>'
            )
    ruler = f'y="{row.height + 18:.1f}" font-size="11"'
    parts.append(f"</g><text {ruler}>{row.start:.7g}</text>")
    parts.append(f'<text x="{max(end, 60):.1f}" {ruler} text-anchor="end">{row.stop:.7g}</text>')
    return "".join(parts)


def _outlines(boxes: Any) -> str:
    return _repeated("M%g %gh%gv%gh-%gz", boxes[:, [0, 1, 2, 3, 2]])


def _repeated(template: str, rows: Any) -> str:
    """Fill a template once for each row of an array, in one go."""
    return template * len(rows) % tuple(rows.round(2).ravel().tolist())

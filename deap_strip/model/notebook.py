"""How a problem, a plan and a front show themselves in Jupyter. The drawings to cut from are in `exports`."""

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

from deap_strip.support.notebook import html_block, html_table
from deap_strip.support.sizes import show

if TYPE_CHECKING:
    from deap_strip.model.front import Front
    from deap_strip.model.plan import Pattern, Plan
    from deap_strip.model.problem import Problem

# A notebook stores all that it shows.
_MOST_ROWS, _MOST_PATTERNS, _MOST_PIECES = 40, 12, 5000
_STRIP_PIXELS, _SHEET_PIXELS, _MOST_HEIGHT = 760, 250, 280
_FILLS = ("#cfe3f3", "#fbe0c3", "#cdebdc", "#f0d8e7", "#f8f0bd", "#dcd8f0")


def problem_html(problem: "Problem") -> str:
    rows = [
        [item.label, show(item.length), show(item.width), item.quantity, "yes" if item.rotatable else "no"]
        for item in problem.items[:_MOST_ROWS]
    ]
    table = html_table(["label", "length", "width", "quantity", "may turn"], rows)
    return html_block(_paragraph(repr(problem)[1:-1]), table, _left_out(len(rows), problem.items, "items"))


def front_html(front: "Front") -> str:
    points = front.points
    rows = [[index, *map(show, point)] for index, point in enumerate(points[:_MOST_ROWS])]
    return html_block(
        _paragraph(repr(front.problem)[1:-1]),
        html_table(["plan", *front.objectives], rows),
        _left_out(len(rows), points, "plans"),
        *(_sketch(front.problem, plan, "Plan 0") for plan in front.plans[:1]),
    )


def plan_html(problem: "Problem", plan: "Plan") -> str:
    return html_block(_sketch(problem, plan, "Plan"))


def _sketch(problem: "Problem", plan: "Plan", name: str) -> str:
    used = f"sheets {plan.sheet_count:,}" if plan.sheets else f"length {show(plan.length)}"
    parts, patterns = [_paragraph(f"{name}: {used}, cuts {plan.cuts:,}")], plan.patterns[:_MOST_PATTERNS]
    if sum(len(pattern.pieces) for pattern in patterns) > _MOST_PIECES:
        return parts[0] + _paragraph("It has too many pieces to draw here. Use export_plan.")
    sheets = [problem.stock[pattern.stock or 0] for pattern in plan.sheets[:_MOST_PATTERNS]]
    sizes = [(float(sheet.length), float(sheet.width)) for sheet in sheets] or [
        (plan.length, float(problem.width))
    ]
    length, width = map(max, zip(*sizes, strict=True))
    scale = min((_SHEET_PIXELS if len(sizes) > 1 else _STRIP_PIXELS) / length, _MOST_HEIGHT / width)
    for pattern, size in zip(patterns, sizes, strict=True):
        count = f"<br>× {pattern.count:,}" if plan.sheets else ""
        parts.append(
            f'<div style="display:inline-block;margin:4px">{_svg(problem, pattern, size, scale)}{count}</div>'
        )
    return "".join(parts) + _left_out(len(patterns), plan.patterns, "patterns")


def _svg(problem: "Problem", pattern: "Pattern", size: tuple[float, float], scale: float) -> str:
    shapes = ['<rect width="100%" height="100%" fill="#dddddd"/>']
    for piece in pattern.pieces:
        x, y, length, width = (scale * value for value in (piece.x, piece.y, *piece.extent(problem)))
        top = scale * size[1] - y - width  # The origin is at the lower left, as in every other drawing.
        label = escape(problem.items[piece.item].label or f"item {piece.item}")
        shapes.append(
            f'<rect x="{x:.1f}" y="{top:.1f}" width="{length:.1f}" height="{width:.1f}" stroke="#333333" '
            f'stroke-width="0.6" fill="{_FILLS[piece.item % len(_FILLS)]}"><title>{label}</title></rect>'
        )
    frame = f'width="{scale * size[0]:.0f}" height="{scale * size[1]:.0f}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>{"".join(shapes)}</svg>'


def _left_out(shown: int, whole: Sequence[object], what: str) -> str:
    return _paragraph(f"These are the first {shown} of {len(whole):,} {what}.") if shown < len(whole) else ""


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"

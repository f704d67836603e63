"""`report.html`: one file that works offline."""

import json
import re
from html import escape
from importlib import resources
from typing import Any

from deap_strip.exports.drawing import caption, draw, printable
from deap_strip.exports.svg import row_svg
from deap_strip.front import Front
from deap_strip.plan import Plan
from deap_strip.problem import Problem
from deap_strip.support.sizes import show

# Pieces times plans. A browser opens this many in a few seconds.
_MOST_DRAWN_PIECES = 100_000
_MOST_LISTED = 3000


def report_html(front: Front, marked: Plan, prices: tuple[float, float] | None) -> str:
    """Return the page, opened at the `marked` plan."""
    problem, plans = front.problem, front.plans
    chosen = plans.index(marked)
    most = max(1, _MOST_DRAWN_PIECES // problem.piece_count)
    drawn = sorted(range(len(plans)), key=lambda index: (index not in (chosen, 0), abs(index - chosen)))[
        :most
    ]
    data = {
        "unit": problem.unit,
        "width": float(problem.width),
        "kerf": float(problem.kerf),
        "guillotine": problem.grid.guillotine,
        "bound": problem.length_bound,
        "marked": chosen,
        "prices": prices,
        "compromise": plans.index(front.choose()),
        "itemCount": len(problem.items),
        "items": [
            [
                printable(item.label),
                show(item.length),
                show(item.width),
                item.quantity,
                "yes" if item.rotatable else "no",
            ]
            for item in problem.items[:_MOST_LISTED]
        ],
        "plans": [_plan_data(problem, plan, drawn=index in drawn) for index, plan in enumerate(plans)],
    }
    found = front.run.get("plans_found")
    thinned = (
        f" {len(plans)} of the {found} plans found are kept."
        if isinstance(found, int) and found > len(plans)
        else ""
    )
    width = f"{show(problem.width)} {problem.unit}".strip()
    values = {
        "title": escape(printable(problem.name) or "Cutting plans"),
        "summary": escape(printable(f"{problem.piece_count:,} pieces from a strip {width} wide.{thinned}")),
        "style": _asset("report.css"),
        "script": _asset("report.js"),
        # No label can close the script element that holds the data.
        "data": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda match: values[match[1]], _asset("report.html"))


def _plan_data(problem: Problem, plan: Plan, *, drawn: bool) -> dict[str, Any]:
    data: dict[str, Any] = {
        "length": plan.length,
        "cuts": plan.cuts,
        "waste": plan.waste(problem),
        "cutLength": plan.cut_length,
        "caption": printable(caption(problem, plan)),
    }
    if drawn:
        drawing = draw(problem, plan)
        data["scale"], data["note"], data["steps"] = drawing.scale, drawing.note, plan.steps[:_MOST_LISTED]
        data["rows"] = [
            {"start": row.start, "stop": row.stop, "svg": row_svg(drawing, row)} for row in drawing.rows
        ]
    return data


def _asset(name: str) -> str:
    return (resources.files("deap_strip.exports") / "assets" / name).read_text(encoding="utf-8")

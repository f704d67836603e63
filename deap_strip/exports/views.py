"""A front and a plan as the data that `assets/plans.js` shows, in the report and on the local page."""

import hashlib
from dataclasses import asdict, replace
from typing import Any

from deap_strip.exports import wording
from deap_strip.exports.drawing import Drawing, draw, material_size
from deap_strip.exports.offcuts import offcut_stock
from deap_strip.exports.svg import row_svg
from deap_strip.model.check import stages_of
from deap_strip.model.focus import Focus
from deap_strip.model.front import Front
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Problem
from deap_strip.support.sizes import show

MOST_LISTED = 3000
# Of a plan's different patterns. More are slow to write and to scroll through.
_MOST_SHOWN_PIECES = 3000
_MINOR_COLUMNS = ("patterns", "length of cut", "over bound")  # The first to go where room is short.


def plan_key(plan: Plan) -> str:
    """Return a name that a plan keeps while the front around it changes."""
    return hashlib.sha256(f"{plan.material} {plan.cuts} {plan.gene}".encode()).hexdigest()[:16]


def draw_for_screen(problem: Problem, plan: Plan) -> Drawing:
    return draw(problem, plan, most_pieces=_MOST_SHOWN_PIECES)


def order_view(problem: Problem) -> dict[str, Any]:
    price_title, amount = wording.price_basis(problem)
    items = [
        [
            wording.printable(item.label),
            show(item.length),
            show(item.width),
            item.quantity,
            "yes" if item.rotatable else "no",
        ]
        for item in problem.items[:MOST_LISTED]
    ]
    return {
        "unit": problem.unit,
        "kerf": float(problem.kerf),
        "guillotine": problem.grid.guillotine,
        "onSheets": bool(problem.stock),
        "scale": wording.material_scale(problem)._asdict(),
        "price": {"title": price_title, "amount": amount, "known": wording.has_prices(problem)},
        "items": items,
        "itemCount": len(problem.items),
    }


def front_view(front: Front, focus: Focus) -> dict[str, Any]:
    header, rows = wording.plan_table(front)
    plans = [
        {
            "key": plan_key(plan),
            "material": plan.material,
            "cuts": plan.cuts,
            "caption": wording.caption(front.problem, plan),
            "cells": cells,
            "remark": remark,
            "admitted": focus.admits(plan.material, plan.cuts),
        }
        for plan, cells, remark in zip(front.plans, rows, wording.fewest_cuts_marks(front), strict=True)
    ]
    region = replace(focus, material_price=None, cut_price=None)  # Prices are entered on the page.
    return {
        "header": header,
        "minor": [index for index, name in enumerate(header) if name.startswith(_MINOR_COLUMNS)],
        "plans": plans,
        "marked": front.plans.index(front.choose(**asdict(region))),
        "mark": wording.mark(front, region),
        "bounds": wording.bounds(front),
        "missed": wording.missed_region(front, focus),
    }


def focus_view(focus: Focus) -> dict[str, Any]:
    return {
        "prices": [focus.material_price, focus.cut_price],
        "region": {"material": focus.most_length, "cuts": focus.most_cuts},
    }


def plan_view(problem: Problem, plan: Plan, drawing: Drawing) -> dict[str, Any]:
    patterns: list[dict[str, Any]] = []
    listed = 0
    for row in drawing.rows:
        if row.pattern == len(patterns):
            pattern = plan.patterns[row.pattern]
            steps = pattern.steps[: MOST_LISTED - listed]
            staged = steps and wording.shows_stages(problem)
            listed += len(steps)
            patterns.append(
                {
                    "heading": row.heading,
                    "width": material_size(problem, plan, pattern)[1],
                    "cuts": len(pattern.steps),
                    "steps": steps,
                    "stages": stages_of(problem, pattern)[: len(steps)] if staged else [],
                    "rows": [],
                }
            )
        patterns[-1]["rows"].append({"start": row.start, "stop": row.stop, "svg": row_svg(drawing, row)})
    offcuts = offcut_stock(problem, plan) if len(patterns) == len(plan.patterns) else []
    return {
        "scale": drawing.scale,
        "note": drawing.note,
        "patterns": patterns,
        "buy": wording.shopping_list(problem, plan) if plan.sheets else [],
        "offcuts": [[show(kept.length), show(kept.width), kept.quantity] for kept in offcuts],
    }

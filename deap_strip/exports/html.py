"""Pages that are one file each and work offline: the report, and the summary of materials."""

import json
import re
from collections.abc import Iterable, Mapping
from html import escape
from importlib import resources
from urllib.parse import quote

from deap_strip.exports import wording
from deap_strip.exports.drawing import Drawing
from deap_strip.exports.offcuts import Chosen
from deap_strip.exports.picks import Pick
from deap_strip.exports.views import draw_for_screen, focus_view, front_view, order_view, plan_key, plan_view
from deap_strip.model.plan import Plan

# What shows a front, in the order of loading. The local page serves the same files.
SHARED_SCRIPTS = ("dom.js", "chart.js", "cutting.js", "plans.js")

# Of all plans' different patterns: what can be drawn in about half a second.
MOST_DRAWN_PIECES = 50_000
_MOST_DRAWN_PIECES_ON_SHEETS = 6000


def report_html(pick: Pick, drawing: Drawing) -> str:
    """Return the page, opened at the picked plan, whose drawing is given."""
    front = pick.front
    focus = pick.focus
    problem = front.problem
    plans = front.plans
    room = _MOST_DRAWN_PIECES_ON_SHEETS if problem.stock else MOST_DRAWN_PIECES
    room -= _piece_count(pick.plan)
    views = {plan_key(pick.plan): plan_view(problem, pick.plan, drawing)}
    middle = (pick.number or 1) - 1
    for index in sorted(range(len(plans)), key=lambda index: (index != 0, abs(index - middle))):
        plan = plans[index]
        if plan != pick.plan and (room := room - _piece_count(plan)) >= 0:
            views[plan_key(plan)] = plan_view(problem, plan, draw_for_screen(problem, plan))
    data = {
        "order": order_view(problem),
        "front": front_view(front, focus),
        "views": views,
        "picked": {"key": plan_key(pick.plan), "caption": wording.caption(problem, pick.plan)},
        **focus_view(focus, pick.quoted_prices),
    }
    found = front.run.get("plans_found")
    source = "sheets" if problem.stock else f"a strip {wording.measure(problem, problem.width)} wide"
    summary = f"{wording.counted(problem.part_count, 'piece')} from {source}."
    if isinstance(found, int) and found > len(plans):
        summary += f" {len(plans)} of the {found} plans found are kept."
    return document(
        "report.html",
        title=_text(problem.name or "Cutting plans"),
        summary=_text(summary),
        plans=asset("plans.html"),
        style=asset("plans.css"),
        script="".join(map(asset, (*SHARED_SCRIPTS, "report.js"))),
        # No label can close the script element that holds the data.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def summary_html(name: str, chosen: Chosen, folders: Mapping[str, str], missing: Mapping[str, str]) -> str:
    """Return what to buy for each material's marked plan. `missing` says why a material has none."""
    problems = [problem for problem, _ in chosen.values()]
    rows = []
    sums = [0.0] * 4
    sheets = 0
    for material, (problem, plan) in chosen.items():
        bought = wording.sheets_to_buy(problem, plan)
        sheets += sum(count for _, count in bought)
        price = sum(stock.price * count for stock, count in bought)
        figures = (problem.part_count, len(plan.patterns), plan.cuts, price)
        sums = [total + figure for total, figure in zip(sums, figures, strict=True)]
        link = f'<a href="{quote(folders[material])}/report.html">{_text(material or "Not named")}</a>'
        lines = (
            wording.sheet_lines(problem, bought) if plan.sheets else [wording.material_used(problem, plan)]
        )
        buy = "<br>".join(map(_text, lines)) or "nothing"
        rows.append([link, buy, f"{plan.waste(problem):.1%}", *_figures(*figures)])
    rows.append(["In all", wording.counted(sheets, "sheet") if sheets else "", "", *_figures(*sums)])
    header = ["Material", "To buy", "Waste", "Pieces", "Patterns", "Cuts"]
    if all(map(wording.has_prices, problems)):
        header.append("Price of the sheets")
    return document(
        "summary.html",
        title=_text(name),
        style=asset("plans.css"),
        notices=elements("p", map(_text, [*wording.missing_lines(missing), *wording.notices(*problems)])),
        header=elements("th", header),
        rows=elements("tr", (elements("td", row[: len(header)]) for row in rows)),
        tapes=elements("p", map(_text, wording.tape_lines(*problems))),
    )


def asset(name: str) -> str:
    return (resources.files("deap_strip.exports") / "assets" / name).read_text(encoding="utf-8")


def fill(template: str, **values: str) -> str:
    """Put values in for `{{name}}`, in one pass, so that no value is taken for a template."""
    return re.sub(r"\{\{(\w+)\}\}", lambda match: values[match[1]], template)


def document(template: str, *, title: str, style: str, **values: str) -> str:
    body = fill(asset(template), title=title, **values)
    scripts = "'unsafe-inline'" if "script" in values else "'none'"
    return fill(asset("document.html"), title=title, style=style, scripts=scripts, body=body)


def _piece_count(plan: Plan) -> int:
    return sum(len(pattern.pieces) for pattern in plan.patterns)


def _text(text: str) -> str:
    return escape(wording.printable(text))


def elements(tag: str, contents: Iterable[str]) -> str:
    return "\n".join(f"<{tag}>{content}</{tag}>" for content in contents)


def _figures(pieces: float, patterns: float, cuts: float, price: float) -> list[str]:
    return [f"{pieces:,.0f}", f"{patterns:,.0f}", f"{cuts:,.0f}", f"{price:,.2f}"]

"""The content of a result's files and of a plan's, by name. Nothing here touches the disk."""

from collections.abc import Callable, Mapping

from deap_strip.exports.drawing import draw
from deap_strip.exports.html import labels_html, report_html, summary_html
from deap_strip.exports.offcuts import offcut_stock
from deap_strip.exports.picks import Pick
from deap_strip.exports.receipts import FRONT, with_receipt
from deap_strip.exports.spreadsheets import cuts_csv, pieces_csv, stock_csv
from deap_strip.exports.svg import drawing_svg
from deap_strip.exports.views import draw_for_screen
from deap_strip.exports.wording import sheets_taken, title
from deap_strip.formats.front_json import format_front
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Problem

Files = dict[str, str | bytes]

SUMMARY = "summary.html"
PLAN_FILES = ("report.html", "plan.svg", "pieces.csv", "cuts.csv")
STOCK_FILES = ("to-buy.csv", "offcuts.csv")


def result_files(pick: Pick, material: str) -> Files:
    """Return the files of a front, and of the plan that is picked from it."""
    problem, plan = pick.problem, pick.plan
    drawing = draw_for_screen(problem, plan)
    contents = (
        report_html(pick, drawing),
        drawing_svg(drawing, title(problem, plan)),
        pieces_csv(problem, plan),
        cuts_csv(problem, plan),
    )
    files: Files = dict(zip(PLAN_FILES, contents, strict=True))
    files |= _stock_files({material: (problem, plan)})
    prices = [pick.focus.material_price, pick.focus.cut_price]
    stored = with_receipt(format_front(pick.front), files, plan=pick.number, material=material, prices=prices)
    return files | {FRONT: stored}


def report_of(pick: Pick) -> str:
    return report_html(pick, draw_for_screen(pick.problem, pick.plan))


def summary_files(name: str, chosen: Mapping[str, tuple[Problem, Plan]], folders: Mapping[str, str]) -> Files:
    """Return the files that sum up the marked plans of several materials."""
    return {SUMMARY: summary_html(name, chosen, folders), **_stock_files(chosen)}


def plan_files(
    problem: Problem,
    plan: Plan,
    kind: str,
    *,
    material: str = "",
    on_note: Callable[[str], object] | None = None,
) -> Files:
    """Return a plan in one of EXPORT_FORMATS. Each key is what follows the stem in a file's name."""
    match kind:
        case "svg":
            return {".svg": drawing_svg(draw(problem, plan), title(problem, plan))}
        case "csv":
            lists = {f"-{name}": text for name, text in _stock_files({material: (problem, plan)}).items()}
            return {".csv": pieces_csv(problem, plan), "-cuts.csv": cuts_csv(problem, plan), **lists}
        case "labels":
            return {".html": labels_html(problem, plan)}
        case "dxf":
            from deap_strip.exports.dxf import plan_dxf

            return {".dxf": plan_dxf(problem, plan)}
        case _:
            from deap_strip.exports.pages import plan_pdf, plan_png

            return {f".{kind}": {"png": plan_png, "pdf": plan_pdf}[kind](problem, plan, on_note)}


def _stock_files(chosen: Mapping[str, tuple[Problem, Plan]]) -> Files:
    taken, kept = [], []
    for material, (problem, plan) in chosen.items():
        taken += [(material, problem, stock, count) for stock, count in sheets_taken(problem, plan)]
        kept += [(material, problem, stock, stock.quantity) for stock in offcut_stock(problem, plan)]
    return dict(zip(STOCK_FILES, (stock_csv(taken), stock_csv(kept)), strict=True)) if taken else {}

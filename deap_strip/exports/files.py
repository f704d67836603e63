"""The content of a result's files and of a plan's, by name. Nothing here touches the disk."""

from collections.abc import Callable

from deap_strip.exports.drawing import draw
from deap_strip.exports.html import report_html
from deap_strip.exports.labels import labels_html
from deap_strip.exports.offcuts import Chosen
from deap_strip.exports.painting import whole_drawing
from deap_strip.exports.picks import Pick
from deap_strip.exports.receipts import FRONT, with_receipt
from deap_strip.exports.spreadsheets import cuts_csv, pieces_csv
from deap_strip.exports.stock_lists import offcuts_csv, stock_after_csv, to_buy_csv
from deap_strip.exports.svg import svg_file
from deap_strip.exports.views import draw_for_screen
from deap_strip.exports.wording import paper, title
from deap_strip.formats.front_json import format_front
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Problem

Files = dict[str, str | bytes]
OnNote = Callable[[str], object]
OnProgress = Callable[[int, int], object]  # How many pages or files are done, and of how many.

SUMMARY = "summary.html"
PLAN_FILES = ("report.html", "plan.svg", "pieces.csv", "cuts.csv")
STOCK_FILES = ("to-buy.csv", "offcuts.csv")
JOB_FILES = ("stock-after.csv", "offcut-labels.html")


def result_files(pick: Pick, material: str, *, of_job: bool = True) -> Files:
    """Return the files of a front, and of the plan that is picked from it. See `stock_files`."""
    problem, plan = pick.problem, pick.plan
    drawing = draw_for_screen(problem, plan)
    contents = (
        report_html(pick, drawing),
        svg_file(whole_drawing(drawing, plan)),
        pieces_csv(problem, plan),
        cuts_csv(problem, plan),
    )
    files: Files = dict(zip(PLAN_FILES, contents, strict=True))
    files |= stock_files({material: (problem, plan)}, of_job=of_job)
    prices = {"material_price": pick.focus.material_price, "cut_price": pick.focus.cut_price}
    stored = with_receipt(format_front(pick.front), files, plan=pick.number, material=material, **prices)
    return files | {FRONT: stored}


def report_of(pick: Pick) -> str:
    return report_html(pick, draw_for_screen(pick.problem, pick.plan))


def plan_files(
    problem: Problem,
    plan: Plan,
    kind: str,
    *,
    material: str = "",
    part_prefix: str = "",
    on_note: OnNote | None = None,
    on_progress: OnProgress | None = None,
) -> Files:
    """Return a plan in one of EXPORT_FORMATS, or as `dxf-sheets`, whose parts' numbers get `part_prefix`.

    Each key is what follows the stem in a file's name.
    """
    match kind:
        case "svg":
            return {".svg": svg_file(whole_drawing(draw(problem, plan), plan))}
        case "csv":
            stock = stock_files({material: (problem, plan)})
            return lists_of(problem, plan) | {f"-{name}": text for name, text in stock.items()}
        case "labels":
            return {".html": labels_html(title(problem, plan), {material: (problem, plan)})}
        case "dxf":
            from deap_strip.exports.dxf import plan_dxf

            return {".dxf": plan_dxf(problem, plan)}
        case "dxf-sheets":
            from deap_strip.exports.dxf import sheet_dxfs

            files: Files = {}
            for number, text in enumerate(sheet_dxfs(problem, plan, part_prefix), 1):
                files[f"-sheet-{number:0{len(str(plan.sheet_count))}}.dxf"] = text
                if on_progress:
                    on_progress(number, plan.sheet_count)
            return files
        case "png":
            from deap_strip.exports.pages import plan_png

            return {".png": plan_png(problem, plan, on_note)}
        case _:
            from deap_strip.exports.pages import Pages

            pages = Pages(paper([problem]))
            pages.add_plan(problem, plan, material)
            return {".pdf": pages.pdf(on_note, on_progress)}


def lists_of(problem: Problem, plan: Plan) -> Files:
    """Return a plan's pieces and cuts, by what follows the stem in their names."""
    return {".csv": pieces_csv(problem, plan), "-cuts.csv": cuts_csv(problem, plan)}


def stock_files(chosen: Chosen, *, of_job: bool = True) -> Files:
    """Return the lists of sheets. What is left in stock can be told only of a whole job."""
    if not any(plan.sheets for _, plan in chosen.values()):
        return {}
    files: Files = dict(zip(STOCK_FILES, (to_buy_csv(chosen), offcuts_csv(chosen)), strict=True))
    if of_job:
        left = stock_after_csv(chosen), labels_html("the offcuts", chosen, with_pieces=False)
        files.update(zip(JOB_FILES, left, strict=True))
    return files

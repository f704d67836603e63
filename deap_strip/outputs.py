"""The files of a result, and of one plan."""

from collections.abc import Callable
from pathlib import Path

from deap_strip.errors import InputError, shorten
from deap_strip.exports.html import report_html
from deap_strip.exports.spreadsheets import cuts_csv, pieces_csv
from deap_strip.exports.svg import plan_svg
from deap_strip.formats.files import PathLike
from deap_strip.formats.front_json import format_front
from deap_strip.front import Front
from deap_strip.plan import Plan
from deap_strip.problem import Problem
from deap_strip.support.atomic import write_files
from deap_strip.support.choices import EXPORT_FORMATS

RESULT_FILES = ("report.html", "plan.svg", "pieces.csv", "cuts.csv", "front.json")


def write_front(
    front: Front, folder: PathLike, *, material_price: float | None = None, cut_price: float | None = None
) -> list[Path]:
    """Write `front.json`, `report.html`, and a drawing and two lists for the plan that `front.choose` picks.

    Earlier files are replaced only once all the new ones are complete.
    """
    plan = front.choose(material_price=material_price, cut_price=cut_price)
    prices = None if material_price is None or cut_price is None else (material_price, cut_price)
    contents = (
        report_html(front, plan, prices),
        plan_svg(front.problem, plan),
        pieces_csv(front.problem, plan),
        cuts_csv(front.problem, plan),
        format_front(front),
    )
    files = {Path(folder, name): content for name, content in zip(RESULT_FILES, contents, strict=True)}
    write_files(files)
    return list(files)


def export_plan(
    problem: Problem, plan: Plan, path: PathLike, *, on_note: Callable[[str], object] | None = None
) -> list[Path]:
    """Write a plan in the format of the path's suffix: svg, png, pdf, dxf or csv.

    A CSV file lists the pieces, and a second one beside it, `NAME-cuts.csv`, the cuts.
    """
    path = Path(path)
    files: dict[Path, str | bytes]
    match path.suffix.lower():
        case ".svg":
            files = {path: plan_svg(problem, plan)}
        case ".csv":
            files = {
                path: pieces_csv(problem, plan),
                path.with_stem(f"{path.stem}-cuts"): cuts_csv(problem, plan),
            }
        case ".png" | ".pdf" as suffix:
            from deap_strip.exports.pages import plan_pdf, plan_png

            files = {path: (plan_png if suffix == ".png" else plan_pdf)(problem, plan, on_note)}
        case ".dxf":
            from deap_strip.exports.dxf import plan_dxf

            files = {path: plan_dxf(problem, plan)}
        case _:
            raise InputError(f"{shorten(path.name)} must end in one of .{', .'.join(EXPORT_FORMATS)}")
    write_files(files)
    return list(files)

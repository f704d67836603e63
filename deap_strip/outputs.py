"""The files of a result, and of one plan."""

from collections.abc import Callable, Mapping
from pathlib import Path

from deap_strip.errors import InputError, shorten
from deap_strip.exports.files import plan_files, result_files
from deap_strip.exports.folders import materials_files, replace_result
from deap_strip.exports.picks import Pick
from deap_strip.formats.files import PathLike
from deap_strip.model.focus import Focus
from deap_strip.model.front import Front
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Problem
from deap_strip.support.atomic import write_files
from deap_strip.support.choices import EXPORT_FORMATS


def write_front(
    front: Front,
    folder: PathLike,
    *,
    material_price: float | None = None,
    cut_price: float | None = None,
    most_cuts: int | None = None,
    most_length: float | None = None,
    material: str = "",
) -> list[Path]:
    """Write `front.json`, `report.html`, and a drawing and the lists for the plan that `front.choose` picks.

    An earlier result in the folder is replaced whole, or not at all. A file that we did not write is never
    replaced: InputError names it. `material` goes into the lists of stock.
    """
    focus = Focus(
        most_cuts=most_cuts, most_length=most_length, material_price=material_price, cut_price=cut_price
    )
    return replace_result(Path(folder), result_files(Pick.marked(front, focus), material))


def write_fronts(
    fronts: Mapping[str, Front],
    folder: PathLike,
    *,
    material_price: float | None = None,
    cut_price: float | None = None,
    name: str = "Cutting plans",
) -> list[Path]:
    """Write a folder for each material's front, and `summary.html`, which says what to buy under a `name`."""
    focus = Focus(material_price=material_price, cut_price=cut_price)
    picks = {material: Pick.marked(front, focus) for material, front in fronts.items()}
    return replace_result(Path(folder), materials_files(name, picks))


def export_plan(
    problem: Problem, plan: Plan, path: PathLike, *, on_note: Callable[[str], object] | None = None
) -> list[Path]:
    """Write a plan in the format of the path's suffix: svg, png, pdf, dxf, csv, or html for labels.

    A CSV file lists the pieces, and others beside it the cuts and, on sheets, the stock taken and left.
    `on_note` hears of characters that no installed font has.
    """
    path = Path(path)
    kinds = {suffix: kind for kind, suffix in EXPORT_FORMATS.items()}
    if path.suffix.lower() not in kinds:
        raise InputError(f"{shorten(path.name)} must end in one of {', '.join(kinds)}")
    contents = plan_files(problem, plan, kinds[path.suffix.lower()], on_note=on_note)
    files = {
        path if ending in kinds else path.with_name(path.stem + ending): content
        for ending, content in contents.items()
    }
    write_files(files)
    return list(files)

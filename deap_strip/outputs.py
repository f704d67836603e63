"""The files of a result, and of one plan."""

from collections.abc import Mapping
from pathlib import Path

from deap_strip.errors import InputError, shorten
from deap_strip.exports.files import Files, OnNote, OnProgress, plan_files, result_files
from deap_strip.exports.folders import materials_files, read_picks, replace_result
from deap_strip.exports.jobs import job_export
from deap_strip.exports.picks import Pick
from deap_strip.exports.quote import Rates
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
    problem: Problem,
    plan: Plan,
    path: PathLike,
    *,
    each_sheet: bool = False,
    on_note: OnNote | None = None,
    on_progress: OnProgress | None = None,
) -> list[Path]:
    """Write a plan in the format of the path's suffix: svg, png, pdf, dxf, csv, or html for labels.

    A CSV file lists the pieces, and others beside it the cuts and, on sheets, the stock taken and left.
    With `each_sheet`, DXF is a file for each sheet. `on_note` hears of characters that no installed font has,
    and `on_progress` how many pages or sheets are done, and of how many.
    """
    kind = _kind(Path(path))
    if each_sheet and kind != "dxf":
        raise InputError(f"only DXF can be a file for each sheet, and {shorten(Path(path).name)} is no DXF")
    kind = "dxf-sheets" if each_sheet else kind
    return _write_beside(
        Path(path), plan_files(problem, plan, kind, on_note=on_note, on_progress=on_progress)
    )


def export_job(
    job: PathLike | Mapping[str, Front],
    path: PathLike,
    *,
    material_price: float | None = None,
    cut_price: float | None = None,
    cut_length_price: float | None = None,
    on_note: OnNote | None = None,
    on_progress: OnProgress | None = None,
) -> list[Path]:
    """Write the marked plans of a result's folder, or of a front for each material, as `export_plan` does.

    A PDF opens with a quote, and DXF is a file for each sheet. The prices are for the quote alone, and stand
    in for those with which the folder was written. `cut_length_price` is for a metre or a foot of cut.
    """
    kind = _kind(Path(path))
    rates = Rates(material_price, cut_price, cut_length_price)
    if isinstance(job, Mapping):
        name, missing = "", dict[str, str]()
        picks = {material: Pick.marked(front, Focus()) for material, front in job.items()}
    else:
        name, picks, missing = read_picks(Path(job))
    if not picks:
        raise InputError("the job has no plans")
    files = job_export(
        name, picks, kind, missing=missing, rates=rates, on_note=on_note, on_progress=on_progress
    )
    return _write_beside(Path(path), files)


def _kind(path: Path) -> str:
    kinds = {suffix: kind for kind, suffix in EXPORT_FORMATS.items()}
    if path.suffix.lower() not in kinds:
        raise InputError(f"{shorten(path.name)} must end in one of {', '.join(kinds)}")
    return kinds[path.suffix.lower()]


def _write_beside(path: Path, contents: Files) -> list[Path]:
    files = {
        path if ending == path.suffix.lower() else path.with_name(path.stem + ending): content
        for ending, content in contents.items()
    }
    write_files(files)
    return list(files)

"""The files that the page offers, made in memory by the code that `solve` and `export` use."""

import io
import zipfile
from collections.abc import Iterable

from deap_strip.exports.files import FRONT, Files, plan_files, report_of, result_files
from deap_strip.exports.folders import material_folders, materials_files
from deap_strip.exports.picks import Pick
from deap_strip.formats.front_json import format_front
from deap_strip.model.plan import Plan
from deap_strip.support.choices import EXPORT_FORMATS
from deap_strip.web.tab import GoneError, Tab

File = tuple[str, str | bytes]

# The CSV export is several files. These are their endings.
_LISTS = {"pieces": ".csv", "cuts": "-cuts.csv", "to-buy": "-to-buy.csv", "offcuts": "-offcuts.csv"}
_MOST_QUICK_PAGES = 20


def plan_file(tab: Tab, plan: Plan, kind: str) -> File:
    ending = _LISTS.get(kind) or EXPORT_FORMATS.get(kind)
    export = "csv" if kind in _LISTS else kind
    notes: list[str] = []
    if kind == "pdf" and len(plan.patterns) > _MOST_QUICK_PAGES:
        tab.note = (
            f"The PDF's {len(plan.patterns):,} pages are being drawn. Its download starts when they are done."
        )
    try:
        files = (
            plan_files(tab.problem, plan, export, material=tab.material, on_note=notes.append)
            if ending
            else {}
        )
    finally:
        tab.note = " ".join(notes)
    if ending not in files:
        raise GoneError("this plan has no such file")
    return _stem(tab.problem.name) + ending, files[ending]


def front_file(tab: Tab) -> File:
    return FRONT, format_front(tab.found())


def report_file(tab: Tab) -> File:
    return f"{_stem(tab.problem.name)}-report.html", report_of(Pick.marked(tab.found(), tab.focus))


def folder_file(name: str, tabs: Iterable[Tab]) -> File:
    """Return the folder that `solve` would write, as a ZIP archive."""
    found = {tab.material: tab for tab in tabs if tab.front}
    if not found:
        raise GoneError("there are no plans yet")
    if len(found) == 1:
        (tab,) = found.values()
        files = result_files(Pick.marked(tab.found(), tab.focus), tab.material)
    else:
        picks = {material: Pick.marked(tab.found(), tab.focus) for material, tab in found.items()}
        files = materials_files(name, picks)
    return f"{_stem(name)}.zip", _zipped(files)


def _zipped(files: Files) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _stem(name: str) -> str:
    return material_folders([name])[name]

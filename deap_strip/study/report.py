"""Everything that is drawn from a study's stored runs: tables, logbooks, fronts and figures."""

import json
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from deap_strip.errors import InputError
from deap_strip.evolution.logbook import LOGBOOK_COLUMNS
from deap_strip.exports.spreadsheets import format_csv
from deap_strip.formats.files import PathLike
from deap_strip.formats.front_json import read_json
from deap_strip.measures.runs import MEASURES, Results, Run
from deap_strip.plots.style import figure_files, for_files
from deap_strip.study import store, tables
from deap_strip.study.figures import study_figures
from deap_strip.support.atomic import prepare_folder, write_files

_UNLOGGED = tuple(measure for measure in MEASURES if measure not in LOGBOOK_COLUMNS)
_WRITTEN = "report.json"
_SUBFOLDERS = ("tables", "logbooks", "fronts", "figures")


def write_report(
    folder: PathLike, *, figures: bool = True, on_note: Callable[[str], object] | None = None
) -> Results:
    """Redraw everything from the runs in a folder, `summary.csv` last, and return the results.

    Without `figures`, those of an earlier report are removed, since they may show other runs.
    """
    folder = Path(folder)
    results = store.read_results(folder)
    prepare_folder(folder)
    files: dict[Path, str | bytes] = {}
    for table in (tables.quartiles, tables.tests, tables.ranks, tables.survival):
        files |= table(results).files(folder / "tables" / table.__name__)
    for instance in results.problems:
        for variant, runs in results.by_variant(instance).items():
            name = store.file_name(instance, variant)
            files[folder / "logbooks" / f"{name}.csv"] = _logbooks(results, runs)
            # moocore's plain text: a point on each line, and a blank line between runs.
            fronts = ("".join(f"{first!r} {cuts:.0f}\n" for first, cuts in run.front()) for run in runs)
            files[folder / "fronts" / f"{name}.txt"] = "\n".join(fronts)
    notes: list[str] = []
    with for_files():
        for name, figure in study_figures(results) if figures else ():
            files |= figure_files(figure, folder / "figures" / name, notes.append)
    for text in notes[:1]:  # Every figure would say the same.
        (on_note or warnings.warn)(text)
    outdated = _written_before(folder) - set(files)
    names = [path.relative_to(folder).as_posix() for path in files]
    files[folder / _WRITTEN] = json.dumps({"format": store.FORMAT, "files": names})
    files[folder / store.SUMMARY] = format_csv(*tables.summary(results))
    write_files(files)
    for path in outdated:
        path.unlink(missing_ok=True)
    return results


def _written_before(folder: Path) -> set[Path]:
    """Return the files of the last report. Any others in the folder are the user's."""
    with suppress(InputError, KeyError, TypeError):
        names = read_json(folder / _WRITTEN, store.FORMAT)["files"]
        return {
            folder / name for name in names if Path(name).parent.name == str(Path(name).parent) in _SUBFOLDERS
        }
    return set()


def _logbooks(results: Results, runs: list[Run]) -> str:
    rows = []
    for run in runs:
        columns = [run.logbook[name] for name in LOGBOOK_COLUMNS] + [
            results.curve(run, name).tolist() for name in _UNLOGGED
        ]
        rows += [(run.seed, *row) for row in zip(*columns, strict=True)]
    return format_csv(["seed", *LOGBOOK_COLUMNS, *_UNLOGGED], rows)

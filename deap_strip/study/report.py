"""Everything that is drawn from a study's stored runs: tables, logbooks, fronts and figures."""

import json
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from deap_strip.analysis.results import Results
from deap_strip.errors import InputError
from deap_strip.exports.spreadsheets import format_csv
from deap_strip.formats.files import PathLike
from deap_strip.formats.front_json import read_json
from deap_strip.measures.boxes import objective_box
from deap_strip.measures.runs import WHOLE_OBJECTIVES, Run
from deap_strip.plots.style import figure_files, for_files
from deap_strip.study import store, tables
from deap_strip.study.figures import left_out, study_figures
from deap_strip.support.atomic import prepare_folder, write_files
from deap_strip.support.sizes import plain

_WRITTEN = "report.json"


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
    comparison = results.table()
    texts = {"csv": comparison.to_csv(), "md": comparison.to_markdown(), "tex": comparison.to_latex()}
    files |= {folder / "tables" / f"comparison.{suffix}": text for suffix, text in texts.items()}
    for instance in results.problems:
        for variant, runs in results.by_variant(instance).items():
            name = store.file_name(instance, variant)
            files[folder / "fronts" / f"{name}.txt"] = "\n".join(map(_front_text, runs))
            if runs[0].logbook:
                files[folder / "logbooks" / f"{name}.csv"] = _logbooks(results, runs)
    note = on_note or warnings.warn
    if unlike := _measured_unlike(results):
        note(
            f"on {unlike}, the variants' hypervolumes are shares of different boxes, as when `evaluate` is "
            "replaced. Compare them by another measure, or name what they minimise in `objectives`"
        )
    if figures:
        files |= _figures(results, folder / "figures", note)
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
        return {folder / name for name in names if str(Path(name).parent) in store.REPORT_FOLDERS}
    return set()


def _measured_unlike(results: Results) -> str | None:
    """Return an instance on which the hypervolumes cannot be compared, if there is one."""
    for instance, problem in results.problems.items():
        boxes = {runs[0].box for runs in results.by_variant(instance).values()}
        if len(boxes) > 1 and len({box or objective_box(problem) for box in boxes}) > 1:
            return instance
    return None


def _figures(results: Results, folder: Path, note: Callable[[str], object]) -> dict[Path, bytes]:
    files: dict[Path, bytes] = {}
    about_fonts: list[str] = []
    with for_files():
        for name, figure in study_figures(results):
            files |= figure_files(figure, folder / name, about_fonts.append)
    for text in filter(None, [left_out(results), *about_fonts[:1]]):  # Every figure would say the same.
        note(text)
    return files


def _front_text(run: Run) -> str:
    """Return moocore's plain text: a point on each line. A blank line parts runs."""
    numerals = [plain if name in WHOLE_OBJECTIVES else float for name in run.objectives]
    rows = (
        [str(numeral(value)) for numeral, value in zip(numerals, point, strict=True)] for point in run.front()
    )
    return "".join(f"{' '.join(row)}\n" for row in rows)


def _logbooks(results: Results, runs: list[Run]) -> str:
    logged = list(runs[0].logbook)
    unlogged = [measure for measure in results.measures if measure not in logged]
    rows = []
    for run in runs:
        columns = [run.logbook[name] for name in logged]
        columns += [results.curve(run, name).tolist() for name in unlogged]
        rows += [(run.seed, *row) for row in zip(*columns, strict=True)]
    return format_csv(["seed", *logged, *unlogged], rows)

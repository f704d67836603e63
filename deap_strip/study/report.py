"""Everything that is drawn from a study's stored runs: tables, logbooks, fronts and figures."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from deap_strip import plots
from deap_strip.errors import InputError
from deap_strip.evolution.logbook import LOGBOOK_COLUMNS
from deap_strip.exports.spreadsheets import format_csv
from deap_strip.formats.files import PathLike
from deap_strip.formats.front_json import read_json
from deap_strip.measures.runs import Results, Run
from deap_strip.plots.style import figure_files, literal, panels
from deap_strip.study import store, tables
from deap_strip.support.atomic import prepare_folder, write_files

_INDICATORS = ("hypervolume", "epsilon_additive", "epsilon_multiplicative")
_WRITTEN = "report.json"
_SUBFOLDERS = ("tables", "logbooks", "fronts", "figures")


def write_report(folder: PathLike) -> Results:
    """Redraw everything from the runs in a folder, `summary.csv` last, and return the results."""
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
            fronts = ("".join(f"{length!r} {cuts:.0f}\n" for length, cuts in run.front()) for run in runs)
            files[folder / "fronts" / f"{name}.txt"] = "\n".join(fronts)
        for kind, figure in _figures(results, instance):
            figure.suptitle(literal(instance), size=11)
            files |= figure_files(figure, folder / "figures" / store.file_name(instance, kind))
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
            results.curve(run, e).tolist() for e in _INDICATORS[1:]
        ]
        rows += [(run.seed, *row) for row in zip(*columns, strict=True)]
    return format_csv(["seed", *LOGBOOK_COLUMNS, *_INDICATORS[1:]], rows)


def _figures(results: Results, instance: str) -> Iterator[tuple[str, Figure]]:
    figure, axes = panels(2, 2)
    plots.plot_convergence(results, instance=instance, against="seconds", ax=axes.pop(1))
    for ax, measure in zip(axes, _INDICATORS, strict=True):
        plots.plot_convergence(results, instance=instance, measure=measure, ax=ax)
    yield "convergence", figure

    figure, axes = panels(1, 2)
    plots.plot_fronts(results, instance=instance, ax=axes[0]).set_title("Best fronts")
    plots.plot_attainment(results, instance=instance, ax=axes[1]).set_title(
        "Attainment: median and quartiles"
    )
    yield "fronts", figure

    figure, axes = panels(1, 3, width=3.2)
    for ax, measure in zip(axes, _INDICATORS, strict=True):
        plots.plot_boxes(results, instance=instance, measure=measure, ax=ax)
    yield "boxes", figure

    variants = list(results.by_variant(instance))
    figure, axes = panels(len(variants), 2, height=2.5)
    for index, ax in enumerate(axes):
        run = ("median", "best")[index % 2]
        plots.plot_evolution(results, instance=instance, variant=variants[index // 2], run=run, ax=ax)
    yield "evolution", figure

    figure, axes = layout_panels(results, instance, min(2, len(results.best_front(instance))))
    for ax, end in zip(axes, ("shortest", "fewest_cuts"), strict=False):
        plots.plot_layout(results, instance=instance, end=end, ax=ax)
    yield "layouts", figure

    figure, axes = layout_panels(results, instance, 2, columns=2)
    plots.plot_cut_modes(results, instance=instance, axes=axes)
    yield "cut-modes", figure


def layout_panels(
    results: Results, instance: str, count: int, *, columns: int = 1
) -> tuple[Figure, list[Axes]]:
    """Return panels that are about as flat as the instance's strip."""
    problem, width = results.problems[instance], 7 if columns == 1 else 6
    height = min(max(width * float(problem.width) / problem.length_bound, 0.6), 3.2)
    return panels(count // columns, columns, width=width, height=height + 0.9)

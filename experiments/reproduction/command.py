"""`experiments/reproduce.py`: which study gives which files of `figures/`."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

from deap_strip.analysis.results import Results
from deap_strip.cli.console import FAULT, note
from deap_strip.cli.study import run_with_progress
from deap_strip.errors import require_choice
from deap_strip.plots.style import figure_files, for_files
from deap_strip.study import read_results, read_study
from deap_strip.study.figures import overview
from deap_strip.study.spec import Study
from deap_strip.support.atomic import prepare_folder, write_files
from reproduction.ablation import ablation_files
from reproduction.gene_picture import gene_picture
from reproduction.genes import gene_files
from reproduction.open_questions import comparison_files, parameter_files
from reproduction.paper import Outputs, paper_files
from reproduction.table_2 import budget_files, public_file, table_2_files

_EXPERIMENTS = Path(__file__).parents[1]


class _Experiment(NamedTuple):
    """With `public`, the Nice and Path files can replace its generated instances."""

    study: Path | None
    outputs: Callable[[Results], Outputs]
    public: bool = False


_QUICK = {
    "default": _Experiment(
        None, lambda results: iter([("default-study", overview(results)), ("gene", gene_picture())])
    ),
    "paper": _Experiment(_EXPERIMENTS / "paper.toml", paper_files),
    "table-2": _Experiment(_EXPERIMENTS / "table-2.toml", table_2_files, public=True),
}
_LONG = {
    "parameters": _Experiment(_EXPERIMENTS / "parameters.toml", parameter_files),
    **{
        name: _Experiment(_EXPERIMENTS / f"{name}.toml", partial(comparison_files, name))
        for name in ("selectors", "selectors-ruin", "operators")
    },
    "genes": _Experiment(_EXPERIMENTS / "genes.toml", gene_files),
    "budgets": _Experiment(_EXPERIMENTS / "budgets.toml", budget_files, public=True),
}
_ALL = _QUICK | _LONG | {"ablation": _Experiment(_EXPERIMENTS / "ablation.toml", ablation_files)}


def reproduce() -> int:
    """Run or resume the paper's experiments and ours, and draw their figures and tables."""
    arguments = _parse_arguments()
    for name in arguments.names:
        require_choice("an experiment", name, tuple(_ALL))
    names = arguments.names or (_LONG if arguments.long else _QUICK)
    studies = {name: _study(_ALL[name], arguments) for name in names}
    prepare_folder(arguments.figures)
    for name, study in studies.items():
        if run_with_progress(study, arguments.out / name, workers=arguments.workers):
            return FAULT
        write_outputs(name, read_results(arguments.out / name), arguments.figures)
    note(f"wrote the figures and the tables to {arguments.figures}")
    return 0


def write_outputs(name: str, results: Results, folder: Path) -> None:
    files: dict[Path, str | bytes] = {}
    with for_files():
        for stem, output in _ALL[name].outputs(results):
            if isinstance(output, Figure):
                files |= figure_files(output, folder / stem)
            else:
                files[folder / f"{stem}.md"] = output.markdown()
    write_files(files)


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=reproduce.__doc__)
    add = parser.add_argument
    add("names", metavar="EXPERIMENT", nargs="*", help=f"of {', '.join(_ALL)} (default: the first three)")
    add("--long", action="store_true", help=f"run the long ones instead: {', '.join(_LONG)}")
    add(
        "--public", metavar="DIR", type=Path, help="a folder with Nice1_25 and so on (default: generate them)"
    )
    add(
        "--out", metavar="DIR", type=Path, default=Path("results"), help="for the runs (default: %(default)s)"
    )
    add("--figures", metavar="DIR", type=Path, default=Path("figures"), help="default: %(default)s")
    add("--runs", metavar="N", type=int, help="fewer seeds, for a quick look")
    add("--generations", metavar="G", type=int, help="fewer generations, for a quick look")
    add("--workers", metavar="N", type=int, help="default: all cores")
    return parser.parse_args()


def _study(experiment: _Experiment, arguments: argparse.Namespace) -> Study:
    own = read_study(experiment.study)
    public = arguments.public if experiment.public else None
    return read_study(
        experiment.study,
        instances=[public_file(public, name) for name in own.problems] if public else (),
        runs=arguments.runs and min(arguments.runs, len(own.seeds)),
        generations=arguments.generations,
    )

"""`experiments/reproduce.py`."""

import argparse
from pathlib import Path

from deap_strip.cli.console import FAULT, note
from deap_strip.cli.study import run_with_progress


def reproduce(paper_study: Path) -> int:
    """Run or resume the paper's experiments, and draw our versions of its figures and tables."""
    parser = argparse.ArgumentParser(description=reproduce.__doc__)
    add = parser.add_argument
    add(
        "--public",
        metavar="DIR",
        type=Path,
        help="a folder with Nice1_25 and so on (default: generate instances)",
    )
    add(
        "--out", metavar="DIR", type=Path, default=Path("results"), help="for the runs (default: %(default)s)"
    )
    add("--figures", metavar="DIR", type=Path, default=Path("figures"), help="default: %(default)s")
    add("--runs", metavar="N", type=int, help="fewer seeds, for a quick look")
    add("--generations", metavar="G", type=int, help="fewer generations, for a quick look")
    arguments = parser.parse_args()

    from deap_strip.study import read_results, read_study
    from deap_strip.support.atomic import prepare_folder, write_files
    from reproduction.paper import lengths_study, reproduction_files

    studies = {
        arguments.out / "paper": read_study(
            paper_study, runs=arguments.runs, generations=arguments.generations
        ),
        arguments.out / "lengths": lengths_study(arguments.public, arguments.generations),
    }
    prepare_folder(arguments.figures)
    if any(run_with_progress(study, folder) for folder, study in studies.items()):
        return FAULT
    paper, lengths = map(read_results, studies)
    write_files(reproduction_files(paper, lengths, arguments.figures))
    note(f"wrote the figures and the tables to {arguments.figures}")
    return 0

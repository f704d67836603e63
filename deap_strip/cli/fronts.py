"""`deap-strip export` and `deap-strip check`, which work on a stored front."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from deap_strip.cli.console import note, output
from deap_strip.errors import InputError, PlanError, require_whole
from deap_strip.support.choices import EXPORT_FORMATS


def add_export_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("front", metavar="FRONT.json", type=Path)
    parser.add_argument(
        "--plan", metavar="K", type=int, help="its number in the table, from 1 (default: the compromise)"
    )
    parser.add_argument("--format", choices=EXPORT_FORMATS, help="default: the suffix of --out, or svg")
    parser.add_argument(
        "--out", metavar="PATH", type=Path, help="a file or a folder (default: beside the front)"
    )


def add_check_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("fronts", metavar="FRONT.json", type=Path, nargs="+")


def export(arguments: argparse.Namespace) -> None:
    from deap_strip import check_plan, export_plan, read_front
    from deap_strip.support.atomic import prepare_folder

    front = read_front(arguments.front)
    number = front.plans.index(front.choose()) + 1 if arguments.plan is None else arguments.plan
    require_whole("--plan", number, 1, len(front.plans))
    path = arguments.out or arguments.front.parent
    if path.is_dir() or not path.suffix:
        path = path / f"plan-{number}{EXPORT_FORMATS[arguments.format or 'svg']}"
    elif arguments.format and path.suffix.lower() != EXPORT_FORMATS[arguments.format]:
        raise InputError(f"--format {arguments.format} does not match the name {path.name}")
    with _faults_are_bad_input(f"{arguments.front}: plan {number}"):
        check_plan(front.problem, front.plans[number - 1])
    prepare_folder(path.parent)
    files = export_plan(front.problem, front.plans[number - 1], path, on_note=note)
    note(f"wrote {', '.join(map(str, files))}")


def check(arguments: argparse.Namespace) -> None:
    from deap_strip import check_front, read_front

    for path in arguments.fronts:
        front = read_front(path)
        with _faults_are_bad_input(path):
            check_front(front)
        output(f"{path}: ok, {len(front.plans)} plan{'s' * (len(front.plans) > 1)} can be cut as stated")


@contextmanager
def _faults_are_bad_input(where: object) -> Iterator[None]:
    """A stored plan that cannot be cut is the file's fault, so it exits 2."""
    try:
        yield
    except PlanError as error:
        raise InputError(f"{where}: {error}") from None

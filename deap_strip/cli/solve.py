"""`deap-strip solve`."""

import argparse
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from deap_strip.cli.checkpoints import Checkpoints
from deap_strip.cli.console import FAULT, announce_compilation, note, output, progress_bar
from deap_strip.cli.deadline import Deadline
from deap_strip.cli.region import most_material
from deap_strip.cli.solve_flags import READING
from deap_strip.cli.solve_results import Destination, table
from deap_strip.cli.starts import read_starts
from deap_strip.errors import WorkerError, place, require_whole, shorten
from deap_strip.evolution.options import Options
from deap_strip.exports.wording import material_scale, printable
from deap_strip.formats.reading import read_by_material
from deap_strip.model.focus import Focus
from deap_strip.model.front import Front
from deap_strip.model.problem import Problem
from deap_strip.solver import solve
from deap_strip.support.limits import MAX_WORKERS
from deap_strip.support.parallel import core_count
from deap_strip.support.time_shares import share_time
from deap_strip.warm_up import must_compile, warm_up

_BURSTS_IN_A_GENERATION = 4
_LEAST_SHARE_OF_TIME = 0.25  # What the search gets, however long reading and writing take.
_OPTIONS = ("method", "algorithm", "time", "generations", "evaluations", "seed")
# For each budget: its column in the logbook, and its unit.
_PROGRESS = {
    "time": ("seconds", "s"),
    "generations": ("gen", "generations"),
    "evaluations": ("evaluations",) * 2,
}


def run(arguments: argparse.Namespace, began: float) -> int:
    options = Options(**_chosen(arguments, *_OPTIONS))
    focus = Focus(**_chosen(arguments, "most_cuts", "material_price", "cut_price"))
    if arguments.workers is not None:
        require_whole("the number of workers", arguments.workers, 1, MAX_WORKERS)
    problems = read_by_material(arguments.file, **_chosen(arguments, *READING, "each_material"), on_note=note)
    foci = dict.fromkeys(problems, focus)
    for material, problem in problems.items() if arguments.most_length is not None else ():
        foci[material] = replace(
            focus, most_length=most_material(arguments.most_length, problem, arguments.decimal)
        )
    # A checkpoint holds the starts too, since it may replace the files that they came from.
    fronts = read_starts(arguments.start, problems) if arguments.start else {}
    destination = Destination(
        arguments.out, problems, name=arguments.file.stem, each_material=arguments.each_material
    )
    destination.prepare(inputs=[arguments.file, *map(Path, arguments.stock)])
    deadline = Deadline(began, options.time)
    announce_compilation(options.method)
    with deadline.held() if must_compile(options.method) else nullcontext():
        warm_up(options.method, arguments.cut_mode)

    code = 0
    with _stop_on_interrupt() as stop:
        checkpoints = Checkpoints(destination.save_fronts, options.time)
        search = _Search(fronts, arguments.workers, stop, checkpoints, deadline)
        for index, (material, share) in enumerate(_shares(problems, options)):
            with place(shorten(material)) if arguments.each_material else nullcontext():
                try:
                    front = search.run(material, problems[material], share, foci[material])
                except WorkerError as error:
                    if error.result is None:
                        raise
                    note(f"error: {error}. These are the best plans up to then")
                    front, code = error.result, FAULT
            if front.run["plans_found"] > len(front.plans):
                note(f"keeping {len(front.plans)} of the {front.run['plans_found']} plans found")
            heading = f"{printable(material) or 'no material named'}\n" * arguments.each_material
            output("\n" * bool(index) + heading + table(front, foci[material]))
            fronts[material] = front
        if stop.is_set():
            note("interrupted: these are the best plans so far")
        destination.write({material: fronts[material] for material in problems}, foci)
    return code


def _chosen(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names}


def _shares(problems: Mapping[str, Problem], options: Options) -> Iterator[tuple[str, Options]]:
    """Yield each material with its options."""
    if options.time is None:
        return ((material, options) for material in problems)
    shares = share_time(options.time, [problem.piece_count for problem in problems.values()])
    return (
        (material, replace(options, time=share)) for material, share in zip(problems, shares, strict=True)
    )


@dataclass
class _Search:
    fronts: Mapping[str, Front]  # The best that each material has so far.
    workers: int | None
    stop: threading.Event
    checkpoints: Checkpoints
    deadline: Deadline

    def run(self, material: str, problem: Problem, options: Options, focus: Focus) -> Front:
        # The paper's evaluations are quicker than sending them away.
        useful = 1 if options.method == "paper" else MAX_WORKERS if options.time else _BURSTS_IN_A_GENERATION
        budget = next(name for name in _PROGRESS if getattr(options, name) is not None)
        (column, unit), scale = _PROGRESS[budget], material_scale(problem)
        others = [
            (f.problem.piece_count, len(f.plans)) for name, f in self.fronts.items() if name != material
        ]
        with progress_bar(getattr(options, budget), unit) as bar:

            def watch(row: Any) -> bool:
                least = f"{scale.title.lower()} {row['best_length'] / scale.unit:.7g}"
                bar.set_postfix_str(f"{least}, cuts {row['fewest_cuts']}", refresh=False)
                bar.update(min(row[column], bar.total or 0) - bar.n)
                self.checkpoints.offer(
                    (material, *row.points), lambda: {**self.fronts, material: row.front()}
                )
                late = self.deadline.is_near([*others, (problem.piece_count, len(row.points))])
                return self.stop.is_set() or (
                    late and row["seconds"] > _LEAST_SHARE_OF_TIME * (options.time or 0)
                )

            return solve(
                problem,
                **{name: getattr(options, name) for name in _OPTIONS},
                **asdict(focus),
                start=self.fronts.get(material),
                workers=self.workers or min(core_count(), useful),
                on_generation=watch,
            )


@contextmanager
def _stop_on_interrupt() -> Iterator[threading.Event]:
    """Turn the first Ctrl-C into a request to stop. A second one aborts."""
    stop = threading.Event()

    def request_stop(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, request_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)

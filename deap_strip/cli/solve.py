"""`deap-strip solve`."""

import argparse
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from time import monotonic
from typing import Any

from deap_strip.cli.console import FAULT, note
from deap_strip.cli.deadline import Deadline
from deap_strip.cli.destination import Checkpoints, Destination
from deap_strip.cli.region import most_material
from deap_strip.cli.solve_flags import READING
from deap_strip.cli.starts import Starts, read_starts
from deap_strip.cli.terminal import Terminal
from deap_strip.datasets.catalogue import PREFIX
from deap_strip.datasets.loading import source_of
from deap_strip.engine.budget import Budget, checked_stall
from deap_strip.engine.results import Progress
from deap_strip.errors import StockError, StripError, require_whole
from deap_strip.exports.ownership import hold
from deap_strip.formats.reading import read_by_material
from deap_strip.methods import usual_budget, usual_method
from deap_strip.model.focus import Focus
from deap_strip.model.front import Front
from deap_strip.model.problem import Problem
from deap_strip.solver import solve_all
from deap_strip.support.limits import MAX_WORKERS
from deap_strip.support.parallel import core_count
from deap_strip.support.seeds import checked_seed
from deap_strip.warm_up import must_compile, warm_up

_BURSTS_IN_A_GENERATION = 4
_LEAST_SHARE_OF_TIME = 0.25  # What the search gets, however long reading and writing take.


def run(arguments: argparse.Namespace, began: float) -> int:
    with ExitStack() as stack:
        return _solve(arguments, began, stack)


def _solve(arguments: argparse.Namespace, began: float, stack: ExitStack) -> int:
    budget = Budget(**_chosen(arguments, "time", "generations", "evaluations"))
    budget = budget or usual_budget(arguments.method or "memetic")
    checked_seed(arguments.seed)
    checked_stall(arguments.stall)
    focus = Focus(**_chosen(arguments, "most_cuts", "material_price", "cut_price"))
    criteria = _criteria(arguments)
    if arguments.workers is not None:
        require_whole("the number of workers", arguments.workers, 1, MAX_WORKERS)
    shortages: dict[str, StockError] = {}
    reading = _chosen(arguments, *READING, "each_material")
    named = arguments.file.as_posix()
    file = source_of(named) if named.startswith(PREFIX) else arguments.file
    problems = read_by_material(file, **reading, on_note=note, on_shortage=shortages.__setitem__)
    foci = dict.fromkeys(problems, focus)
    for material, problem in problems.items() if arguments.most_length is not None else ():
        foci[material] = replace(
            focus, most_length=most_material(arguments.most_length, problem, arguments.decimal)
        )
    starts = read_starts(arguments.start, problems) if arguments.start else Starts({}, [])
    # A checkpoint holds the starts too, since it may replace the checkpoint that they came from.
    fronts = dict(starts.fronts)
    stack.enter_context(hold(arguments.out))
    destination = Destination(
        arguments.out, foci, name=arguments.file.stem, each_material=arguments.each_material
    )
    destination.claim(problems, inputs=[arguments.file, *map(Path, arguments.stock)])
    deadline = Deadline(began + _seconds_compiling(problems.values(), arguments.method), budget.time)

    terminal = Terminal(problems, foci, budget, headings=arguments.each_material)
    with _stop_on_interrupt() as stop, closing(terminal):
        checkpoints = Checkpoints(destination.save_checkpoint, budget.time)

        def watch(material: str, row: Progress) -> bool:
            terminal.show_progress(material, row)
            checkpoints.offer((material, *row.points), lambda: {**fronts, material: row.front()})
            deadline.calibrate(problems[material].piece_count, row.front)
            plans = {name: len(front.plans) for name, front in fronts.items()} | {material: len(row.points)}
            late = deadline.is_near((problems[name].piece_count, count) for name, count in plans.items())
            share = (budget.time or 0) * _LEAST_SHARE_OF_TIME / len(problems)
            return stop.is_set() or (late and row["seconds"] > share)

        def keep(material: str, result: Front) -> None:
            fronts[material] = result
            terminal.show_result(material, result)

        def note_error(material: str, error: StripError) -> None:
            terminal.close()
            if isinstance(error, StockError):
                shortages[material] = error
            else:
                terminal.show_error(material, error)

        solve_all(
            problems,
            **_chosen(arguments, "method", "algorithm", "stall", "seed") | asdict(budget),
            **criteria,
            workers=arguments.workers or _useful_workers(arguments.method, budget),
            starts=starts.fronts,
            foci=foci,
            on_generation=watch,
            on_result=keep,
            on_error=note_error,
        )
        if stop.is_set():
            note("interrupted: these are the best plans so far")
        is_cut_short = stop.is_set() or terminal.exit_code == FAULT
        if fronts and is_cut_short and destination.has_result_besides(starts.files):
            destination.write_unfinished(fronts)
        elif fronts:
            destination.write(fronts, missing={name: str(error) for name, error in shortages.items()})
        terminal.show_shortages(shortages)
    return terminal.exit_code


def _chosen(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names}


def _criteria(arguments: argparse.Namespace) -> dict[str, Any]:
    """Read the objectives and the constraints. The loader of a user's code is imported only for those."""
    given = _chosen(arguments, "objectives", "constraints")
    texts = {name: text for name, text in given.items() if text is not None}
    if not texts:
        return {}
    from deap_strip.study.objectives import constraints_in, objectives_in

    readers = {"objectives": objectives_in, "constraints": constraints_in}
    return {name: readers[name](text) for name, text in texts.items()}


def _seconds_compiling(problems: Iterable[Problem], method: str | None) -> float:
    """Make the search ready. Return how long the first run took to compile it, which `--time` leaves out."""
    seconds = 0.0
    for problem in problems:
        chosen = method or usual_method(problem)
        compiles = must_compile(problem, chosen)
        before = monotonic()
        warm_up(problem, chosen)
        if compiles:
            seconds += monotonic() - before
    return seconds


def _useful_workers(method: str | None, budget: Budget) -> int:
    if method == "paper":  # Its evaluations are quicker than sending them away.
        return 1
    return core_count() if budget.time else min(core_count(), _BURSTS_IN_A_GENERATION)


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

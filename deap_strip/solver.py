"""The front door: a problem and options in, a result out."""

import os
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from operator import attrgetter
from typing import Any

import numpy as np
from deap import base, tools

from deap_strip import __version__
from deap_strip.errors import InputError, WorkerError
from deap_strip.evolution.logbook import Record
from deap_strip.evolution.options import Options
from deap_strip.evolution.resuming import stored_individuals
from deap_strip.evolution.running import run_search
from deap_strip.formats.front_json import read_front
from deap_strip.measures.indicators import Archive, Point
from deap_strip.model.focus import Focus
from deap_strip.model.front import Front
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Problem
from deap_strip.slicing.decoding import make_plan
from deap_strip.support.limits import MAX_PLANNED_PIECES
from deap_strip.support.parallel import start_workers
from deap_strip.toolbox import make_toolbox
from deap_strip.warm_up import warm_up, warm_workers


@dataclass(frozen=True)
class Result(Front):
    """A front with the logbook of its run. `survival` tells what each operator made, gained and cost."""

    logbook: tools.Logbook = field(default_factory=tools.Logbook, repr=False)
    survival: list[dict[str, Any]] = field(default_factory=list, repr=False)


class Progress(dict[str, Any]):
    """A row of the logbook, with the `points` of the front and a `front()` that plans them."""

    def __init__(self, row: dict[str, Any], points: list[Point], front: Callable[[], Front]) -> None:
        super().__init__(row)
        self.points, self.front = list(points), front

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def solve(
    problem: Problem,
    *,
    method: str | None = None,
    algorithm: str | None = None,
    time: float | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    workers: int = 1,
    population: int | None = None,
    pc: float | None = None,
    toolbox: base.Toolbox | None = None,
    on_generation: Callable[[Progress], object] | None = None,
    most_cuts: int | None = None,
    most_length: float | None = None,
    material_price: float | None = None,
    cut_price: float | None = None,
    start: Front | str | os.PathLike[str] | None = None,
) -> Result:
    """Search for the plans that trade length against cuts.

    By default the memetic method runs with NSGA-II for ten seconds. A `toolbox` from `make_toolbox`
    replaces `method` and `algorithm`. With `generations`, a seed gives the same plans on any number of
    `workers`. The limits and the prices are a `Focus`, to which the search's effort goes.
    `on_generation` gets each row of the logbook, and returns True to stop or a new `Focus` to steer.
    `start` is a front or a `front.json` of the same order, and the result is no worse than it.
    If a worker dies, the WorkerError has the plans so far as its `result`.

    >>> from deap_strip import Item
    >>> result = solve(Problem([Item(4, 3, 2), Item(2, 3)], 10), generations=2)
    >>> result.plans
    (Plan(length=3.0, cuts=3),)
    """
    if toolbox is None:
        toolbox = make_toolbox(problem, method=method or "memetic", algorithm=algorithm or "nsga2")
    elif method or algorithm or not hasattr(toolbox, "options"):
        raise InputError(
            "a toolbox must come from make_toolbox, which also takes the method and the algorithm"
        )
    options = replace(
        toolbox.options,
        time=time,
        generations=generations,
        evaluations=evaluations,
        seed=seed,
        population=population,
        pc=pc,
    )
    focus = Focus(
        most_cuts=most_cuts, most_length=most_length, material_price=material_price, cut_price=cut_price
    )
    earlier = read_front(start) if isinstance(start, str | os.PathLike) else start
    starts = stored_individuals(earlier, problem) if earlier else []
    warm_up(options.method, problem.cut_mode)
    with start_workers(workers) as pool:
        warm_workers(pool, options.method, problem.cut_mode)
        record = Record(problem, toolbox)
        record.sheets_bound = earlier.sheets_bound if earlier else record.sheets_bound

        def result() -> Result:
            plans = _plans(problem, record.archive, earlier.plans if earlier else ())
            return Result(problem, plans, _run(problem, options, record), record.logbook, record.survival())

        def watch(row: dict[str, Any]) -> object:
            return on_generation and on_generation(Progress(row, record.archive.points, result))

        try:
            run_search(problem, toolbox, options, record, pool, watch, focus=focus, starts=starts)
        except WorkerError as error:
            error.result = result() if record.logbook else None
            raise
    return result()


def _run(problem: Problem, options: Options, record: Record) -> dict[str, Any]:
    settings = asdict(options)
    return {
        "options": settings,
        "seed": settings.pop("seed"),
        "evaluations": record.evaluations,
        "generations": record.generation,
        "plans_found": len(record.archive.points),
        "version": __version__,
        **({"sheets_bound": record.sheets_bound} if record.sheets_bound > problem.sheets_bound else {}),
    }


def _plans(problem: Problem, front: Archive, to_beat: tuple[Plan, ...]) -> tuple[Plan, ...]:
    """Plan the front: for a huge order an even spread of it, and no plan that is shorter only by rounding."""
    count, most = len(front.points), max(2, MAX_PLANNED_PIECES // problem.piece_count)
    cuts = -np.array(front.points)[:, 1]
    needed = np.searchsorted(cuts, [-plan.cuts for plan in to_beat]).clip(max=count - 1)
    spread = np.linspace(0, count - 1, min(max(2, most - len(needed)), count)).round()
    chosen = np.union1d(spread, needed).astype(int) if count > most else range(count)
    plans: list[Plan] = []
    # A user's own `evaluate` may have ranked them otherwise.
    for plan in sorted(
        (make_plan(problem, front.individuals[i]) for i in chosen), key=attrgetter("material", "cuts")
    ):
        if plans and plan.cuts >= plans[-1].cuts:
            continue
        rounding = 0 if problem.stock or to_beat else problem.tolerance
        if plans and plan.material - plans[-1].material <= rounding:
            plans.pop()
        plans.append(plan)
    return tuple(plans)

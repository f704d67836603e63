"""The front door: a problem and options in, a result out."""

import sys
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from operator import attrgetter
from typing import Any

import numpy as np
from deap import base, tools

from deap_strip import __version__
from deap_strip.errors import InputError, WorkerError
from deap_strip.evolution.guards import guarded
from deap_strip.evolution.logbook import Record
from deap_strip.evolution.loop import evolve, require_portable_work
from deap_strip.evolution.options import Options
from deap_strip.front import Front
from deap_strip.gene import Individual
from deap_strip.plan import Plan, make_plan
from deap_strip.problem import Problem
from deap_strip.support.limits import MAX_PLANNED_PIECES
from deap_strip.support.parallel import Workers, start_workers
from deap_strip.support.seeds import seeded
from deap_strip.toolbox import make_toolbox
from deap_strip.warm_up import warm_up, warm_workers

Watcher = Callable[[dict[str, Any]], object]

# On a huge order, building the starts must leave most of the time to the search.
_SHARE_OF_TIME_FOR_STARTS = 0.2


@dataclass(frozen=True)
class Result(Front):
    """A front with the logbook of its run. `survival` counts each operator's offspring and survivors."""

    logbook: tools.Logbook = field(default_factory=tools.Logbook, repr=False)
    survival: list[dict[str, str | int]] = field(default_factory=list, repr=False)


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
    on_generation: Watcher | None = None,
) -> Result:
    """Search for the plans that trade length against cuts.

    By default the memetic method runs with NSGA-II for ten seconds. A `toolbox` from `make_toolbox`
    replaces `method` and `algorithm`. With `generations`, a seed gives the same plans on any number of
    `workers`. `on_generation` gets each row of the logbook, and stops the search by returning True.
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
    warm_up(options.method, problem.cut_mode)
    with start_workers(workers) as pool:
        warm_workers(pool, options.method, problem.cut_mode)
        record = Record(problem, toolbox)
        try:
            run_search(problem, toolbox, options, record, pool, on_generation)
        except WorkerError as error:
            error.result = _result(problem, options, record) if record.logbook else None
            raise
    return _result(problem, options, record)


def run_search(
    problem: Problem,
    toolbox: base.Toolbox,
    options: Options,
    record: Record,
    workers: Workers,
    on_generation: Watcher | None = None,
) -> None:
    """Run the loop into `record` until the budget is spent or both lower bounds are reached."""
    assert options.population and options.pc is not None
    toolbox = guarded(toolbox, problem.piece_count)
    if workers.count > 1:
        toolbox.register("map", workers.map)
    # A burst is long, so a memetic brood is small. Only on the clock may it depend on the workers.
    brood = options.population if options.method == "paper" else max(2, workers.count if options.time else 0)
    budget = options.evaluations or sys.maxsize
    with seeded(options.seed):
        starts = [toolbox.individual()]
        while len(starts) < min(options.population, budget):
            if options.time is not None and record.seconds > _SHARE_OF_TIME_FOR_STARTS * options.time:
                break
            starts.append(toolbox.individual())
        if workers.count > 1:
            require_portable_work(toolbox, starts[0], workers)
        before = record.seconds
        generations = evolve(
            toolbox,
            starts,
            size=options.population,
            brood=lambda: min(brood, budget - record.evaluations),
            pc=options.pc,
        )
        for number, generation in enumerate(generations):
            record.add(generation)
            stopped = on_generation and on_generation(record.logbook[-1])
            # Stopping half a generation early ends the run as near to its time as can be.
            now = record.seconds
            out_of_time = options.time is not None and now + (now - before) / 2 >= options.time
            spent = number == options.generations or record.evaluations >= budget
            if stopped or out_of_time or spent or record.at_both_bounds:
                return
            before = now


def _result(problem: Problem, options: Options, record: Record) -> Result:
    front = record.archive.individuals
    settings = asdict(options)
    run = {
        "options": settings,
        "seed": settings.pop("seed"),
        "evaluations": record.evaluations,
        "generations": record.generation,
        "plans_found": len(front),
        "version": __version__,
    }
    return Result(problem, _plans(problem, front), run, record.logbook, record.survival())


def _plans(problem: Problem, front: list[Individual]) -> tuple[Plan, ...]:
    """Plan the front: for a huge order an even spread of it, and no plan that is shorter only by rounding."""
    most = max(2, MAX_PLANNED_PIECES // problem.piece_count)
    chosen = np.unique(np.linspace(0, len(front) - 1, min(most, len(front))).round().astype(int))
    plans: list[Plan] = []
    # A user's own `evaluate` may have ranked them otherwise.
    for plan in sorted((make_plan(problem, front[i]) for i in chosen), key=attrgetter("length", "cuts")):
        if plans and plan.cuts >= plans[-1].cuts:
            continue
        if plans and plan.length - plans[-1].length <= problem.tolerance:
            plans.pop()
        plans.append(plan)
    return tuple(plans)

"""What a benchmark can run on an order: our command, a variant of a study, or a peer."""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from deap_strip import Front, Problem, make_plan, read_front, solve
from deap_strip.study.jobs import variant_toolbox
from deap_strip.study.spec import Variant
from harness import peers
from harness.commands import Usage, run_python
from harness.orders import solve_arguments

US, RELEASE, FOCUSED = "deap-strip", "release", "focused"
EXPERIMENTS = Path(__file__).parents[1]


class Point(NamedTuple):
    """What a table needs of a plan. Stored results lack some figures."""

    material: float
    cuts: int | None = None
    length: float | None = None
    sheets: int | None = None
    patterns: int | None = None


class Task(NamedTuple):
    """`earlier` has the points of the solvers that ran before, the least material first."""

    problem: Problem
    seconds: float
    workers: int
    seed: int
    earlier: Mapping[str, list[Point]]


class Answer(NamedTuple):
    """A peer that finds no plan has no front. A whole command has a `usage`."""

    front: Front | None
    usage: Usage | None = None


Solver = Callable[[Task], Answer]


def command(task: Task, *flags: object, checkout: Path = EXPERIMENTS.parent) -> Answer:
    """Run the whole `solve` command of a checkout."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        budget = ("--time", task.seconds, "--workers", task.workers, "--seed", task.seed)
        arguments = (*solve_arguments(task.problem, folder), *budget, *flags, "--out", folder / "out")
        variables = {"PYTHONPATH": str(checkout), "PYTHONSAFEPATH": "1"}  # Not the working folder's package.
        usage = run_python("-m", "deap_strip", "solve", *arguments, variables=variables)
        front = read_front(folder / "out" / "front.json")
    return Answer(Front(task.problem, front.plans, front.run), usage)


def few_cuts_limit(points: list[Point]) -> int:
    """Return the most cuts within the third of a front's range that has the fewest."""
    most, fewest = points[0].cuts or 0, points[-1].cuts or 0
    return fewest + (most - fewest) // 3


def focused(task: Task) -> Answer:
    return command(task, "--most-cuts", few_cuts_limit(task.earlier[US]))


def in_process(task: Task, variant: Variant, generations: int | None) -> Answer:
    """Run a study's variant: for some generations on one worker, or else on the clock."""
    return Answer(
        solve(
            task.problem,
            toolbox=variant_toolbox(task.problem, variant),
            generations=generations,
            time=None if generations else task.seconds,
            workers=1 if generations else task.workers,
            seed=task.seed,
            population=variant.options.population,
            pc=variant.options.pc,
        )
    )


def rectpack(task: Task) -> Answer:
    return _of_peer(task.problem, [] if task.problem.stock else peers.rectpack_layout(task.problem))


def three_stages(task: Task) -> Answer:
    return _of_peer(task.problem, peers.three_stage_layout(task.problem, task.seconds))


def three_stages_with_leftover(task: Task) -> Answer:
    if not task.problem.stock:
        return Answer(None)
    return _of_peer(task.problem, peers.three_stage_layout(task.problem, task.seconds, leftover=True))


def any_stages(task: Task) -> Answer:
    if task.problem.stock or task.problem.stages:
        return Answer(None)
    grid, staged = task.problem.grid, task.earlier["ps3"]
    longest = round(staged[0].material * grid.scale) + grid.kerf if staged else 2 * peers.area_bound(grid)
    return _of_peer(task.problem, peers.any_stage_layout(task.problem, task.seconds, longest))


def _of_peer(problem: Problem, layout: list[peers.Placed]) -> Answer:
    """A peer's cuts are counted at their best: it may share a trimming cut even where that takes a stage."""
    free = problem.replace(stages=None)
    return Answer(Front(free, (make_plan(free, peers.gene_of(layout, free.grid)),)) if layout else None)

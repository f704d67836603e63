"""What a benchmark can run on an order: our command, a variant of a study, or a peer."""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from deap_strip import Front, Piece, Problem, make_plan, plan_from_pieces, read_front, solve
from deap_strip.study.variants import Variant
from deap_strip.support.pareto import front_of
from harness import free_peers, peers
from harness.commands import Usage, run_python
from harness.orders import solve_arguments

US, RELEASE, FOCUSED, GOALS = "deap-strip", "release", "focused", "goals"
EXPERIMENTS = Path(__file__).parents[1]
_RESTARTS = 9


class Point(NamedTuple):
    """What a table needs of a plan. Stored results lack some figures."""

    material: float
    cuts: int | None = None
    length: float | None = None
    sheets: int | None = None
    patterns: int | None = None


class Trial(NamedTuple):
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


Solver = Callable[[Trial], Answer]


def command(trial: Trial, *flags: object, checkout: Path = EXPERIMENTS.parent) -> Answer:
    """Run the whole `solve` command of a checkout."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        budget = ("--time", trial.seconds, "--workers", trial.workers, "--seed", trial.seed)
        arguments = (*solve_arguments(trial.problem, folder), *budget, *flags, "--out", folder / "out")
        variables = {"PYTHONPATH": str(checkout), "PYTHONSAFEPATH": "1"}  # Not the working folder's package.
        usage = run_python("-m", "deap_strip", "solve", *arguments, variables=variables)
        front = read_front(folder / "out" / "front.json")
    return Answer(Front(trial.problem, front.plans, front.run), usage)


def few_cuts_limit(points: list[Point]) -> int:
    """Return the most cuts within the third of a front's range that has the fewest."""
    most, fewest = points[0].cuts or 0, points[-1].cuts or 0
    return fewest + (most - fewest) // 3


def focused(trial: Trial) -> Answer:
    return command(trial, "--most-cuts", few_cuts_limit(trial.earlier[US]))


def one_method(trial: Trial, method: str) -> Answer:
    return command(trial, "--method", method)


def a_third_of_the_time(trial: Trial) -> Answer:
    return command(trial._replace(seconds=trial.seconds / 3))


def restarts(trial: Trial) -> Answer:
    """Share the time among separate runs, and keep the best of all their plans."""
    seeds = range(_RESTARTS * trial.seed, _RESTARTS * (trial.seed + 1))
    fronts = [command(trial._replace(seconds=trial.seconds / _RESTARTS, seed=seed)).front for seed in seeds]
    plans = [plan for front in fronts if front for plan in front.plans]
    best = front_of([(plan.material, plan.cuts) for plan in plans])
    return Answer(Front(trial.problem, tuple(plans[index] for index in best)))


def in_process(trial: Trial, variant: Variant, generations: int | None) -> Answer:
    """Run a study's variant: for some generations on one worker, or else on the clock."""
    with variant.loaded(trial.problem) as loaded:
        result = solve(
            trial.problem,
            toolbox=loaded.toolbox,
            loop=loaded.loop,
            stall=variant.options.stall,
            generations=generations,
            time=None if generations else trial.seconds,
            workers=1 if generations else trial.workers,
            seed=trial.seed,
            population=variant.options.population,
            pc=variant.options.pc,
        )
    return Answer(result)


def rectpack(trial: Trial) -> Answer:
    return _of_peer(trial.problem, [] if trial.problem.stock else peers.rectpack_layout(trial.problem))


def three_stages(trial: Trial) -> Answer:
    return _of_peer(trial.problem, peers.three_stage_layout(trial.problem, trial.seconds))


def three_stages_with_leftover(trial: Trial) -> Answer:
    if not trial.problem.stock:
        return Answer(None)
    return _of_peer(trial.problem, peers.three_stage_layout(trial.problem, trial.seconds, leftover=True))


def three_stages_in_order(trial: Trial) -> Answer:
    return _of_peer(trial.problem, peers.three_stage_layout(trial.problem, trial.seconds, in_order=True))


def any_stages(trial: Trial) -> Answer:
    if trial.problem.stock or trial.problem.stages:
        return Answer(None)
    grid, staged = trial.problem.grid, trial.earlier["ps3"]
    longest = round(staged[0].material * grid.scale) + grid.kerf if staged else 2 * peers.area_bound(grid)
    return _of_peer(trial.problem, peers.any_stage_layout(trial.problem, trial.seconds, longest))


def rectangle(trial: Trial) -> Answer:
    return _of_free_peer(trial.problem, lambda: free_peers.rectangle_pieces(trial.problem, trial.seconds))


def sparrow(trial: Trial) -> Answer:
    problem, seconds, workers, seed, _ = trial
    return _of_free_peer(problem, lambda: free_peers.sparrow_pieces(problem, seconds, workers, seed))


def _of_free_peer(problem: Problem, lay: Callable[[], list[Piece]]) -> Answer:
    pieces = [] if problem.stock or problem.grid.guillotine else lay()
    return Answer(Front(problem, (plan_from_pieces(problem, pieces),)) if pieces else None)


def _of_peer(problem: Problem, layout: list[peers.PeerPiece]) -> Answer:
    """A peer's cuts are counted at their best: it may share a trimming cut even where that takes a stage."""
    free = problem.replace(stages=None)
    if layout and problem.grid.has_defects:  # Its pieces must stay where they are.
        return Answer(Front(free, (plan_from_pieces(free, peers.sheets_of(layout, free)),)))
    return Answer(Front(free, (make_plan(free, peers.gene_of(layout, free.grid)),)) if layout else None)

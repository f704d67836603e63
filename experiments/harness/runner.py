"""Running a suite: one solver at a time, with every plan checked and kept."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from deap_strip import Front, Item, PlanError, Problem, check_front
from deap_strip.cli.console import note
from deap_strip.formats.front_json import format_front
from deap_strip.study import read_study
from deap_strip.study.store import file_name
from deap_strip.study.variants import Variant
from deap_strip.support.atomic import write_files
from harness import solvers
from harness.outcomes import OrderResult
from harness.solvers import EXPERIMENTS, FOCUSED, GOALS, RELEASE, US, Point, Solver, Trial
from harness.stored import recorded_points, stored_points
from harness.suites import Suite

_RECORDS = "best_known"
_OURS: dict[str, Solver] = {
    US: solvers.command,
    FOCUSED: solvers.focused,
    "a third of the time": solvers.a_third_of_the_time,
    "restarts": solvers.restarts,
    "memetic": partial(solvers.one_method, method="memetic"),
    "free": partial(solvers.one_method, method="free"),
}
# Each peer, with the package that it needs.
_PEERS: dict[str, tuple[str, Solver]] = {
    "rectpack": ("rectpack", solvers.rectpack),
    "ps3": ("packingsolver", solvers.three_stages),
    "ps3_leftover": ("packingsolver", solvers.three_stages_with_leftover),
    "ps3_in_order": ("packingsolver", solvers.three_stages_in_order),
    "psany": ("packingsolver", solvers.any_stages),
    "psfree": ("packingsolver", solvers.rectangle),
    "sparrow": ("spyrrow", solvers.sparrow),
}


class Setting(NamedTuple):
    """What the command line says, for all suites."""

    public: Path | None
    packages: Sequence[str]
    release: Path | None
    workers: int
    seed: int


class Field(NamedTuple):
    """The solvers of a suite that can run here, and the stored points of others by order."""

    live: dict[str, Solver]
    stored: dict[str, dict[str, list[Point]]]


def field_of(suite: Suite, problems: Sequence[Problem], setting: Setting) -> Field:
    live: dict[str, Solver] = {}
    stored = {}
    reference = setting.public / suite.reference if setting.public and suite.reference else None
    variants = read_study(EXPERIMENTS / suite.study).variants if suite.study else {}
    for name in suite.solvers:
        if variant := variants.get(suite.variant if name == US else name):
            assert isinstance(variant, Variant), "a suite runs its variants"
            live[name] = partial(solvers.in_process, variant=variant, generations=suite.generations)
        elif name in _OURS:
            live[name] = _OURS[name]
        elif name == RELEASE and setting.release:
            live[name] = partial(solvers.command, checkout=setting.release.resolve())
        elif name in _PEERS and _PEERS[name][0] in setting.packages:
            live[name] = _PEERS[name][1]
        elif name == GOALS:
            stored[name] = {
                order: [Point(length, cuts, length) for length, cuts in points]
                for order, points in suite.goals.items()
            }
        elif name == _RECORDS and not suite.reference:
            stored[name] = recorded_points(problems)
        elif reference and (points := stored_points(reference, name)):
            stored[name] = points
    tiny = Problem([Item(2, 3, 5)], 7, cut_mode=suite.options.get("cut_mode", "guillotine"))
    for name in live.keys() & {US, RELEASE}:  # So that nothing compiles on the clock.
        live[name](Trial(tiny, 0, 1, 0, {}))
    return Field(live, stored)


def run_suite(
    suite: Suite, problems: Sequence[Problem], field: Field, setting: Setting, folder: Path
) -> Iterator[OrderResult]:
    """Yield an outcome for each order, and write each front into `folder`."""
    for number, problem in enumerate(problems, 1):
        note(f"{number} of {len(problems)}: {problem.name}")
        seed = setting.seed
        outcome = OrderResult(problem, seed)
        trial = Trial(problem, suite.seconds, setting.workers, seed, outcome.points)
        for name, solver in field.live.items():
            front = _run(name, solver, trial, outcome)
            outcome.points[name] = _points(front) if front else []
            if front:
                path = folder / f"{file_name(problem.name, name, str(seed))}.json"
                write_files({path: format_front(front)})
        outcome.points |= {name: points.get(problem.name, []) for name, points in field.stored.items()}
        yield outcome


def _run(name: str, solver: Solver, trial: Trial, outcome: OrderResult) -> Front | None:
    try:
        start = time.perf_counter()
        front, usage = solver(trial)
        if name == US:
            outcome.seconds = usage.seconds if usage else time.perf_counter() - start
        if usage:
            outcome.megabytes[name] = usage.megabytes
        if front:
            check_front(front)
    except PlanError as error:
        if name not in _PEERS:
            raise PlanError(f"{name} on {trial.problem.name}: {error}") from None
        note(f"the plan of {name} is not counted: {error}")
        return None
    return front


def _points(front: Front) -> list[Point]:
    return [
        Point(plan.material, plan.cuts, plan.length, plan.sheet_count, len(plan.patterns))
        for plan in front.plans
    ]

"""The product and its peers side by side, on a user's files, with every plan checked."""

import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

from deap_strip.check import check_front, check_plan
from deap_strip.errors import PlanError
from deap_strip.formats.front_json import read_front
from deap_strip.formats.reading import read_problem
from deap_strip.measures.indicators import Point, hypervolume
from deap_strip.plan import make_plan
from deap_strip.plots.style import figure_files, literal, panels, series, styled
from deap_strip.problem import Problem
from deap_strip.study.text_tables import TextTable
from harness import peers
from harness.commands import Usage, run_python

US = "deap-strip"
_BEST_PEER = "PackingSolver, both"


class Order(NamedTuple):
    problem: Problem
    arguments: list[str]  # Those that make `solve` read it.


class Outcome(NamedTuple):
    """Each solver's points on one order, the shortest first. A peer that found nothing has none."""

    problem: Problem
    points: dict[str, list[Point]]
    usage: Usage

    @property
    def bound(self) -> float:
        grid = self.problem.grid
        return grid.user_length(peers.area_bound(grid))

    def gap(self, solver: str) -> float:
        """Return the shortest length over the area bound, less 1."""
        return self.points[solver][0][0] / self.bound - 1

    def score(self, solver: str) -> float:
        """Return the share of the box [bound, 1.25 × bound] × [n, 2n] that the points dominate."""
        count = self.problem.piece_count
        return hypervolume(self.points[solver], ((self.bound, count), (1.25 * self.bound, 2 * count)))


def read_order(text: str) -> Order:
    """Read `FILE`, perhaps followed by `#K` for the K-th instance and by `@W` for a width."""
    match = re.fullmatch(r"(.*?)(?:#([0-9]{1,9}))?(?:@([^@/]+))?", text, re.DOTALL)
    assert match
    file, instance, width = match.groups()
    problem = read_problem(file, instance=int(instance) if instance else None, width=width)
    return Order(
        problem, [file, *["--instance", instance] * bool(instance), *["--width", width] * bool(width)]
    )


def measure(
    order: Order,
    *,
    seconds: float,
    workers: int,
    seed: int,
    against: Sequence[str],
    on_note: Callable[[str], object],
) -> Outcome:
    """Run the whole `solve` command, and then each peer, one at a time."""
    with tempfile.TemporaryDirectory() as folder:
        options = ("--time", seconds, "--workers", workers, "--seed", seed, "--out", folder)
        usage = run_python("-m", "deap_strip", "solve", *order.arguments, *options)
        front = read_front(Path(folder, "front.json"))
    check_front(front)
    points: dict[str, list[Point]] = {US: [(plan.length, plan.cuts) for plan in front.plans]}
    for name, layout in _peer_layouts(order.problem, seconds, against):
        try:
            points[name] = [_checked_point(order.problem, layout)] if layout else []
        except PlanError as error:
            on_note(f"the plan of {name} is not counted: {error}")
            points[name] = []
    if "packingsolver" in against:
        points[_BEST_PEER] = sorted(points["ps3"] + points["psany"])
    return Outcome(order.problem, points, usage)


def _checked_point(problem: Problem, layout: list[peers.Placed]) -> Point:
    plan = make_plan(problem, peers.gene_of(layout, problem.grid))
    check_plan(problem, plan)
    return plan.length, plan.cuts


def _peer_layouts(
    problem: Problem, seconds: float, against: Sequence[str]
) -> Iterator[tuple[str, list[peers.Placed]]]:
    if "rectpack" in against:
        yield "rectpack", peers.rectpack_layout(problem)
    if "packingsolver" in against:
        staged = peers.three_stage_layout(problem, seconds)
        yield "ps3", staged
        ends = [placed.corner[0] + placed.extent[0] for placed in staged]
        yield (
            "psany",
            peers.any_stage_layout(problem, seconds, max(ends, default=2 * peers.area_bound(problem.grid))),
        )


def orders_table(outcomes: Sequence[Outcome]) -> TextTable:
    """A row for each order. A solver's cell is its shortest plan, as length/cuts."""
    solvers = [solver for solver in outcomes[0].points if solver != _BEST_PEER]
    rows = [
        [
            *(outcome.problem.name, outcome.problem.piece_count, outcome.bound),
            *(f"{outcome.gap(US):.2%}", f"{outcome.score(US):.3f}"),
            *(
                "{:.7g}/{}".format(*outcome.points[name][0]) if outcome.points[name] else ""
                for name in solvers
            ),
            *(f"{outcome.usage.seconds:.1f}", round(outcome.usage.megabytes)),
        ]
        for outcome in outcomes
    ]
    return TextTable(["order", "pieces", "bound", "gap", "score", *solvers, "seconds", "MB"], rows)


def means_table(outcomes: Sequence[Outcome]) -> TextTable:
    """A row for each solver, over the orders that it solved, with how often we match its shortest plan."""
    rows = []
    for solver in outcomes[0].points:
        solved = [outcome for outcome in outcomes if outcome.points[solver]]
        if not solved:
            continue
        no_longer = dominated = 0
        for outcome in solved:
            length, cuts = outcome.points[solver][0]
            short_enough = [
                ours for ours in outcome.points[US] if ours[0] <= length + outcome.problem.tolerance
            ]
            no_longer += bool(short_enough)
            dominated += any(ours[1] <= cuts for ours in short_enough)
        gap, score = fmean(o.gap(solver) for o in solved), fmean(o.score(solver) for o in solved)
        rows.append(
            [
                solver,
                len(solved),
                f"{gap:.2%}",
                f"{score:.3f}",
                *((None, None) if solver == US else (no_longer, dominated)),
            ]
        )
    return TextTable(
        ["solver", "orders", "mean gap", "mean score", "we are no longer", "and have no more cuts"], rows
    )


@styled
def fronts_figure(outcomes: Sequence[Outcome], path: Path) -> dict[Path, bytes]:
    """Draw our front and the peers' plans for each order, relative to the two lower bounds."""
    columns = min(len(outcomes), 4)
    figure, axes = panels(
        -(-len(outcomes) // columns), columns, width=max(2.5, 5 / columns), height=1.75 if columns > 3 else 3
    )
    solvers = [solver for solver in outcomes[0].points if solver != _BEST_PEER]
    for ax, outcome in zip(axes, outcomes, strict=False):
        for index, solver in enumerate(solvers):
            points = np.array(outcome.points[solver]).reshape(-1, 2) / (
                outcome.bound,
                outcome.problem.piece_count,
            )
            style = series(index, markersize=3) if solver == US else series(index, linestyle="", markersize=5)
            ax.step(100 * (points[:, 0] - 1), points[:, 1], where="post", label=solver, **style)
        ax.set(xlim=(-0.5, 25), ylim=(0.97, 2))
        ax.set_title(literal(f"{outcome.problem.name} ({outcome.problem.piece_count})"), size=9)
    for ax in axes[len(outcomes) :]:
        ax.set_axis_off()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure.supxlabel("Length over the area bound (%)", size=10)
    figure.supylabel("Cuts for each piece", size=10)
    return figure_files(figure, path)

"""The best front so far, and the indicators that measure a front."""

import bisect
from collections.abc import Iterable, Sequence
from typing import Any

import moocore
import numpy as np

from deap_strip.model.problem import Problem

Point = tuple[float, float]


class Archive:
    """One individual for each non-dominated point, from the shortest to the one with the fewest cuts."""

    def __init__(self) -> None:
        self.points: list[Point] = []
        self.individuals: list[Any] = []

    def update(self, individuals: Iterable[Any]) -> list[Any]:
        """Take in what is not dominated. Return those that moved the front, if only until a better came."""
        newcomers = []
        for individual in individuals:
            if beaten := admit(self.points, individual.fitness.values):
                self.individuals[beaten] = [individual]
                newcomers.append(individual)
        return newcomers


def admit(front: list[Point], point: Point) -> slice | None:
    """Put a point into a sorted front unless it is dominated, and return the places that it took."""
    start = stop = bisect.bisect_right(front, point)
    if start and front[start - 1][1] <= point[1]:
        return None
    while stop < len(front) and front[stop][1] >= point[1]:
        stop += 1
    front[start:stop] = [point]
    return slice(start, stop)


def objective_box(problem: Problem) -> tuple[Point, Point]:
    """Return the two lower bounds, and a reference point that is worse than every plan."""
    grid, count = problem.grid, problem.piece_count
    bounds = problem.material_bound, problem.cuts_bound
    if problem.stock:  # At worst, each piece has one of the dearest sheets to itself.
        dearest, left = 0.0, count
        for sheet in sorted(problem.stock, key=lambda sheet: -sheet.price):
            taken = min(sheet.quantity or left, left)
            dearest, left = dearest + taken * sheet.price, left - taken
        return bounds, (1.01 * dearest or 1, (4 if grid.trim else 2) * count + 1)
    end_to_end = grid.user_length(int(grid.sizes.max(axis=1).sum()))
    return bounds, (1.01 * end_to_end, 2 * count + 1 + 2 * bool(grid.trim))


def hypervolume(points: Sequence[Sequence[float]], box: tuple[Point, Point]) -> float:
    """Return the share of the box, from 0 to 1, that the points dominate.

    >>> hypervolume([(12, 6), (16, 4)], ((10, 4), (20, 8)))
    0.6
    """
    ideal, reference = box
    volume = moocore.hypervolume(np.array(points, float), ref=reference)
    return float(volume / ((reference[0] - ideal[0]) * (reference[1] - ideal[1])))

"""The best front so far, and the indicators that measure a front."""

import bisect
from collections.abc import Iterable, Sequence

import moocore
import numpy as np

from deap_strip.gene import Individual
from deap_strip.problem import Problem

Point = tuple[float, float]


class Archive:
    """One individual for each non-dominated point, from the shortest to the one with the fewest cuts."""

    def __init__(self) -> None:
        self.points: list[Point] = []
        self.individuals: list[Individual] = []

    def update(self, individuals: Iterable[Individual]) -> bool:
        """Take in what is not dominated, and tell whether the front moved."""
        moved = False
        for individual in individuals:
            point = individual.fitness.values
            start = stop = bisect.bisect_right(self.points, point)
            if start and self.points[start - 1][1] <= point[1]:
                continue
            while stop < len(self.points) and self.points[stop][1] >= point[1]:
                stop += 1
            self.points[start:stop], self.individuals[start:stop], moved = [point], [individual], True
        return moved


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

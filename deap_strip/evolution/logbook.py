"""What a run has found and done so far."""

import time
from typing import Any

from deap import base, tools

from deap_strip.evolution.credit import Credit
from deap_strip.evolution.loop import Generation
from deap_strip.measures.indicators import Archive, Point, hypervolume, objective_box
from deap_strip.model.front import is_least
from deap_strip.model.problem import Problem

LOGBOOK_COLUMNS = ("gen", "evaluations", "seconds", "hypervolume", "best_length", "fewest_cuts", "front_size")

_COMPLETE_GENERATIONS = 1000


class Record:
    """The archive, the logbook, and the front at each generation in which it moved.

    On a long run both hold only the generations that `_is_logged`, and the last.
    """

    def __init__(self, problem: Problem, toolbox: base.Toolbox) -> None:
        self.archive = Archive()
        self.logbook = tools.Logbook()
        self.logbook.header = list(LOGBOOK_COLUMNS)
        self.fronts: dict[int, list[Point]] = {}
        self.generation, self.evaluations = -1, 0
        self.sheets_bound = problem.sheets_bound  # The search may prove more.
        self._problem, self._box = problem, objective_box(problem)
        self._credit = Credit(toolbox, self._box)
        self._volume, self._start = 0.0, time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    def is_proved(self, *, material_alone: bool) -> bool:
        """Tell whether the shortest plan is at the bound of its material, and of its cuts if they count."""
        material, cuts = self.archive.points[0]
        if cuts > self._problem.cuts_bound and not material_alone:
            return False
        return is_least(material, self._problem, self.sheets_bound)

    def add(self, generation: Generation) -> None:
        points = self.archive.points
        if not _is_logged(self.generation):
            self.logbook.pop(-1)
            if self.generation in self.fronts:
                self.fronts[self.generation + 1] = self.fronts.pop(self.generation)
        self.generation += 1
        self._credit.count(generation)
        before = list(points)
        if newcomers := self.archive.update(generation.offspring):
            self.fronts[self.generation] = list(points)
            volume, self._volume = self._volume, hypervolume(points, self._box)
            if before:
                self._credit.share(self._volume - volume, before, newcomers)
        if _is_round(self.generation):
            self._credit.mark(self.generation)
        if self._problem.stock:
            proved = (
                notes.sheets_bound for each in generation.offspring if (notes := getattr(each, "notes", None))
            )
            self.sheets_bound = max([self.sheets_bound, *proved])
        self.evaluations += generation.evaluations
        self.logbook.record(
            gen=self.generation,
            evaluations=self.evaluations,
            seconds=self.seconds,
            hypervolume=self._volume,
            best_length=points[0][0],
            fewest_cuts=round(points[-1][1]),
            front_size=len(points),
        )

    def survival(self) -> list[dict[str, Any]]:
        """For each slot that varies genes: its operator, offspring, survivors, seconds, gain and history."""
        return self._credit.rows(self.generation)


def _is_logged(generation: int) -> bool:
    return generation <= _COMPLETE_GENERATIONS or _is_round(generation)


def _is_round(generation: int) -> bool:
    """Tell whether a number has two significant digits, as 90 in each tenfold do."""
    return generation % 10 ** max(0, len(str(generation)) - 2) == 0

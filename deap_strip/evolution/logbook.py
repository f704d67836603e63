"""What a run has found and done so far."""

import time
from collections import Counter

from deap import base, tools

from deap_strip.evolution.guards import operator_name
from deap_strip.evolution.loop import Generation
from deap_strip.measures.indicators import Archive, Point, hypervolume, objective_box
from deap_strip.problem import Problem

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
        self._toolbox, self._box = toolbox, objective_box(problem)
        # The bound counts on using the tolerance across the whole length, which no plan of rounded data does.
        self._rounding = problem.grid.tolerance * (
            1 / problem.grid.scale + problem.length_bound / problem.grid.width
        )
        self._volume, self._start = 0.0, time.perf_counter()
        self._made: Counter[tuple[str, ...]] = Counter()
        self._survived: Counter[tuple[str, ...]] = Counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    @property
    def at_both_bounds(self) -> bool:
        (length, cuts), (length_bound, cuts_bound) = self.archive.points[0], self._box[0]
        return length <= length_bound + self._rounding and cuts <= cuts_bound

    def add(self, generation: Generation) -> None:
        points = self.archive.points
        if not _is_logged(self.generation):
            self.logbook.pop(-1)
            if self.generation in self.fronts:
                self.fronts[self.generation + 1] = self.fronts.pop(self.generation)
        self.generation += 1
        if self.archive.update(generation.offspring):
            self.fronts[self.generation] = list(points)
            self._volume = hypervolume(points, self._box)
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
        survivors = set(map(id, generation.population))
        self._made.update([child.made_by for child in generation.offspring])
        self._survived.update([child.made_by for child in generation.offspring if id(child) in survivors])

    def survival(self) -> list[dict[str, str | int]]:
        """For each variation slot: its operator, its offspring, and those that the next selection kept."""
        return [
            {
                "slot": slot,
                "operator": operator_name(getattr(self._toolbox, slot)),
                "offspring": sum(count for slots, count in self._made.items() if slot in slots),
                "survivors": sum(count for slots, count in self._survived.items() if slot in slots),
            }
            for slot in ("mate", "mutate", "improve")
            if hasattr(self._toolbox, slot)
        ]


def _is_logged(generation: int) -> bool:
    """After the first generations, keep those with two significant digits: 90 for each tenfold."""
    return generation <= _COMPLETE_GENERATIONS or generation % 10 ** (len(str(generation)) - 2) == 0

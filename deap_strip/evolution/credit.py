"""Which operator made the gains, when, and at what cost."""

from collections import Counter, defaultdict
from typing import Any

from deap import base

from deap_strip.evolution.guards import operator_name
from deap_strip.evolution.loop import Generation
from deap_strip.measures.indicators import Point, admit, hypervolume
from deap_strip.operators.memetic.improving import STEP_SLOTS
from deap_strip.slicing.gene import Individual

_SLOTS = ("mate", "mutate", "improve", *STEP_SLOTS)


class Credit:
    """For each slot: its offspring and survivors, its seconds, and its part of the hypervolume's rise."""

    def __init__(self, toolbox: base.Toolbox, box: tuple[Point, Point]) -> None:
        self._names = {
            slot: operator_name(getattr(toolbox, slot)) for slot in _SLOTS if hasattr(toolbox, slot)
        }
        self._box = box
        self._made: Counter[tuple[str, ...]] = Counter()
        self._survived: Counter[tuple[str, ...]] = Counter()
        self._seconds: defaultdict[str, float] = defaultdict(float)
        self._gains: defaultdict[str, float] = defaultdict(float)
        self._history: dict[int, list[tuple[float, float]]] = {}

    def count(self, generation: Generation) -> None:
        survivors = set(map(id, generation.population))
        self._made.update([child.made_by for child in generation.offspring])
        self._survived.update([child.made_by for child in generation.offspring if id(child) in survivors])
        for slot, seconds in generation.seconds.items():
            self._seconds[slot] += seconds

    def share(self, rise: float, before: list[Point], newcomers: list[Individual]) -> None:
        """Share a rise among the steps that made the `newcomers`, by the new ground that each reached.

        Slots between which the gene was not evaluated share alike.
        """
        front, shares = list(before), defaultdict[str, float](float)
        volume = hypervolume(before, self._box)
        for child in newcomers:
            for slots, point in getattr(child, "trail", ()) or [(child.made_by, child.fitness.values)]:
                if admit(front, point):
                    gain = hypervolume(front, self._box) - volume
                    volume += gain
                    for slot in slots:
                        shares[slot] += gain / len(slots)
        total = sum(shares.values())
        for slot, share in shares.items():
            self._gains[slot] += rise * share / (total or 1)

    def mark(self, generation: int) -> None:
        """Keep the totals so far for the history."""
        self._history[generation] = self._totals()

    def rows(self, generation: int) -> list[dict[str, Any]]:
        history = self._history | {generation: self._totals()}
        return [
            {
                "slot": slot,
                "operator": name,
                "offspring": sum(count for slots, count in self._made.items() if slot in slots),
                "survivors": sum(count for slots, count in self._survived.items() if slot in slots),
                "seconds": self._seconds[slot],
                "gain": self._gains[slot],
                "history": [[number, *totals[index]] for number, totals in history.items()],
            }
            for index, (slot, name) in enumerate(self._names.items())
        ]

    def _totals(self) -> list[tuple[float, float]]:
        return [(self._gains[slot], self._seconds[slot]) for slot in self._names]

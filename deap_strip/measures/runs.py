"""One finished run of a study, and the measures that are taken of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import moocore
import numpy as np

from deap_strip.measures.indicators import Box
from deap_strip.model.objectives import DEFAULT_NAMES, Point
from deap_strip.model.problem import Problem

# As a figure or a table calls them.
INDICATORS = {
    "hypervolume": "Hypervolume",
    "epsilon_additive": "Additive ε",
    "epsilon_multiplicative": "Multiplicative ε",
    "relative_hypervolume": "Relative hypervolume",
    "igd_plus": "IGD+",
}
MAXIMISED = ("hypervolume", "relative_hypervolume")
WHOLE_OBJECTIVES = ("cuts", "patterns", "cycles")
# The relative hypervolume's box ends this far beyond the best front: a share of its span, or of its corner.
_MARGIN_OF_SPAN, _LEAST_MARGIN = 0.1, 0.05


@dataclass(frozen=True, eq=False)
class Run:
    """One finished run. `fronts` has the archive's points at each generation in which they changed.

    A run of another program has one front, and no logbook, genes or survival.
    """

    instance: str
    variant: str
    seed: int
    configuration: dict[str, Any] = field(repr=False)
    version: str = field(repr=False)
    logbook: dict[str, list[float]] = field(repr=False)  # By column.
    fronts: dict[int, list[Point]] = field(repr=False)
    genes: list[str] = field(repr=False)  # Those of the last front.
    survival: list[dict[str, Any]] = field(repr=False)
    # What a report could not work out without the user's code: the hypervolume's box, and the last
    # front's plans, as in `front.json`. A run of postfix genes on the usual objectives needs neither.
    box: Box | None = field(default=None, repr=False)
    plans: list[dict[str, Any]] = field(default_factory=list, repr=False)

    @property
    def objectives(self) -> tuple[str, ...]:
        return tuple(self.configuration.get("objectives", DEFAULT_NAMES))

    @property
    def swept(self) -> dict[str, str]:
        """The value of each parameter that a sweep set."""
        return self.configuration.get("sweep", {}).get("values", {})

    def front(self, generation: int | None = None) -> list[Point]:
        """Return the best points found up to a generation, by default the last."""
        if generation is None:
            return self.fronts[max(self.fronts)]
        return self.fronts[max(number for number in self.fronts if number <= generation)]

    def spent(self, column: str) -> float | None:
        """Return the `evaluations` or the `seconds` that the run took, if that is known."""
        return self.logbook[column][-1] if column in self.logbook else None


def measures_of(objectives: Sequence[str]) -> dict[str, str]:
    """Return the name and the label of each measure, in the order that tables have kept since version 1.0."""
    labels = {"material": "Shortest length", "cuts": "Fewest cuts"}
    least = {least_measure(name): labels.get(name, f"Least {name}") for name in objectives}
    indicators = list(INDICATORS.items())
    return dict(indicators[:3]) | least | dict(indicators[3:])


def least_measure(objective: str) -> str:
    """Return the name of the measure that is a front's least value on an objective."""
    return {"material": "best_length", "cuts": "fewest_cuts"}.get(objective, f"best_{objective}")


class BestFront:
    """The best front that is known on an instance, and the indicators that compare another with it."""

    def __init__(self, points: Sequence[Point], problem: Problem, objectives: Sequence[str]) -> None:
        best = _two_or_more(points)
        least, most = best.min(axis=0), best.max(axis=0)

        margin = np.maximum(_MARGIN_OF_SPAN * (most - least), _LEAST_MARGIN * np.abs(least))
        # Dividing by these frees a distance of the units. Free sheets and uncut ones make a bound zero.
        units = np.abs(best).max(axis=0)
        for column, name in enumerate(objectives):
            if name in WHOLE_OBJECTIVES:
                margin[column] = max(margin[column], 1)
            if name == "material":
                units[column] = problem.material_bound or units[column]
            elif name == "cuts":
                units[column] = problem.cuts_bound
        self._corner = most + np.where(margin, margin, 1)
        self._volume = moocore.hypervolume(best, ref=self._corner)
        self._units = np.where(units, units, 1)
        self._scaled = best / self._units
        self._shift = np.where(least > 0, 0, 1 - least / self._units)  # A ratio needs values above zero.

    def indicator(self, name: str, front: Sequence[Point]) -> float:
        points = _two_or_more(front)
        if name == "relative_hypervolume":
            return float(moocore.hypervolume(points, ref=self._corner) / self._volume)
        scaled = points / self._units
        if name == "epsilon_multiplicative":
            return float(moocore.epsilon_mult(scaled + self._shift, ref=self._scaled + self._shift))
        distance = moocore.igd_plus if name == "igd_plus" else moocore.epsilon_additive
        return float(distance(scaled, ref=self._scaled))


def _two_or_more(points: Sequence[Point]) -> Any:
    """moocore needs two objectives. A second that is the same for all points changes no indicator."""
    array = np.array(points, float)
    return array if array.shape[1] > 1 else np.column_stack([array, np.ones(len(array))])

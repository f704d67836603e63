"""The runs of a study, and their indicators."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import moocore
import numpy as np

from deap_strip.errors import InputError, require_choice
from deap_strip.gene import parse_gene
from deap_strip.measures.indicators import Point
from deap_strip.plan import Plan, make_plan
from deap_strip.problem import Problem

# Each measure of a run, as a figure or a table calls it.
MEASURES = {
    "hypervolume": "Hypervolume",
    "epsilon_additive": "Additive ε",
    "epsilon_multiplicative": "Multiplicative ε",
    "best_length": "Shortest length",
    "fewest_cuts": "Fewest cuts",
}


@dataclass(frozen=True, eq=False)
class Run:
    """One finished run. `fronts` has the archive's points at each generation in which they changed."""

    instance: str
    variant: str
    seed: int
    configuration: dict[str, Any] = field(repr=False)
    version: str = field(repr=False)
    logbook: dict[str, list[float]] = field(repr=False)  # By column.
    fronts: dict[int, list[Point]] = field(repr=False)
    genes: list[str] = field(repr=False)  # Those of the last front.
    survival: list[dict[str, Any]] = field(repr=False)

    def front(self, generation: int | None = None) -> list[Point]:
        """Return the best (length, cuts) points found up to a generation, by default the last."""
        return self.fronts[
            max(number for number in self.fronts if generation is None or number <= generation)
        ]


@dataclass(frozen=True)
class Results:
    """A study's runs. An instance that was run in both cut modes is two instances here."""

    problems: dict[str, Problem]
    runs: list[Run] = field(repr=False)

    @property
    def variants(self) -> list[str]:
        return list(dict.fromkeys(run.variant for run in self.runs))

    def by_variant(self, instance: str | None = None) -> dict[str, list[Run]]:
        """Return the runs on an instance, by default the first."""
        instance = instance or next(iter(self.problems))
        require_choice("the instance", instance, tuple(self.problems))
        grouped: dict[str, list[Run]] = {}
        for run in self.runs:
            if run.instance == instance:
                grouped.setdefault(run.variant, []).append(run)
        return grouped

    def best_front(self, instance: str | None = None, variant: str | None = None) -> list[Plan]:
        """Return the non-dominated plans of all runs on an instance, or of one variant's."""
        runs = self._runs_of(instance, variant)
        genes = {point: gene for run in runs for point, gene in zip(run.front(), run.genes, strict=True)}
        problem = self.problems[runs[0].instance]
        return [make_plan(problem, parse_gene(genes[length, cuts])) for length, cuts in _union(runs).tolist()]

    def ranked_runs(self, instance: str | None = None, variant: str | None = None) -> list[Run]:
        """Return runs from the highest final hypervolume to the lowest."""
        return sorted(self._runs_of(instance, variant), key=lambda run: -run.logbook["hypervolume"][-1])

    def final(self, run: Run, measure: str) -> float:
        """Return a measure at the end of a run."""
        if measure.startswith("epsilon"):
            return self._epsilon(run.instance, run.front(), measure)
        return float(self.curve(run, measure)[-1])

    def curve(self, run: Run, measure: str) -> Any:
        """Return a measure at each generation. Each ε is against the union of all runs on the instance."""
        require_choice("the measure", measure, tuple(MEASURES))
        if measure in run.logbook:
            return np.array(run.logbook[measure])
        values = np.array([self._epsilon(run.instance, front, measure) for front in run.fronts.values()])
        return values[np.searchsorted(list(run.fronts), run.logbook["gen"], side="right") - 1]

    def _epsilon(self, instance: str, front: list[Point], measure: str) -> float:
        require_choice("the measure", measure, tuple(MEASURES))
        problem = self.problems[instance]
        bounds = problem.length_bound, problem.cuts_bound  # Dividing by them frees ε of the units.
        epsilon = moocore.epsilon_additive if measure == "epsilon_additive" else moocore.epsilon_mult
        return float(epsilon(np.array(front) / bounds, ref=self._unions[instance] / bounds))

    @cached_property
    def _unions(self) -> dict[str, Any]:
        return {instance: _union(self._runs_of(instance, None)) for instance in self.problems}

    def _runs_of(self, instance: str | None, variant: str | None) -> list[Run]:
        grouped = self.by_variant(instance)
        if variant is not None and variant not in grouped:
            raise InputError(f"the variant must be one of {', '.join(grouped)}, not {variant!r}")
        return [run for name, runs in grouped.items() if variant in (None, name) for run in runs]


def _union(runs: list[Run]) -> Any:
    points = np.unique([point for run in runs for point in run.front()], axis=0)
    return moocore.filter_dominated(points)

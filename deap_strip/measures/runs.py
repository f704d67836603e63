"""The runs of a study, and their indicators."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import median
from typing import Any, NamedTuple

import moocore
import numpy as np

from deap_strip.errors import InputError, require_choice
from deap_strip.measures.indicators import Point
from deap_strip.measures.statistics import friedman
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Problem
from deap_strip.slicing.decoding import make_plan
from deap_strip.slicing.gene import parse_gene

# Each measure of a run, as a figure or a table calls it.
MEASURES = {
    "hypervolume": "Hypervolume",
    "epsilon_additive": "Additive ε",
    "epsilon_multiplicative": "Multiplicative ε",
    "best_length": "Shortest length",
    "fewest_cuts": "Fewest cuts",
    "relative_hypervolume": "Relative hypervolume",
    "igd_plus": "IGD+",
}
_MAXIMISED = ("hypervolume", "relative_hypervolume")
# The relative hypervolume's box ends this far beyond the best front: a share of its span, or of its corner.
_MARGIN_OF_SPAN, _LEAST_MARGIN = 0.1, 0.05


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

    @property
    def swept(self) -> dict[str, str]:
        """The value of each parameter that a sweep set."""
        return self.configuration.get("sweep", {}).get("values", {})

    def front(self, generation: int | None = None) -> list[Point]:
        """Return the best (material, cuts) points found up to a generation, by default the last."""
        return self.fronts[
            max(number for number in self.fronts if generation is None or number <= generation)
        ]


class Ranking(NamedTuple):
    """Each variant's mean rank over some instances, and Friedman's p-value."""

    ranks: dict[str, float]
    instances: int
    p: float | None


@dataclass(frozen=True)
class Results:
    """A study's runs. An instance that was run in both cut modes is two instances here."""

    problems: dict[str, Problem]
    runs: list[Run] = field(repr=False)
    # For each instance, the best front of the whole study. A part of the results shares it.
    _references: dict[str, Any] = field(default_factory=dict, init=False, repr=False, compare=False)
    _plans: dict[tuple[str, str], Plan] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def variants(self) -> list[str]:
        return list(dict.fromkeys(run.variant for run in self.runs))

    @property
    def swept(self) -> list[str]:
        """The parameters that the study swept."""
        return list(dict.fromkeys(parameter for run in self.runs for parameter in run.swept))

    def only(self, variants: Iterable[str]) -> "Results":
        """Return the runs of some variants. They are still measured against the best front of all."""
        wanted = set(variants)
        for variant in wanted:
            require_choice("the variant", variant, tuple(self.variants))
        runs = [run for run in self.runs if run.variant in wanted]
        used = {run.instance for run in runs}
        part = Results({name: problem for name, problem in self.problems.items() if name in used}, runs)
        part._references.update({name: self._reference(name) for name in used})
        return part

    def problem(self, instance: str | None = None) -> Problem:
        """Return an instance's problem, by default the first."""
        return self.problems[self._name(instance)]

    def by_variant(self, instance: str | None = None) -> dict[str, list[Run]]:
        """Return the runs on an instance, by default the first."""
        instance = self._name(instance)
        grouped: dict[str, list[Run]] = {}
        for run in self.runs:
            if run.instance == instance:
                grouped.setdefault(run.variant, []).append(run)
        return grouped

    def best_front(self, instance: str | None = None, variant: str | None = None) -> list[Plan]:
        """Return the non-dominated plans of all runs on an instance, or of one variant's."""
        return [self.plan(instance, gene) for gene in self.best_genes(instance, variant)]

    def best_genes(self, instance: str | None = None, variant: str | None = None) -> list[str]:
        """Return the genes of `best_front`, which costs far less than its plans."""
        runs = self._runs_of(instance, variant)
        genes = {point: gene for run in runs for point, gene in zip(run.front(), run.genes, strict=True)}
        return [genes[material, cuts] for material, cuts in _union(runs).tolist()]

    def plan(self, instance: str | None, gene: str) -> Plan:
        key = self._name(instance), gene
        if key not in self._plans:
            self._plans[key] = make_plan(self.problem(instance), parse_gene(gene))
        return self._plans[key]

    def ranked_runs(self, instance: str | None = None, variant: str | None = None) -> list[Run]:
        """Return runs from the highest final hypervolume to the lowest."""
        return sorted(self._runs_of(instance, variant), key=lambda run: -run.logbook["hypervolume"][-1])

    def final(self, run: Run, measure: str) -> float:
        """Return a measure at the end of a run."""
        require_choice("the measure", measure, tuple(MEASURES))
        if measure in run.logbook:
            return float(run.logbook[measure][-1])
        return self._against_best(run.instance, run.front(), measure)

    def curve(self, run: Run, measure: str) -> Any:
        """Return a measure at each row of a run's logbook."""
        require_choice("the measure", measure, tuple(MEASURES))
        if measure in run.logbook:
            return np.array(run.logbook[measure])
        values = np.array([self._against_best(run.instance, front, measure) for front in run.fronts.values()])
        return values[np.searchsorted(list(run.fronts), run.logbook["gen"], side="right") - 1]

    def costs(self, instance: str | None, measure: str) -> dict[str, list[float]]:
        """Return each variant's final values, with the sign that makes the lower one the better."""
        sign = -1 if measure in _MAXIMISED else 1
        grouped = self.by_variant(instance)
        return {name: [sign * self.final(run, measure) for run in runs] for name, runs in grouped.items()}

    def rankings(self, measure: str) -> list[Ranking]:
        """Rank the variants' medians, once for each group of instances on which the same variants ran."""
        groups: dict[tuple[str, ...], list[list[float]]] = {}
        for instance in self.problems:
            costs = self.costs(instance, measure)
            groups.setdefault(tuple(costs), []).append([median(sample) for sample in costs.values()])
        rankings = []
        for variants, rows in groups.items():
            ranks, p = friedman(rows)
            rankings.append(Ranking(dict(zip(variants, ranks, strict=True)), len(rows), p))
        return rankings

    def _against_best(self, instance: str, front: list[Point], measure: str) -> float:
        points, best = np.array(front), self._reference(instance)
        if measure == "relative_hypervolume":
            margin = np.maximum(_MARGIN_OF_SPAN * np.ptp(best, axis=0), _LEAST_MARGIN * best.min(axis=0))
            corner = best.max(axis=0) + np.maximum(margin, (margin[0] or 1, 1))
            return float(moocore.hypervolume(points, ref=corner) / moocore.hypervolume(best, ref=corner))
        distance = {
            "epsilon_additive": moocore.epsilon_additive,
            "epsilon_multiplicative": moocore.epsilon_mult,
            "igd_plus": moocore.igd_plus,
        }[measure]
        problem = self.problems[instance]
        # Dividing by the bounds frees a distance of the units. Free sheets and uncut ones make a bound zero.
        bounds = np.array([problem.material_bound or best[-1, 0] or 1, problem.cuts_bound or 1])
        shift = (best.min(axis=0) <= 0) * (measure == "epsilon_multiplicative")  # A ratio needs no zero.
        return float(distance(points / bounds + shift, ref=best / bounds + shift))

    def _reference(self, instance: str) -> Any:
        if instance not in self._references:
            self._references[instance] = _union(self._runs_of(instance, None))
        return self._references[instance]

    def _name(self, instance: str | None) -> str:
        instance = instance or next(iter(self.problems))
        require_choice("the instance", instance, tuple(self.problems))
        return instance

    def _runs_of(self, instance: str | None, variant: str | None) -> list[Run]:
        grouped = self.by_variant(instance)
        if variant is not None and variant not in grouped:
            raise InputError(f"the variant must be one of {', '.join(grouped)}, not {variant!r}")
        return [run for name, runs in grouped.items() if variant in (None, name) for run in runs]


def _union(runs: list[Run]) -> Any:
    points = np.unique([point for run in runs for point in run.front()], axis=0)
    return moocore.filter_dominated(points)

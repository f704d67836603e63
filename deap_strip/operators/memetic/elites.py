"""Selection for the memetic method: any selector, with the shortest plans always kept and bred."""

from collections.abc import Callable
from typing import Any

from deap_strip.engine.context import context
from deap_strip.engine.operator import Adapter
from deap_strip.heuristics.kinds import Kinds
from deap_strip.heuristics.patterns import Patterns
from deap_strip.model.objectives import DEFAULT_NAMES
from deap_strip.model.problem import Problem

Population = list[Any]
Selector = Callable[[Population, int], Population]
# Of two plans on equal material, the one with more promise is nearer to saving some.
Promise = Callable[[Any], float]

# The bursts that save material work in pairs, whose gains a crossover joins.
_ELITES = 2
# Few users would give up more than this share of material for fewer cuts.
_NEAR = 0.15


class _AroundSelector(Adapter):
    def __init__(self, select: Selector, promise: Promise | None = None) -> None:
        super().__init__(select)
        self._promise = promise


class KeepShortest(_AroundSelector):
    """Keep the two shortest. Let `select` choose the rest, from the first of each objective vector.

    Twins only fill the places that would stay empty, so that they crowd out nothing.
    """

    def __call__(self, individuals: Population, k: int) -> Population:
        elites = _shortest(individuals, self._promise)[:k]
        distinct: dict[tuple[float, ...], Any] = {}
        twins = []
        for individual in [*elites, *_without(individuals, elites)]:
            if individual.fitness.wvalues in distinct:
                twins.append(individual)
            else:
                distinct[individual.fitness.wvalues] = individual
        chosen = self.__wrapped__([*distinct.values(), *twins[: max(0, k - len(distinct))]], k)
        return [*elites, *_without(chosen, elites)][:k]


class BreedShortest(_AroundSelector):
    """Let `select` choose the first half of the parents. The rest are the two shortest, by turns."""

    def __call__(self, individuals: Population, k: int) -> Population:
        shortest = _shortest(individuals, self._promise)
        by_turns = [shortest[turn % len(shortest)] for turn in range(k - k // 2)]
        return [*self.__wrapped__(individuals, k // 2), *by_turns]


class BreedFewestCuts(Adapter):
    """Make one plan half of the parents: that with the fewest cuts, of those with little more material.

    `select` chooses the others, and under other objectives than material and cuts all.
    """

    def __call__(self, individuals: Population, k: int) -> Population:
        count = k // 2 if context().objectives == DEFAULT_NAMES else 0
        least = min(each.fitness.values[0] for each in individuals)
        near = [each for each in individuals if each.fitness.values[0] <= least + _NEAR * abs(least)]
        fewest = min(near, key=lambda each: each.fitness.values[::-1])
        return [*[fewest] * count, *self.__wrapped__(individuals, k - count)]


def sheet_promise(individual: Any, problem: Problem) -> float:
    """Return the worth of the longest unused end of a sheet, and a little for free area that has gathered."""
    kinds = Kinds.of(problem)
    plan = Patterns.read(individual, kinds)
    return float(plan.leftovers(kinds).max() + 1e-4 * plan.gathered(kinds))


def _shortest(individuals: Population, promise: Promise | None) -> Population:
    """Where material is no objective, the first objective takes its place."""
    names = context().objectives
    column = names.index("material") if "material" in names else 0
    ranked = sorted(individuals, key=lambda each: (each.fitness.values[column], each.fitness.values))
    worst = ranked[:_ELITES][-1].fitness.values[column]
    contenders = [each for each in ranked if each.fitness.values[column] <= worst]
    if promise and len(contenders) > _ELITES:
        for each in contenders:
            if not hasattr(each.fitness, "promise"):  # A mark on the fitness, which a clone does not inherit.
                each.fitness.promise = promise(each)
        contenders.sort(key=lambda each: (each.fitness.values[column], -each.fitness.promise))
    return contenders[:_ELITES]


def _without(individuals: Population, others: Population) -> Population:
    return [each for each in individuals if not any(each is other for other in others)]

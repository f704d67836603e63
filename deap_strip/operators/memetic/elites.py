"""Selection for the memetic method: any selector, with the shortest plans always kept and bred."""

from collections.abc import Callable

from deap_strip.operators.memetic.aims import notes_of
from deap_strip.slicing.gene import Individual

Population = list[Individual]
Selector = Callable[[Population, int], Population]

# The bursts that save material work in pairs, whose gains a crossover joins.
_ELITES = 2


def sel_distinct(individuals: Population, k: int, *, select: Selector) -> Population:
    """Keep the two shortest. Let `select` choose the rest, from the first of each objective vector.

    Twins only fill the places that would stay empty, so that they crowd out nothing.
    """
    elites = _shortest(individuals)[:k]
    distinct: dict[tuple[float, ...], Individual] = {}
    twins = []
    for individual in [*elites, *_without(individuals, elites)]:
        if individual.fitness.wvalues in distinct:
            twins.append(individual)
        else:
            distinct[individual.fitness.wvalues] = individual
    chosen = select([*distinct.values(), *twins[: max(0, k - len(distinct))]], k)
    return [*elites, *_without(chosen, elites)][:k]


def sel_with_shortest(individuals: Population, k: int, *, select: Selector) -> Population:
    """Let `select` choose the first half of the parents. The rest are the two shortest, by turns."""
    return [*select(individuals, k // 2), *(_shortest(individuals) * k)[: k - k // 2]]


def _shortest(individuals: Population) -> Population:
    def rank(individual: Individual) -> tuple[float, ...]:
        material, cuts = individual.fitness.values
        return material, -notes_of(individual).promise, cuts

    return sorted(individuals, key=rank)[:_ELITES]


def _without(individuals: Population, others: Population) -> Population:
    return [each for each in individuals if not any(each is other for other in others)]

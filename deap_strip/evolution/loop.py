"""The one evolutionary loop. The toolbox decides which method and which selector it runs."""

import itertools
import random
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from typing import NamedTuple

from deap import base

from deap_strip.gene import Individual, build
from deap_strip.support.seeds import generators_kept, seeded

Population = list[Individual]


class Generation(NamedTuple):
    """Each of the offspring has `made_by`, the slots that touched it. Evaluations count a burst's moves."""

    population: Population
    offspring: Population
    evaluations: int


def evolve(
    toolbox: base.Toolbox, starts: Population, *, size: int, brood: Callable[[], int], pc: float
) -> Iterator[Generation]:
    """Yield a (size + brood()) evolution for as long as it is asked for, the evaluated `starts` first."""
    population: Population = []
    offspring, evaluations = _develop(toolbox, starts, improve=None)
    for number in itertools.count(1):
        # Offspring come first, so that they win ties and the search can drift.
        pool = offspring + population
        population = toolbox.select(pool, size)
        yield Generation(population, offspring, evaluations)

        offspring = _vary(toolbox, toolbox.select_parents(population, brood()), pc)
        if hasattr(toolbox, "aim"):
            offspring = toolbox.aim(offspring, pool, number)
        offspring, evaluations = _develop(toolbox, offspring, improve=getattr(toolbox, "improve", None))


def _vary(toolbox: base.Toolbox, parents: Population, pc: float) -> Population:
    """Mate neighbouring clones with probability `pc`, and mutate every one."""
    children = [toolbox.clone(parent) for parent in parents]
    mated = [False] * len(children)
    for second in range(1, len(children), 2):
        if random.random() < pc:
            children[second - 1], children[second] = toolbox.mate(children[second - 1], children[second])
            mated[second - 1] = mated[second] = True
    children = [toolbox.mutate(child)[0] for child in children]
    for child, was_mated in zip(children, mated, strict=True):
        child.made_by = ("mate", "mutate") if was_mated else ("mutate",)
    return children


def _develop(
    toolbox: base.Toolbox, children: Population, *, improve: Callable[..., Population] | None
) -> tuple[Population, int]:
    """Improve and evaluate through `toolbox.map`. Return the results, repaired, and what they cost."""
    # Unpickling a class from `deap.creator` would replace it, so only our own class travels.
    jobs = [(_recast(child, Individual), random.getrandbits(64) if improve else 0) for child in children]
    with nullcontext() if getattr(toolbox.map, "func", None) is map else generators_kept():
        results = list(toolbox.map(partial(_develop_one, improve, toolbox.evaluate), jobs))
    offspring, improved = [], ("improve",) if improve else ()
    for child, (found, _) in zip(children, results, strict=True):
        made_by = getattr(child, "made_by", ()) + improved
        for individual in found:
            offspring.append(_recast(individual, type(child)))
            offspring[-1].made_by = made_by
    return offspring, sum(cost for _, cost in results)


def _develop_one(
    improve: Callable[..., Population] | None,
    evaluate: Callable[[Individual], tuple[float, int]],
    job: tuple[Individual, int],
) -> tuple[Population, int]:
    child, seed = job
    found = [child]
    if improve:
        with seeded(seed):
            found = improve(child)
    for individual in found:
        individual.fitness.values = evaluate(individual)
    return list(found), len(found) + getattr(found, "moves", 0)


def _recast(individual: Individual, kind: type) -> Individual:
    if type(individual) is kind:
        return individual
    twin = build(kind, individual, individual.rotations)
    if individual.fitness.valid:
        twin.fitness.values = individual.fitness.values  # The two classes may weigh them differently.
    vars(twin).update({name: value for name, value in vars(individual).items() if name not in vars(twin)})
    return twin

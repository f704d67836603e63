"""The one evolutionary loop. The toolbox decides which method and which selector it runs."""

import itertools
import random
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from typing import Any, NamedTuple

from deap import base

from deap_strip.evolution.guards import operator_name
from deap_strip.gene import Individual, inherit, recast
from deap_strip.support.parallel import Workers, require_portable
from deap_strip.support.seeds import generators_kept, seeded

Population = list[Individual]
Evaluate = Callable[[Individual], tuple[float, int]]

_SLOTS_ON_WORKERS = ("improve", "evaluate")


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


def require_portable_work(toolbox: base.Toolbox, sample: Individual, workers: Workers) -> None:
    """Raise InputError unless all that `_develop` sends can reach the workers."""
    for slot in _SLOTS_ON_WORKERS:
        if operator := getattr(toolbox, slot, None):
            require_portable(workers, f"the {slot} operator {operator_name(operator)}", operator)
    require_portable(workers, "an attribute of the individuals", recast([sample], Individual))


def _vary(toolbox: base.Toolbox, parents: Population, pc: float) -> Population:
    """Mate neighbouring clones with probability `pc`, and mutate every one."""
    children, mutate = list(map(toolbox.clone, parents)), toolbox.mutate
    slots: list[tuple[str, ...]] = [("mutate",)] * len(children)
    for second in range(1, len(children), 2):
        if random.random() < pc:
            children[second - 1], children[second] = toolbox.mate(children[second - 1], children[second])
            slots[second - 1] = slots[second] = ("mate", "mutate")
    children = [mutate(child)[0] for child in children]
    for child, made_by in zip(children, slots, strict=True):
        child.made_by = made_by
    return children


def _develop(
    toolbox: base.Toolbox, children: Population, *, improve: Callable[..., Population] | None
) -> tuple[Population, int]:
    """Improve and evaluate through `toolbox.map`. Return the results, repaired, and what they cost."""
    # Unpickling a class from `deap.creator` would replace it, so only our own class travels.
    kind, children = type(children[0]), recast(children, Individual)
    if not improve:
        return recast(_map(toolbox, partial(_evaluated, toolbox.evaluate), children), kind), len(children)
    jobs = [(child, random.getrandbits(64)) for child in children]
    results = _map(toolbox, partial(_improved, improve, toolbox.evaluate), jobs)
    offspring = [individual for found, _ in results for individual in found]
    return recast(offspring, kind), len(offspring) + sum(moves for _, moves in results)


def _map(toolbox: base.Toolbox, task: Callable[[Any], Any], jobs: list[Any]) -> list[Any]:
    with nullcontext() if getattr(toolbox.map, "func", None) is map else generators_kept():
        return list(toolbox.map(task, jobs))


def _evaluated(evaluate: Evaluate, individual: Individual) -> Individual:
    individual.fitness.values = evaluate(individual)
    return individual


def _improved(
    improve: Callable[..., Population], evaluate: Evaluate, job: tuple[Individual, int]
) -> tuple[Population, int]:
    child, seed = job
    made_by = (*child.made_by, "improve")
    with seeded(seed):
        found = improve(child)
    for individual in found:
        inherit(individual, child)
        individual.made_by = made_by
    return [_evaluated(evaluate, individual) for individual in found], getattr(found, "moves", 0)

"""The one evolutionary loop. The toolbox decides which method and which selector it runs."""

import itertools
import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from time import perf_counter
from typing import Any, NamedTuple

from deap import base

from deap_strip.evolution.developing import Job, evaluated, improved, mutated
from deap_strip.evolution.guards import is_ours, operator_name
from deap_strip.model.focus import Focus
from deap_strip.slicing.gene import Individual, recast
from deap_strip.support.parallel import Workers, require_portable
from deap_strip.support.seeds import generators_kept

Population = list[Individual]
Seconds = defaultdict[str, float]


class Generation(NamedTuple):
    """Each of the offspring has `made_by`, the slots that touched it. Evaluations count a burst's moves."""

    population: Population
    offspring: Population
    evaluations: int
    seconds: Seconds  # Spent in each slot, on all workers together.


def evolve(
    toolbox: base.Toolbox,
    starts: Population,
    *,
    size: int,
    brood: Callable[[], int],
    pc: float,
    focus: Focus,
    first: int = 1,
) -> Iterator[Generation]:
    """Yield a (size + brood()) evolution for as long as it is asked for, the evaluated `starts` first."""
    population: Population = []
    seconds: Seconds = defaultdict(float)
    offspring, evaluations = _evaluate(toolbox, starts), len(starts)
    steering = {"focus": focus} if focus else {}
    develop = _mutate_and_improve if hasattr(toolbox, "improve") else _mutate
    for number in itertools.count(first):
        # Offspring come first, so that they win ties and the search can drift.
        pool = offspring + population
        population = toolbox.select(_contenders(pool, size, focus) if focus else pool, size)
        yield Generation(population, offspring, evaluations, seconds)

        children = list(map(toolbox.clone, toolbox.select_parents(population, brood())))
        if hasattr(toolbox, "aim"):
            children = toolbox.aim(children, pool, number, **steering)
        seconds = defaultdict(float)
        _mate(toolbox, children, pc, seconds)
        offspring, evaluations = develop(toolbox, children, seconds)


def require_portable_work(toolbox: base.Toolbox, sample: Individual, workers: Workers) -> None:
    """Raise InputError unless all that the loop sends can reach the workers."""
    operators = {slot: getattr(toolbox, slot, None) for slot in ("improve", "evaluate")}
    steps = getattr(operators["improve"], "keywords", {}).get("slots", {})
    for slot, operator in {**steps, **operators}.items():
        if operator:
            require_portable(workers, f"the {slot} operator {operator_name(operator)}", operator)
    require_portable(workers, "an attribute of the individuals", recast([sample], Individual))


def _contenders(pool: Population, size: int, focus: Focus) -> Population:
    """Return those in the region, or at its prices the cheapest. The nearest fill the places left."""
    keys = [(focus.miss(*each.fitness.values), focus.cost(*each.fitness.values)) for each in pool]
    worst = sorted(keys)[:size][-1]
    return [individual for individual, key in zip(pool, keys, strict=True) if key <= worst]


def _mate(toolbox: base.Toolbox, children: Population, pc: float, seconds: Seconds) -> None:
    """Mate neighbours with probability `pc`."""
    start = perf_counter()
    for child in children:
        child.made_by = ("mutate",)
    for second in range(1, len(children), 2):
        if random.random() < pc:
            one, other = children[second - 1 : second + 1] = toolbox.mate(
                children[second - 1], children[second]
            )
            one.made_by = other.made_by = ("mate", "mutate")
    seconds["mate"] += perf_counter() - start


def _mutate(toolbox: base.Toolbox, children: Population, seconds: Seconds) -> tuple[Population, int]:
    start, mutants = perf_counter(), []
    for child, (mutant,) in zip(children, map(toolbox.mutate, children), strict=True):
        mutant.made_by = child.made_by
        mutants.append(mutant)
    seconds["mutate"] += perf_counter() - start
    return _evaluate(toolbox, mutants), len(mutants)


def _evaluate(toolbox: base.Toolbox, children: Population) -> Population:
    # Unpickling a class from `deap.creator` would replace it, so only our own class travels.
    results = _map(toolbox, partial(evaluated, toolbox.evaluate), recast(children, Individual))
    return recast(results, type(children[0]))


def _mutate_and_improve(
    toolbox: base.Toolbox, children: Population, seconds: Seconds
) -> tuple[Population, int]:
    jobs, mutate = [Job(child, random.getrandbits(64)) for child in children], toolbox.mutate
    if not is_ours(mutate):  # A user's own stays in this process, so it may be a lambda or keep a state.
        jobs, mutate = [mutated(mutate, toolbox.evaluate, job) for job in jobs], None
    jobs = [job._replace(child=recast([job.child], Individual)[0]) for job in jobs]
    task = partial(improved, toolbox.improve, toolbox.evaluate, mutate)
    offspring, evaluations = [], 0
    for found, moves, steps in _map(toolbox, task, jobs):
        offspring += recast(found, type(children[0]))
        evaluations += len(found) + moves
        for step in steps:
            seconds[step.slot] += step.seconds
    return offspring, evaluations


def _map(toolbox: base.Toolbox, task: Callable[[Any], Any], jobs: list[Any]) -> list[Any]:
    with nullcontext() if getattr(toolbox.map, "func", None) is map else generators_kept():
        return list(toolbox.map(task, jobs))

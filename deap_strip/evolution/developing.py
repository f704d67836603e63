"""What a worker does with one child."""

from collections.abc import Callable
from time import perf_counter
from typing import Any, NamedTuple

from deap_strip.operators.memetic.found import Step
from deap_strip.slicing.gene import Individual, inherit
from deap_strip.support.seeds import seeded

Evaluate = Callable[[Individual], tuple[float, int]]
Operator = Callable[[Individual], Any]
Outcome = tuple[list[Individual], int, list[Step]]


class Job(NamedTuple):
    """A child on its way, with the moves and the steps that it has taken so far."""

    child: Individual
    seed: int
    moves: int = 0
    steps: tuple[Step, ...] = ()


def evaluated(evaluate: Evaluate, individual: Individual) -> Individual:
    individual.fitness.values = evaluate(individual)
    return individual


def mutated(mutate: Operator, evaluate: Evaluate, job: Job) -> Job:
    made_by = job.child.made_by
    steps = [Step("mate", 0, (evaluate(job.child),))] if "mate" in made_by else []
    with seeded(job.seed):
        start = perf_counter()
        mutants = mutate(job.child)
        steps.append(Step("mutate", perf_counter() - start, (evaluate(mutants[0]),)))
    mutants[0].made_by = made_by
    return Job(mutants[0], job.seed + 1, getattr(mutants, "moves", 0), tuple(steps))


def improved(improve: Operator, evaluate: Evaluate, mutate: Operator | None, job: Job) -> Outcome:
    """Return the evaluated results, the moves made and the steps taken. The mutation may be done."""
    if mutate:
        job = mutated(mutate, evaluate, job)
    with seeded(job.seed):
        start = perf_counter()
        found = improve(job.child)
    # Our own `improve` tells of its steps. Any other counts as one.
    steps = [*job.steps, *(getattr(found, "steps", ()) or [Step("improve", perf_counter() - start)])]
    trail = [((step.slot,), point) for step in steps[:-1] for point in step.points]
    for individual in found:
        inherit(individual, job.child)
        evaluated(evaluate, individual)
        individual.made_by = tuple(dict.fromkeys([*(step.slot for step in steps), "improve"]))
        individual.trail = (*trail, ((steps[-1].slot,), individual.fitness.values))
    return list(found), job.moves + getattr(found, "moves", 0), steps

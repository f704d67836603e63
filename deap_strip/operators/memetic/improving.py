"""The `improve` operator, which calls the strong mutations that are in their own slots."""

import random
from collections.abc import Mapping
from functools import partial

from deap_strip.local_search.styles import style_at
from deap_strip.model.problem import Problem
from deap_strip.operators.contexts import context
from deap_strip.operators.memetic.aims import aim_of
from deap_strip.operators.memetic.assembling import can_assemble, mut_assemble
from deap_strip.operators.memetic.bursts import mut_align, mut_anneal, mut_fuse, mut_rebuild
from deap_strip.operators.memetic.working import is_small
from deap_strip.operators.protocol import Operator, traits
from deap_strip.slicing.gene import Individual
from deap_strip.support.individuals import clone

STEP_SLOTS = ("fuse", "rebuild", "anneal", "assemble", "align")
_MOST_RESULTS = 16
# A small order gains more from annealing, so it is rebuilt only this share as often.
_SMALL_OPENING, _SMALL_LATER = 0.65, 0.3


@traits(valid=True)
def improve(
    individual: Individual, problem: Problem, *, slots: Mapping[str, Operator] | None = None
) -> tuple[Individual, ...]:
    """Search from an individual toward its `aim`, and return the best that were met. It stays unchanged.

    At times it calls `fuse` or `rebuild`, and then always `anneal`, `assemble` and `align`.
    It skips those that the `slots` do not hold.
    """
    slots = default_steps(problem) if slots is None else slots
    individuals, call = [clone(individual)], context().call
    for slot in (_opening_slot(individual, problem), "anneal", "assemble", "align"):
        if slot in slots:
            # What a burst met on its way is not worth another, but each plan needs its cuts aligned.
            count = len(individuals) if slot == "align" else 1
            results = [call(slot, slots[slot], each) for each in individuals[:count]]
            individuals[:count] = [each for result in results for each in result]
    return tuple(individuals)


def default_steps(problem: Problem) -> dict[str, Operator]:
    steps: dict[str, Operator] = {
        "fuse": partial(mut_fuse, problem=problem, keep=_MOST_RESULTS),
        "rebuild": partial(mut_rebuild, problem=problem, keep=_MOST_RESULTS),
        "anneal": partial(mut_anneal, problem=problem, keep=_MOST_RESULTS),
    }
    if can_assemble(problem):
        steps["assemble"] = partial(mut_assemble, problem=problem, keep=_MOST_RESULTS)
    return steps if problem.grid.guillotine else steps | {"align": partial(mut_align, problem=problem)}


def _opening_slot(individual: Individual, problem: Problem) -> str:
    aim = aim_of(individual)
    chance = 1 if aim.opening else style_at(aim.price).rebuild_chance
    if is_small(problem):
        chance *= _SMALL_OPENING if aim.opening else _SMALL_LATER
    if random.random() >= chance:
        return ""
    return "fuse" if aim.price else "rebuild"

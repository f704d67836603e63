"""The `improve` operator, which calls the strong mutations that are in their own slots."""

import random
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from time import perf_counter
from typing import Any

from deap import base

from deap_strip.local_search.parameters import TUNING
from deap_strip.model.problem import Problem
from deap_strip.operators.memetic.aims import aim_of
from deap_strip.operators.memetic.bursts import mut_align, mut_anneal, mut_fuse, mut_rebuild
from deap_strip.operators.memetic.found import Found, Step
from deap_strip.slicing.gene import Individual, clone
from deap_strip.slicing.layout import evaluate

Operator = Callable[[Individual], Any]

STEP_SLOTS = ("fuse", "rebuild", "anneal", "align")
_MOST_RESULTS = 16
# A small order gains more from annealing, so it is rebuilt only this share as often.
_SMALL_OPENING, _SMALL_LATER = 0.65, 0.3


def improve(
    individual: Individual, problem: Problem, *, slots: Mapping[str, Operator] | None = None
) -> Found:
    """Search from an individual toward its `aim`, and return the best that were met. It stays unchanged.

    At times it calls `fuse` or `rebuild`, and then always `anneal` and `align`, if the `slots` hold them.
    """
    slots = default_steps(problem) if slots is None else slots
    individuals, steps, moves = [clone(individual)], [], 0
    for slot in (_opening_slot(individual, problem), "anneal", "align"):
        if slot in slots:
            # What a burst met on its way is not worth another, but each plan needs its cuts aligned.
            count = len(individuals) if slot == "align" else 1
            start, results = perf_counter(), list(map(slots[slot], individuals[:count]))
            made = [each for result in results for each in result]
            individuals[:count] = made
            moves += sum(getattr(result, "moves", 0) for result in results)
            points = tuple(evaluate(each, problem.grid) for each in made)
            steps.append(Step(slot, perf_counter() - start, points))
    found = Found(individuals)
    found.moves, found.steps = moves, steps
    return found


def default_steps(problem: Problem) -> dict[str, Operator]:
    steps: dict[str, Operator] = {
        "fuse": partial(mut_fuse, problem=problem, keep=_MOST_RESULTS),
        "rebuild": partial(mut_rebuild, problem=problem, keep=_MOST_RESULTS),
        "anneal": partial(mut_anneal, problem=problem, keep=_MOST_RESULTS),
    }
    return steps if problem.grid.guillotine else steps | {"align": partial(mut_align, problem=problem)}


class StepSlots(Mapping[str, Operator]):
    """A toolbox's steps as they are at each call, so that `register` replaces one. It travels as a dict."""

    def __init__(self, toolbox: base.Toolbox) -> None:
        self._slots = vars(toolbox)

    def __getitem__(self, slot: str) -> Operator:
        return self._slots[slot]

    def __iter__(self) -> Iterator[str]:
        return (slot for slot in STEP_SLOTS if slot in self._slots)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def _opening_slot(individual: Individual, problem: Problem) -> str:
    aim = aim_of(individual)
    style = TUNING.shedding if aim.price else TUNING.shortening
    chance = 1 if aim.opening else style.rebuild_chance
    if TUNING.is_small(problem.piece_count, on_sheets=bool(problem.stock)):
        chance *= _SMALL_OPENING if aim.opening else _SMALL_LATER
    if random.random() >= chance:
        return ""
    return "fuse" if aim.price else "rebuild"

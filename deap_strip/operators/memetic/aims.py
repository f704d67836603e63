"""What the offspring of a generation work toward: the `aim` slot."""

import math
import random
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from deap_strip.engine.context import context
from deap_strip.errors import InputError, shorten
from deap_strip.genes.postfix.gene import Individual
from deap_strip.genes.postfix.layout import evaluate
from deap_strip.heuristics.kinds import Kinds
from deap_strip.model.focus import Focus
from deap_strip.model.front import is_least
from deap_strip.model.objectives import Point, cuts_column
from deap_strip.model.parameters import SearchParameters
from deap_strip.model.problem import Problem
from deap_strip.operators.memory import pattern_memory
from deap_strip.support.individuals import clone
from deap_strip.support.pareto import front_of

# The two ends of the front draw their prices from ranges this many times as high as low.
_END_RANGE = 8
# That a child prices the length of the cuts and not their number, where both are objectives.
_BY_LENGTH_CHANCE = 0.7
# The least length may stand for this many generations at no loss of effort, and keeps this share.
_GRACE = 5
_LEAST_SHORTENING = 0.25
_WHOLE_FRONT = Focus()


class Aim(NamedTuple):
    """What the bursts on one child work toward. The default saves material.

    Children with one `split_seed` each work on their `share` of the patterns, so that a crossover can join
    their gains.
    """

    price: float = 0.0  # What a cut is worth, in mean piece areas.
    opening: bool = False  # Rebuild as much as can be, before anything else.
    split_seed: int = 0
    share: int = 0
    shares: int = 1
    by_length: bool = False  # The price is for each mean side of a piece that the blade travels.


def aim_of(individual: Any) -> Aim:
    """Return the aim that an individual carries, or else the one that saves material."""
    aim = getattr(individual, "aim", None)
    if aim is not None and not isinstance(aim, Aim):
        raise InputError(f"a burst needs `individual.aim` to be an operators.Aim or None, not {shorten(aim)}")
    return aim or Aim()


def aim_bursts(
    offspring: list[Individual],
    pool: list[Individual],
    generation: int,
    problem: Problem,
    focus: Focus = _WHOLE_FRONT,
    *,
    measure: Callable[[Any], Point] | None = None,
) -> list[Individual]:
    """Aim half of the offspring at fewer cuts and the rest at less material, or all at the `focus`.

    For a gene other than the postfix one, `measure` gives an individual's material and cuts.
    """
    kinds = Kinds.of(problem)
    search = context()
    measure = measure or partial(evaluate, grid=problem.grid)
    points = [_material_and_cuts(each, measure, search.objectives) for each in pool]
    front = [points[index] for index in front_of(points)]
    opening = generation <= search.parameters.opening_generations
    shedding = _shedding(len(offspring), search.objectives)
    if shedding and not focus and _rests_from_shortening(front[0][0], generation, problem):
        offspring = offspring[:shedding] + [
            clone(offspring[index % shedding]) for index in range(shedding, len(offspring))
        ]
        shedding = len(offspring)
    # At the bound, only the cuts are left to improve.
    is_shortest = is_least(front[0][0], problem, search.bounds.sheets, search.bounds.length)
    least = search.parameters.least_price if is_shortest else 0.0
    for index, child in enumerate(offspring):
        point = _material_and_cuts(child, measure, search.objectives)
        if index < shedding:
            price = _price_near(point, front, kinds, search.parameters)
            aim = Aim(price, opening, by_length=_goes_by_length(search.objectives))
        elif (index - shedding) % 2 == 0:
            aim = Aim(least, opening, split_seed=random.getrandbits(32), shares=2)
        else:
            aim = aim._replace(share=1)
        price = _focused_price(child, point, aim.price, focus, kinds) if focus else aim.price
        child.aim = aim._replace(price=price)
    return offspring


def _rests_from_shortening(length: float, generation: int, problem: Problem) -> bool:
    """Draw whether all children shed cuts: the likelier, the longer a strip's least length has stood."""
    memory = pattern_memory()
    memory.shortest = min(memory.shortest, (length, generation))
    # On sheets, free area gathers for long before a sheet is saved. Free layouts also shorten late.
    if problem.stock or not problem.grid.guillotine:
        return False
    recency = (memory.shortest[1] + _GRACE) / (generation + 1)
    return recency < 1 and random.random() > max(_LEAST_SHORTENING, recency**2)


def _shedding(children: int, objectives: tuple[str, ...]) -> int:
    """Return how many of the children are to shed cuts."""
    if "material" not in objectives:
        return children
    return children // 2 if len(objectives) > 1 else 0


def _goes_by_length(objectives: tuple[str, ...]) -> bool:
    if "cut_length" not in objectives:
        return False
    return cuts_column(objectives) is None or random.random() < _BY_LENGTH_CHANCE


def _material_and_cuts(
    individual: Any, measure: Callable[[Any], Point], objectives: tuple[str, ...]
) -> Point:
    values = individual.fitness.values
    if values and "material" in objectives and "cuts" in objectives:
        return values[objectives.index("material")], values[objectives.index("cuts")]
    return measure(individual)


def _focused_price(child: Individual, point: Point, usual: float, focus: Focus, kinds: Kinds) -> float:
    """Return the user's own price, or one near the parent's, which selection tunes to the region's edge."""
    parameters = context().parameters
    (material, cuts) = point
    too_many = focus.most_cuts is not None and cuts > focus.most_cuts
    too_long = focus.most_length is not None and material > focus.most_length
    if focus.is_priced and not (too_many or too_long):
        ratio = (focus.cut_price or 0) / focus.material_price if focus.material_price else math.inf
        price = ratio * kinds.area_per_material / kinds.mean_area
        # Low prices are best served by saving material and shedding cuts by turns.
        price = max(price, parameters.least_price) if usual else price
    elif too_long and not too_many:
        return min(usual, parameters.least_price)
    else:
        inherited = aim_of(child).price or usual or parameters.least_price
        price = inherited * math.exp(random.gauss(0.7 if too_many else 0, 0.7))
    return min(price, parameters.most_price) if price >= parameters.least_price else 0


def _price_near(point: Point, front: list[Point], kinds: Kinds, parameters: SearchParameters) -> float:
    """Draw a price near the slope of the front at `point`, at which that plan is about the cheapest."""
    least = parameters.least_price
    most = parameters.most_price
    shorter = [other for other in front if other[0] < point[0] and other[1] > point[1]]
    longer = [other for other in front if other[0] > point[0] and other[1] < point[1]]
    if shorter and longer:
        before = random.choice(shorter[-3:])
        after = random.choice(longer[:3])
        slope = (after[0] - before[0]) / (before[1] - after[1]) * kinds.area_per_material / kinds.mean_area
        return min(max(slope * math.exp(random.gauss(0, 1)), least), most)
    low = max(least, most / _END_RANGE) if shorter else least
    high = min(most, least * _END_RANGE) if longer else most
    return low * (high / low) ** random.random()

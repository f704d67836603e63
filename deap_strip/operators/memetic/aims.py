"""What the offspring of a generation work toward, and what they hand on: the `aim` slot."""

import math
import random
from typing import NamedTuple

import numpy as np

from deap_strip.local_search.column_generation.table import Patterns
from deap_strip.local_search.kinds import Kinds
from deap_strip.local_search.parameters import TUNING, SearchParameters
from deap_strip.measures.indicators import Archive, Point
from deap_strip.model.focus import Focus
from deap_strip.model.front import is_least
from deap_strip.model.problem import Problem
from deap_strip.slicing.gene import Individual

# The two ends of the front draw their prices from ranges this many times as high as low.
_END_RANGE = 8
_WHOLE_FRONT = Focus()


class Aim(NamedTuple):
    """The default saves material."""

    price: float = 0.0  # What a cut is worth, in mean piece areas.
    opening: bool = False  # Rebuild as much as can be, before anything else.
    spent: int = 0  # The work of the steps before this one.
    # Bursts with one `split_seed` share out the patterns, so that a crossover can join their gains.
    split_seed: int = 0
    share: int = 0
    shares: int = 1


class Notes(NamedTuple):
    """What an individual's makers learnt."""

    own: Patterns | None = None  # Its patterns,
    pool: Patterns | None = None  # and others that are worth recombining.
    misses: float = 0  # Of the covering LP, since it last gained for this line of descent.
    promise: float = 0.0  # Of two plans on equal material, the higher is nearer to saving some.
    sheets_bound: int = 0


def aim_of(individual: Individual) -> Aim:
    return getattr(individual, "aim", None) or Aim()


def notes_of(individual: Individual) -> Notes:
    return getattr(individual, "notes", None) or Notes()


def aim_bursts(
    offspring: list[Individual],
    pool: list[Individual],
    generation: int,
    problem: Problem,
    focus: Focus = _WHOLE_FRONT,
) -> list[Individual]:
    """Aim half of the offspring at fewer cuts and the rest at less material, or all at the `focus`."""
    kinds, front, tuning = Kinds.of(problem), Archive(), TUNING
    front.update(pool)
    opening, shedding = generation <= tuning.opening_generations, len(offspring) // 2
    sheets_bound = max(notes_of(each).sheets_bound for each in pool)
    # At the bound, only the cuts are left to improve.
    least = tuning.least_price * is_least(front.points[0][0], problem, sheets_bound)
    for index, child in enumerate(offspring):
        point = child.fitness.values or random.choice(front.points)  # A user's operator may have cleared it.
        if index < shedding:
            aim = Aim(_price_near(point, front.points, kinds, tuning), opening)
        elif (index - shedding) % 2 == 0:
            aim = Aim(least, opening, split_seed=random.getrandbits(32), shares=2)
        else:
            aim = aim._replace(share=1)
        child.aim = (
            aim._replace(price=_focused_price(child, point, aim.price, focus, kinds)) if focus else aim
        )
    patterns = _pooled(pool, kinds)
    for child in offspring:
        child.notes = notes_of(child)._replace(pool=patterns, sheets_bound=sheets_bound)
    return offspring


def _focused_price(child: Individual, point: Point, usual: float, focus: Focus, kinds: Kinds) -> float:
    """Return the user's own price, or one near the parent's, which selection tunes to the region's edge."""
    tuning, (material, cuts) = TUNING, point
    too_many = focus.most_cuts is not None and cuts > focus.most_cuts
    too_long = focus.most_length is not None and material > focus.most_length
    if focus.is_priced and not (too_many or too_long):
        ratio = (focus.cut_price or 0) / focus.material_price if focus.material_price else math.inf
        price = ratio * kinds.area_per_material / kinds.mean_area
        # Low prices are best served by saving material and shedding cuts by turns.
        price = max(price, tuning.least_price) if usual else price
    elif too_long and not too_many:
        return min(usual, tuning.least_price)
    else:
        inherited = aim_of(child).price or usual or tuning.least_price
        price = inherited * math.exp(random.gauss(too_many * 0.7, 0.7))
    return min(price, tuning.most_price) if price >= tuning.least_price else 0


def _pooled(individuals: list[Individual], kinds: Kinds) -> Patterns | None:
    """Return the individuals' own patterns and then those that they hand on, the newest first."""
    notes = list(map(notes_of, individuals))
    pools = [each.own for each in notes if each.own] + list(
        {id(each.pool): each.pool for each in notes if each.pool}.values()
    )
    if not pools:
        return None
    patterns = sum(pools[1:], pools[0])
    firsts = np.sort(np.unique(patterns.identities(), return_index=True)[1])
    return patterns.pick(firsts[: TUNING.pooled_per_kind * (len(kinds.shapes) + 10)])


def _price_near(point: Point, front: list[Point], kinds: Kinds, tuning: SearchParameters) -> float:
    """Draw a price near the slope of the front at `point`, at which that plan is about the cheapest."""
    shorter = [other for other in front if other[0] < point[0] and other[1] > point[1]]
    longer = [other for other in front if other[0] > point[0] and other[1] < point[1]]
    if shorter and longer:
        before, after = random.choice(shorter[-3:]), random.choice(longer[:3])
        slope = (after[0] - before[0]) / (before[1] - after[1]) * kinds.area_per_material / kinds.mean_area
        return min(max(slope * math.exp(random.gauss(0, 1)), tuning.least_price), tuning.most_price)
    low = tuning.most_price / _END_RANGE if shorter else tuning.least_price
    high = tuning.least_price * _END_RANGE if longer else tuning.most_price
    return low * (high / low) ** random.random()

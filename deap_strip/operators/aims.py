"""What the bursts of a generation work toward: the `aim` slot."""

import math
import random
from typing import NamedTuple

from deap_strip.gene import Individual
from deap_strip.measures.indicators import Archive, Point
from deap_strip.operators.grouping import splice
from deap_strip.problem import Grid, Problem
from deap_strip.search.bands import Bands, decode, encode
from deap_strip.search.parameters import TUNING, SearchParameters

# The two ends of the front draw their prices from ranges this many times as high as low.
_END_RANGE = 8


class Aim(NamedTuple):
    """The default shortens the pattern."""

    price: float = 0.0  # What a cut is worth, in mean piece areas.
    opening: bool = False  # Rebuild as much as can be, before anything else.
    any_length: bool = False  # Take any length for one cut fewer.
    # Bursts with one `split_seed` split the bands among them, so that their gains can be spliced together.
    split_seed: int = 0
    share: int = 0
    shares: int = 1


def aim_bursts(
    offspring: list[Individual],
    pool: list[Individual],
    generation: int,
    problem: Problem,
    tuning: SearchParameters = TUNING,
) -> list[Individual]:
    """Aim the offspring at fewer cuts, and add as many that shorten the best of the `pool`, spliced."""
    grid, shares = problem.grid, len(offspring)
    opening = generation <= tuning.opening_generations
    shortest, *others = sorted(pool, key=lambda individual: individual.fitness.values)[: shares + 1]
    bands = Bands.of(encode(shortest, grid), grid)
    for other in others:
        bands = splice(bands, Bands.of(encode(other, grid), grid), shortest=True)
    code, split_seed = bands.code(), random.getrandbits(32)
    # At the bound, only its cuts are left to improve.
    price = tuning.least_price * (shortest.fitness.values[0] <= problem.length_bound)
    elites = [decode(code, type(shortest)) for _ in range(shares)]
    for share, elite in enumerate(elites):
        elite.aim = Aim(price, opening, split_seed=split_seed, share=share, shares=shares)
    front = Archive()
    front.update(pool)
    for child in offspring:
        point = child.fitness.values or random.choice(front.points)  # A user's operator may have cleared it.
        any_length = point[1] <= front.points[-1][1] and random.random() < tuning.any_length_chance
        child.aim = Aim(_price_near(point, front.points, grid, tuning), opening, any_length)
    return offspring + elites  # The slower bursts first, which evens out the workers.


def _price_near(point: Point, front: list[Point], grid: Grid, tuning: SearchParameters) -> float:
    """Draw a price near the slope of the front at `point`, at which that plan is about the cheapest."""
    shorter = [other for other in front if other[0] < point[0] and other[1] > point[1]]
    longer = [other for other in front if other[0] > point[0] and other[1] < point[1]]
    if shorter and longer:
        before, after = random.choice(shorter[-3:]), random.choice(longer[:3])
        slope = (after[0] - before[0]) / (before[1] - after[1]) * grid.scale * grid.width / grid.mean_area()
        return min(
            max(slope * math.exp(random.gauss(0, tuning.price_noise)), tuning.least_price), tuning.most_price
        )
    low = tuning.most_price / _END_RANGE if shorter else tuning.least_price
    high = tuning.least_price * _END_RANGE if longer else tuning.most_price
    return low * (high / low) ** random.random()

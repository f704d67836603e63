"""What one annealing run works toward."""

from typing import NamedTuple

import numpy as np

from deap_strip.compiled import kernel


class Goal(NamedTuple):
    """Sizes are on the grid, and costs are areas."""

    width: int  # The widest that the pattern may be.
    full_width: int  # A pattern narrower than this needs a cut along its side.
    limit: int  # The longest that the pattern may be.
    floor: int  # No complete pattern is shorter.
    moves: int
    piece_area: float  # The mean, which sets the scale of the temperature.
    price: float  # The area of strip that one cut is worth.
    cut_weight: float  # What a waste cut adds to the energy,
    place_weight: float  # and to the score of a place.
    length_weight: float  # What a step of length adds to the energy. At 0, each success lowers the limit.
    keep_chance: float
    pair_chance: float
    hot: float
    cold: float


@kernel
def chance(probability: float) -> bool:
    return np.random.random() < probability


@kernel
def below(count: int) -> int:
    """Draw a whole number from 0 up to `count`, exclusive."""
    return int(np.random.random() * count)

"""What one annealing run works toward."""

from typing import NamedTuple

from deap_strip.problem import Grid
from deap_strip.search.bands import Bands
from deap_strip.search.burst import Burst

# The last plans of a small front can be nearly twice as long as the first.
_MOST_STRETCH = 1.5
# Between patterns of one length, this price prefers the one with fewer cuts.
_TIE_PRICE = 1e-3


class Goal(NamedTuple):
    """Sizes are on the grid, and costs are areas."""

    width: int  # The widest that the pattern may be.
    full_width: int  # A pattern narrower than this needs a cut along its side.
    limit: int  # The longest that the pattern may be.
    floor: int  # No complete pattern is shorter.
    work: int  # When to stop.
    price: float  # What a cut is worth when two complete patterns are compared.
    cut_weight: float  # What a waste cut adds to the energy.
    length_weight: float  # What a step of length adds. At 0, each success lowers the limit instead.
    cut_score: float  # What those two add to the score of a place.
    length_score: float
    keep_chance: float
    pair_chance: float
    temperature: float  # At the start.


def make_goal(
    window: Bands,
    blocks: int,
    grid: Grid,
    work: int,
    burst: Burst,
    *,
    may_grow: bool,
    any_length: bool = False,
) -> Goal:
    """Aim at a shorter window, at a cheaper one if it `may_grow`, or at fewer cuts at `any_length`."""
    tuning, style, width = burst.tuning, burst.style, grid.width + grid.tolerance
    length, area = window.length, float(window.table["area"].sum())
    # Both the pieces and the blocks that they are grouped in set the scale of a good move.
    unit = area / (blocks * window.pieces) ** 0.5
    price = area if any_length else burst.price
    most_stretch = (
        _MOST_STRETCH * length
        if any_length
        else tuning.growth_share * length + tuning.growth_cuts * price / width
    )
    stretch = burst.rng.random() * most_stretch
    charge = min(style.length_charge, tuning.most_cut_weight * unit / price) if price else style.length_charge
    return Goal(
        width=width,
        full_width=0 if grid.trim and window.pieces == len(grid.sizes) else grid.width - grid.tolerance,
        limit=length + int(stretch) if may_grow else length - 1 - grid.tolerance,
        floor=int(area / width * (1 - 1e-12)) + 1,
        work=work,
        price=price or _TIE_PRICE * unit,
        cut_weight=charge * price or tuning.base_price * unit,
        length_weight=charge * width * may_grow,
        cut_score=max(price, tuning.base_score * unit),
        length_score=style.length_score * width * may_grow,
        keep_chance=style.keep_chance,
        pair_chance=style.pair_chance,
        temperature=style.temperature * unit,
    )

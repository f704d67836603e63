"""Rebuilding many bands from nothing, one tight band after another, the hardest pieces first."""

from typing import Any

import numpy as np

from deap_strip.gene import H
from deap_strip.problem import ALONG, Grid
from deap_strip.search.building.pilot import build_band, new_supply
from deap_strip.search.building.pool import Kinds, Terms, expand, in_stock, make_pool
from deap_strip.search.burst import Burst
from deap_strip.support.arrays import Ints

# The work of the Python around a band or a pool, and how many looks at a block make one unit.
_BAND_WORK, _POOL_WORK, _LOOKS_FOR_A_UNIT = 10_000, 20_000, 4


def rebuild(grid: Grid, burst: Burst) -> Ints:
    """Return a code for all the pieces of a grid."""
    tuning, described = burst.tuning, np.column_stack([grid.sizes, grid.turns])
    rows, kind_of, stock = np.unique(described, axis=0, return_inverse=True, return_counts=True)
    sizes, areas, mean_area = rows[:, :2], rows[:, :2].prod(axis=1, dtype=float), grid.mean_area()
    sides = np.sqrt(areas)
    hardness = sides * (sizes.max(axis=1) / sides) ** tuning.long_side_power / mean_area**0.5
    kinds = Kinds(sizes, rows[:, 2], areas * (1 + tuning.hard_bonus * np.log(hardness)), stock)
    price = burst.price or tuning.base_price * mean_area / 4
    usual_loss = tuning.usual_loss + tuning.usual_cuts * price / mean_area
    terms = Terms(grid.width + grid.tolerance, grid.tolerance, price, mean_area**0.5, usual_loss)

    tokens: list[int] = []
    stale_at = len(grid.sizes)
    while left := int(stock.sum()):
        if left <= stale_at:
            pool, stale_at = make_pool(kinds, terms, tuning, burst.rng), int(left * tuning.stale_share)
            burst.spend(_POOL_WORK + 30 * len(pool))
        pool = in_stock(pool, stock)
        tokens += expand(pool, _next_band(pool, stock, hardness, terms, burst)) + [H] * bool(tokens)

    # Deal out each kind's pieces to its places.
    code = np.array(tokens)
    places = np.flatnonzero(code >= 0)
    places = places[np.argsort(code[places] >> 1, kind="stable")]
    code[places] = 2 * np.argsort(kind_of.ravel(), kind="stable") + (code[places] & 1)
    return code


def _next_band(blocks: Any, stock: Ints, hardness: Any, terms: Terms, burst: Burst) -> Ints:
    tuning, supply, singles = burst.tuning, new_supply(blocks, stock), np.flatnonzero(blocks["count"] == 1)
    noise = 1 + tuning.opener_noise * burst.rng.random((tuning.trials, len(singles)))
    kinds, lengths = blocks["code"][singles, 0] >> 1, blocks["extent"][singles, ALONG]
    # A long band holds many pieces, which no window can work on. So a long opener lies down if it may.
    shortest = np.full(len(stock), lengths.max())
    np.minimum.at(shortest, kinds, lengths)
    fitting = lengths <= np.maximum(shortest[kinds], tuning.band_pieces * terms.typical**2 / terms.width)
    openers = singles[(hardness[kinds] * fitting * noise).argmax(axis=1)]
    band = build_band(supply, openers, terms, tuning.record, burst.seed())
    looks, candidates = supply.counts.tolist()
    burst.spend(_BAND_WORK + 10 * len(blocks) + looks // _LOOKS_FOR_A_UNIT, candidates)
    return band

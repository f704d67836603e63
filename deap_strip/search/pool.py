"""A pool of candidate blocks for building bands: pieces, and tight joins of a few of them.

Equal pieces are one *kind*. Blocks overlap, since a kind is in many; the stock says how many are left.
"""

from typing import Any, NamedTuple

import numpy as np

from deap_strip.gene import H
from deap_strip.problem import ACROSS, ALONG, EITHER_WAY, Bits, Ints
from deap_strip.search.parameters import SearchParameters

MOST_MEMBERS = 8

BLOCK = np.dtype(
    [
        ("extent", np.int64, 2),
        ("worth", np.float64),  # Of its pieces, less the price of the waste cuts inside.
        ("loss", np.float64),  # The area that is not pieces, plus that price.
        ("count", np.int32),
        ("token", np.int32),  # 2 × kind + rotation bit, or an operator.
        ("first", np.int32),
        ("second", np.int32),
        ("members", np.int32, MOST_MEMBERS),
    ]
)


class Kinds(NamedTuple):
    sizes: Ints
    turns: Bits
    worths: Any  # The area, raised for pieces that are hard to place late.
    stock: Ints


class Terms(NamedTuple):
    """What one rebuild works with. Sizes are on the grid, and costs are areas."""

    width: int
    tolerance: int
    price: float
    typical: float  # The side of a piece of mean area.
    usual_loss: float  # The share of a large gap that is expected to be lost.


def make_pool(kinds: Kinds, terms: Terms, tuning: SearchParameters, rng: np.random.Generator) -> Any:
    """Return the blocks, each in one orientation, with every join after its two parts."""
    tokens = np.flatnonzero(np.repeat(kinds.stock > 0, 2))
    kind, bit = tokens >> 1, tokens & 1
    pool = np.zeros(len(tokens), BLOCK)
    pool["extent"] = np.stack([kinds.sizes[kind, bit], kinds.sizes[kind, 1 - bit]], axis=1)
    pool["worth"], pool["count"], pool["token"], pool["members"][:, 0] = kinds.worths[kind], 1, tokens, kind
    square = (bit == 1) & (kinds.turns[kind] == EITHER_WAY) & (kinds.sizes[kind, 0] == kinds.sizes[kind, 1])
    pool = pool[((kinds.turns[kind] == EITHER_WAY) | (kinds.turns[kind] == bit)) & ~square]
    pool = pool[pool["extent"][:, ACROSS] <= terms.width]
    # Sums of random marks tell blocks with the same members apart from the rest.
    marks = rng.integers(2**58, size=len(kinds.stock))[pool["token"] >> 1]
    for _ in range(tuning.join_rounds):
        joins, join_marks = _tight_joins(pool, marks, kinds.stock, terms, tuning, rng)
        pool, marks = np.concatenate([pool, joins]), np.concatenate([marks, join_marks])
    return pool


def expand(pool: Any, code: list[int]) -> list[int]:
    """Replace the blocks in a postfix list by their kinds' tokens and their operators."""
    tokens, firsts, seconds = pool["token"], pool["first"], pool["second"]
    backwards, pending = [], list(code)
    while pending:
        block = pending.pop()
        backwards.append(int(tokens[block]) if block >= 0 else block)
        if block >= 0 and tokens[block] < 0:
            pending += [firsts[block], seconds[block]]
    return backwards[::-1]


def _tight_joins(
    pool: Any, marks: Ints, stock: Ints, terms: Terms, tuning: SearchParameters, rng: np.random.Generator
) -> tuple[Any, Ints]:
    """Join each block to those with the nearest edges, and return the new joins that lose the least."""
    sides, losses, counts = pool["extent"].T.copy(), pool["loss"].copy(), pool["count"].copy()
    reach = max(tuning.join_neighbours, min(len(pool), 2 * tuning.pool_size // len(pool)))
    shuffled = rng.permutation(len(pool))
    orders = np.array(
        [shuffled[np.argsort(sides[1 - axis, shuffled], kind="stable")] for axis in (ALONG, ACROSS)]
    )
    axis, rank, step = np.indices((2, len(pool), reach)).reshape(3, -1)
    first, second = orders[axis, rank], orders[axis, np.minimum(rank + step, len(pool) - 1)]
    total, shared = sides[axis, first] + sides[axis, second], sides[1 - axis, second]
    gap = shared - sides[1 - axis, first]
    prices = terms.price * (gap > terms.tolerance)
    loss = losses[first] + losses[second] + gap * sides[axis, first].astype(float) + prices
    share = loss / total / shared
    length, width = np.where(axis == ALONG, total, shared), np.where(axis == ALONG, shared, total)
    usable = (
        (share <= tuning.join_loss)
        & (width <= terms.width)
        & (counts[first] + counts[second] <= MOST_MEMBERS)
    )
    usable &= (axis == ACROSS) | (length <= tuning.join_sides * terms.typical)
    chosen = np.flatnonzero(usable)

    join_marks = marks[first] + marks[second]
    keys = np.concatenate(
        [marks + sides[ALONG] * 1_000_003 + sides[ACROSS], (join_marks + length * 1_000_003 + width)[chosen]]
    )
    fresh = np.unique(keys, return_index=True)[1]
    chosen = chosen[fresh[fresh >= len(pool)] - len(pool)]
    chosen = chosen[np.argsort(share[chosen], kind="stable")[: tuning.pool_size]]

    first, second = first[chosen], second[chosen]
    joins = np.zeros(len(chosen), BLOCK)
    joins["extent"] = np.stack([length[chosen], width[chosen]], axis=1)
    joins["worth"] = pool["worth"][first] + pool["worth"][second] - prices[chosen]
    joins["loss"], joins["count"] = loss[chosen], counts[first] + counts[second]
    joins["token"], joins["first"], joins["second"] = H - axis[chosen], first, second
    places = np.arange(MOST_MEMBERS) - counts[first, None]
    theirs = np.take_along_axis(pool["members"][second], np.maximum(places, 0), axis=1)
    joins["members"] = np.where(places < 0, pool["members"][first], theirs)
    return joins, join_marks[chosen]

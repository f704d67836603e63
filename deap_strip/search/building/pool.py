"""A pool of candidate blocks for building bands: pieces, and pairs whose edges nearly agree.

Equal pieces are one *kind*. Blocks overlap, since a kind is in many; the stock says how many are left.
"""

from typing import Any, NamedTuple

import numpy as np

from deap_strip.gene import H
from deap_strip.problem import ACROSS, ALONG, EITHER_WAY
from deap_strip.search.parameters import SearchParameters
from deap_strip.support.arrays import Bits, Ints

BLOCK = np.dtype(
    [
        ("extent", np.int64, 2),
        ("worth", np.float64),  # Of its pieces, less the price of a waste cut inside.
        ("count", np.int32),  # Of its pieces.
        ("code", np.int32, 3),  # With 2 × kind + rotation bit for a piece. A lone piece is there three times.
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
    """Return the blocks, each in one orientation, the worthiest first."""
    tokens = rng.permutation(np.flatnonzero(np.repeat(kinds.stock > 0, 2)))
    kind, bit = tokens >> 1, tokens & 1
    pieces = np.zeros(len(tokens), BLOCK)
    pieces["extent"] = np.stack([kinds.sizes[kind, bit], kinds.sizes[kind, 1 - bit]], axis=1)
    pieces["worth"], pieces["count"], pieces["code"] = kinds.worths[kind], 1, tokens[:, None]
    free = (kinds.turns[kind] == EITHER_WAY) & ((bit == 0) | (kinds.sizes[kind, 0] != kinds.sizes[kind, 1]))
    pieces = pieces[(free | (kinds.turns[kind] == bit)) & (pieces["extent"][:, ACROSS] <= terms.width)]
    pool = np.concatenate([pieces, _tight_pairs(pieces, kinds.stock, terms, tuning)])
    return pool[np.argsort(-pool["worth"], kind="stable")]


def in_stock(pool: Any, stock: Ints) -> Any:
    """Return the blocks whose kinds have not run out."""
    return pool[(stock[pool["code"][:, :2] >> 1] > 0).all(axis=1)]


def expand(pool: Any, band: Ints) -> list[int]:
    """Replace the blocks in a postfix list by their codes."""
    tokens: list[int] = []
    for block in band.tolist():
        tokens += [block] if block < 0 else pool["code"][block, : 2 * pool["count"][block] - 1].tolist()
    return tokens


def _tight_pairs(pieces: Any, stock: Ints, terms: Terms, tuning: SearchParameters) -> Any:
    """Join each piece to its like and to those with the next longer edges. Return those that lose least."""
    sides, tokens = pieces["extent"].T.copy(), pieces["code"][:, 0]
    reach = min(len(pieces), max(2, 2 * tuning.pool_size // len(pieces)))
    orders = np.argsort(sides[::-1], axis=1, kind="stable")
    axis, rank, step = np.indices((2, len(pieces), reach)).reshape(3, -1)
    first, second = orders[axis, rank], orders[axis, np.minimum(rank + step, len(pieces) - 1)]
    total, shared = sides[axis, first] + sides[axis, second], sides[1 - axis, second]
    gap = shared - sides[1 - axis, first]
    prices = terms.price * (gap > terms.tolerance)
    loss = (gap * sides[axis, first].astype(float) + prices) / total / shared
    usable = (rank + step < len(pieces)) & (loss <= tuning.pair_loss)
    usable &= total <= np.where(axis == ALONG, tuning.pair_sides * terms.typical, terms.width)
    usable &= (tokens[first] >> 1 != tokens[second] >> 1) | (stock[tokens[first] >> 1] > 1)
    chosen = np.flatnonzero(usable)
    chosen = chosen[np.argsort(loss[chosen], kind="stable")[: tuning.pool_size]]

    axis, first, second = axis[chosen], first[chosen], second[chosen]
    pairs, rows = np.zeros(len(chosen), BLOCK), np.arange(len(chosen))
    pairs["extent"][rows, axis], pairs["extent"][rows, 1 - axis] = total[chosen], shared[chosen]
    pairs["worth"] = pieces["worth"][first] + pieces["worth"][second] - prices[chosen]
    pairs["count"], pairs["code"] = 2, np.stack([tokens[first], tokens[second], H - axis], axis=1)
    return pairs

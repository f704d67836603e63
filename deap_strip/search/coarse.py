"""A coarse view of a pattern, in which well-made blocks count as single pieces.

Annealing a few dozen of these moves hundreds of pieces, and cannot spoil what is inside the blocks.
"""

import heapq
from typing import NamedTuple

import numpy as np

from deap_strip.gene import H
from deap_strip.geometry.placement import lay_out
from deap_strip.problem import ACROSS, ALONG, EITHER_WAY, Grid
from deap_strip.search.burst import Burst
from deap_strip.support.arrays import Ints


class Coarse(NamedTuple):
    """Blocks as the pieces of a grid, with each one's own code."""

    grid: Grid
    parts: list[Ints]

    def refine(self, code: Ints) -> Ints:
        """Turn a code of these blocks into one of their pieces."""
        # Flipping every token's last bit rotates a block.
        return np.concatenate(
            [self.parts[token >> 1] ^ (token & 1) if token >= 0 else [token] for token in code.tolist()]
        )


def coarsen(code: Ints, count: int, grid: Grid, price: float, burst: Burst) -> tuple[Ints, Coarse]:
    """Open a pattern from the top into at most `count` blocks, first where it loses the most.

    Return the pattern as a code of those blocks, and the blocks.
    """
    is_piece = code >= 0
    pieces, bits = code[is_piece] >> 1, (code[is_piece] & 1).astype(np.uint8)
    _, extents, firsts = lay_out(np.where(is_piece, np.cumsum(is_piece) - 1, code), bits, grid.sizes[pieces])
    joins = np.flatnonzero(~is_piece)
    side = 1 - (H - code[joins])
    uneven = np.abs(extents[firsts[joins], side] - extents[joins - 1, side]) > grid.tolerance
    areas = extents[:, ALONG] * extents[:, ACROSS].astype(float)
    own_losses, locks = np.zeros(len(code)), np.zeros(len(code), int)
    own_losses[joins] = areas[joins] - areas[firsts[joins]] - areas[joins - 1] + price * uneven
    locks[is_piece] = grid.turns[pieces] != EITHER_WAY
    # Running sums over the code give a block's totals, since a block is one span of it.
    losses, locked = np.cumsum(np.append(0, own_losses)), np.cumsum(np.append(0, locks))
    noise = burst.rng.exponential(size=len(code))

    heap, opened = [(0.0, 0, len(code) - 1)], []
    while len(heap) < count and heap[0][1] < heap[0][2]:
        _, start, end = heapq.heappop(heap)
        opened.append(end)
        for first, last in ((start, int(firsts[end])), (int(firsts[end]) + 1, end - 1)):
            loss = max(losses[last + 1] - losses[first], 0) + burst.tuning.solid_share * areas[last]
            heapq.heappush(heap, (-loss * noise[last] if first < last else 1.0, first, last))  # Pieces last.
    starts, ends = np.array([block[1:] for block in heap]).T
    tokens = np.concatenate([2 * np.arange(len(heap)), code[opened]])
    turns = np.where(locked[ends + 1] > locked[starts], 0, EITHER_WAY).astype(np.uint8)
    coarse = Coarse(
        grid._replace(sizes=extents[ends], turns=turns), [code[start : end + 1] for _, start, end in heap]
    )
    return tokens[np.argsort(np.concatenate([ends, opened]))], coarse

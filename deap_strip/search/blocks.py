"""Blocks under construction: pieces, and joins of two blocks that may each be turned."""

from typing import NamedTuple

import numpy as np

from deap_strip.compiled import compiled, kernel
from deap_strip.gene import H
from deap_strip.problem import EITHER_WAY, Bits, Grid, Ints


class Blocks(NamedTuple):
    """Pieces come first, then joins. A *placement* is 2 × block + 1 if it is turned."""

    extents: Ints
    turns: Bits  # As in `Grid.turns`.
    joins: Ints  # For a join: its axis and its two placements.
    used: Ints  # `used[0]` is the number of blocks so far.


def new_blocks(grid: Grid) -> Blocks:
    extents = np.concatenate([grid.sizes, np.zeros_like(grid.sizes)])
    turns = np.concatenate([grid.turns, np.zeros_like(grid.turns)])
    return Blocks(extents, turns, np.zeros((len(extents), 3), np.int64), np.array([len(grid.sizes)]))


@kernel
def extent(blocks: Blocks, placement: int, axis: int) -> int:
    return blocks.extents[placement >> 1, axis ^ (placement & 1)]


@kernel
def allowed(blocks: Blocks, placement: int) -> bool:
    return blocks.turns[placement >> 1] == EITHER_WAY or blocks.turns[placement >> 1] == placement & 1


@kernel
def combine(blocks: Blocks, first: int, second: int, axis: int) -> int:
    """Join two placements, and return the new block's."""
    block = blocks.used[0]
    blocks.used[0] += 1
    blocks.extents[block, axis] = extent(blocks, first, axis) + extent(blocks, second, axis)
    blocks.extents[block, 1 - axis] = max(extent(blocks, first, 1 - axis), extent(blocks, second, 1 - axis))
    blocks.turns[block] = EITHER_WAY if allowed(blocks, first ^ 1) and allowed(blocks, second ^ 1) else 0
    blocks.joins[block, 0], blocks.joins[block, 1], blocks.joins[block, 2] = axis, first, second
    return 2 * block


@compiled
def flatten(blocks: Blocks, root: int) -> Ints:
    """Return the code of a placement that holds every piece."""
    pieces = len(blocks.turns) // 2
    code, stack = np.zeros(2 * pieces - 1, np.int64), np.zeros(pieces + 1, np.int64)
    stack[0], top = root, 1
    for position in range(len(code) - 1, -1, -1):
        top -= 1
        block, turned = stack[top] >> 1, stack[top] & 1
        if block < pieces:
            code[position] = stack[top]
            continue
        code[position] = H - (blocks.joins[block, 0] ^ turned)
        stack[top], stack[top + 1] = blocks.joins[block, 1] ^ turned, blocks.joins[block, 2] ^ turned
        top += 2
    return code

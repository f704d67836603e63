"""Blocks under construction: pieces, and joins of two blocks that may each be turned."""

from typing import NamedTuple

import numpy as np

from deap_strip.gene import H
from deap_strip.problem import ACROSS, ALONG, EITHER_WAY
from deap_strip.support.arrays import Bits, Ints
from deap_strip.support.compiled import compiled, kernel


class Blocks(NamedTuple):
    """Pieces come first, then joins. A *placement* is 2 × block + 1 if it is turned."""

    pieces: int
    extents: Ints
    turns: Bits  # As in `Grid.turns`.
    joins: Ints  # For a join: its axis and its two placements.
    spare: Ints  # A stack of unused blocks from index 1. `spare[0]` is how many.


def new_blocks(sizes: Ints, turns: Bits) -> Blocks:
    """Make room for the joins of two patterns, so that one can be tried while the other is kept."""
    count = len(sizes)
    spare = np.append(2 * count, np.arange(3 * count - 1, count - 1, -1))
    return Blocks(count, np.tile(sizes, (3, 1)), np.tile(turns, 3), np.zeros((3 * count, 3), np.int64), spare)


@kernel
def extent(blocks: Blocks, placement: int, axis: int) -> int:
    return blocks.extents[placement >> 1, axis ^ (placement & 1)]


@kernel
def allowed(blocks: Blocks, placement: int) -> bool:
    return blocks.turns[placement >> 1] == EITHER_WAY or blocks.turns[placement >> 1] == placement & 1


@kernel
def joining_axis(blocks: Blocks, first: int, second: int, longest: int, width: int) -> int:
    """Return an axis on which the edges across two placements can meet in a block that fits, or -1.

    For ACROSS, both must be turned first.
    """
    shared = max(extent(blocks, first, ACROSS), extent(blocks, second, ACROSS))
    total = extent(blocks, first, ALONG) + extent(blocks, second, ALONG)
    if allowed(blocks, first ^ 1) and allowed(blocks, second ^ 1) and total <= width and shared <= longest:
        return ACROSS
    if allowed(blocks, first) and allowed(blocks, second) and shared <= width and total <= longest:
        return ALONG
    return -1


@kernel
def combine(blocks: Blocks, first: int, second: int, axis: int) -> int:
    """Join two placements, and return the new block's."""
    block = blocks.spare[blocks.spare[0]]
    blocks.spare[0] -= 1
    blocks.extents[block, axis] = extent(blocks, first, axis) + extent(blocks, second, axis)
    blocks.extents[block, 1 - axis] = max(extent(blocks, first, 1 - axis), extent(blocks, second, 1 - axis))
    blocks.turns[block] = EITHER_WAY if allowed(blocks, first ^ 1) and allowed(blocks, second ^ 1) else 0
    blocks.joins[block, 0], blocks.joins[block, 1], blocks.joins[block, 2] = axis, first, second
    return 2 * block


@compiled
def flatten(blocks: Blocks, root: int) -> Ints:
    """Return the code of a placement."""
    code, stack = np.zeros(2 * blocks.pieces, np.int64), np.zeros(blocks.pieces + 1, np.int64)
    stack[0], top, position = root, 1, len(code)
    while top:
        top, position = top - 1, position - 1
        block, turned = stack[top] >> 1, stack[top] & 1
        if block < blocks.pieces:
            code[position] = stack[top]
            continue
        code[position] = H - (blocks.joins[block, 0] ^ turned)
        stack[top], stack[top + 1] = blocks.joins[block, 1] ^ turned, blocks.joins[block, 2] ^ turned
        top += 2
    return code[position:]

"""Best-fit bands: open a band with the longest block, and fill each gap with the longest that fits."""

import numpy as np

from deap_strip.problem import ACROSS, ALONG, EITHER_WAY, Grid
from deap_strip.search.building.blocks import Blocks, combine, extent
from deap_strip.support.arrays import Ints
from deap_strip.support.compiled import compiled, kernel
from deap_strip.support.limits import MAX_GRID_LENGTH


def fill_bands(
    blocks: Blocks, unplaced: Ints, grid: Grid, rng: np.random.Generator, *, standing: bool, noise: float
) -> int:
    """Pack the unplaced blocks in O(n log n), and return the placement of the whole pattern.

    Bands open with a block's long side along the strip if `standing`, else with its short side.
    """
    width = grid.width + grid.tolerance
    placements = np.stack([2 * unplaced, 2 * unplaced + 1], axis=1).ravel()
    turns, bits = blocks.turns[placements >> 1], placements & 1
    lengths, widths = blocks.extents[placements >> 1, bits], blocks.extents[placements >> 1, 1 - bits]
    usable = ((turns == EITHER_WAY) | (turns == bits)) & (widths <= width)
    order = np.lexsort((-widths, -lengths))
    order = order[usable[order]]

    # Of a block's two placements, the one that it prefers for opening a band.
    preference = np.where(usable, lengths if standing else -lengths, -MAX_GRID_LENGTH).reshape(-1, 2)
    openers = 2 * np.arange(len(unplaced)) + preference.argmax(axis=1)
    openers = openers[np.argsort(-lengths[openers] * (1 + noise * rng.random(len(unplaced))), kind="stable")]
    return _fill(blocks, placements[order], -lengths[order], placements[openers], width)


@compiled
def _fill(blocks: Blocks, placements: Ints, negated_lengths: Ints, openers: Ints, width: int) -> int:
    leaves = 1
    while leaves <= len(placements):
        leaves *= 2
    narrowest = np.zeros(2 * leaves, np.int64)  # A tournament tree over the placements that are left.
    for node in range(2 * leaves):
        narrowest[node] = MAX_GRID_LENGTH
    ranks = np.zeros(2 * len(blocks.turns), np.int64)  # Each placement's leaf, or 0.
    for rank, placement in enumerate(placements):
        ranks[placement] = leaves + rank
        _update(narrowest, leaves + rank, extent(blocks, placement, ACROSS))

    # For each placed block: its placement, the block that it follows, and the axis on which it does.
    placed = np.zeros((len(openers), 3), np.int64)
    gaps = np.zeros((len(openers) + 2, 4), np.int64)
    pattern = -1
    for opener in openers:
        if not ranks[opener]:
            continue
        count, top = 0, 1
        gaps[0, 0], gaps[0, 1] = extent(blocks, opener, ALONG), width
        while top:
            top -= 1
            length, room = gaps[top, 0], gaps[top, 1]
            placement = opener
            if count:
                rank = _first_within(narrowest, leaves + _first_from(negated_lengths, -length), room)
                if not rank:
                    continue
                placement = placements[rank - leaves]
            for way in range(2):
                _update(narrowest, ranks[placement ^ way], MAX_GRID_LENGTH)
                ranks[placement ^ way] = 0
            placed[count, 0], placed[count, 1], placed[count, 2] = placement, gaps[top, 2], gaps[top, 3]
            along, across = extent(blocks, placement, ALONG), extent(blocks, placement, ACROSS)
            gaps[top, 0], gaps[top, 1], gaps[top, 2], gaps[top, 3] = length - along, across, count, ALONG
            top += 1
            gaps[top, 0], gaps[top, 1], gaps[top, 2], gaps[top, 3] = length, room - across, count, ACROSS
            top += 1
            count += 1
        # Backwards, each block is complete when its turn comes, and joins along before it joins across.
        for index in range(count - 1, 0, -1):
            leader = placed[index, 1]
            placed[leader, 0] = combine(blocks, placed[leader, 0], placed[index, 0], placed[index, 2])
        pattern = placed[0, 0] if pattern < 0 else combine(blocks, pattern, placed[0, 0], ALONG)
    return pattern


@kernel
def _update(narrowest: Ints, leaf: int, width: int) -> None:
    narrowest[leaf] = width
    while leaf > 1:
        leaf //= 2
        narrowest[leaf] = min(narrowest[2 * leaf], narrowest[2 * leaf + 1])


@kernel
def _first_from(values: Ints, least: int) -> int:
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if values[middle] < least else (low, middle)
    return low


@kernel
def _first_within(narrowest: Ints, node: int, width: int) -> int:
    """Return the first leaf from `node` on that is no wider than `width`, or 0."""
    while narrowest[node] > width:
        while node & 1:
            node //= 2
        if not node:
            return 0
        node += 1
    while 2 * node < len(narrowest):
        node = 2 * node + (narrowest[2 * node] > width)
    return node

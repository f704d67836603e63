"""The first half of a move: take blocks out of the pattern.

Each function takes `unplaced`, a list of unplaced blocks, with its length, and returns the new length.
"""

from typing import Any

from deap_strip.gene import H
from deap_strip.problem import ALONG
from deap_strip.search.burst import below, chance
from deap_strip.search.moves.goal import Goal
from deap_strip.search.moves.tree import STRIP, Tree, detach, join, split, turn
from deap_strip.support.arrays import Ints
from deap_strip.support.compiled import kernel


@kernel
def ruin(tree: Tree, unplaced: Ints, count: int, goal: Goal, tuning: Any) -> int:
    """Remove a few pieces and small subtrees, some of them near each other."""
    nodes = tree.nodes
    quota = 1 + below(tuning.most_removed)
    neighbour = STRIP
    while quota > 0 and nodes[STRIP].first != STRIP:
        region = nodes[STRIP].first
        if neighbour != STRIP and chance(tuning.near_chance):
            region = neighbour
            while nodes[region].parent != STRIP and chance(0.5):
                region = nodes[region].parent
        block = _random_piece(tree, region)
        while nodes[block].parent != STRIP and nodes[nodes[block].parent].pieces <= quota:
            if not chance(tuning.climb_chance):
                break
            block = nodes[block].parent
        quota -= nodes[block].pieces
        neighbour = detach(tree, block)
        count = _break_up(tree, block, unplaced, count, goal.keep_chance)
    return count


@kernel
def evict(tree: Tree, unplaced: Ints, count: int, limit: int) -> int:
    """Remove pieces that make the pattern too long, until it is within `limit`."""
    nodes = tree.nodes
    while nodes[nodes[STRIP].first].extent[ALONG] > limit:
        block = nodes[STRIP].first
        while nodes[block].token < 0:
            node = nodes[block]
            if node.token == H:
                take_first = below(node.pieces) < nodes[node.first].pieces
            else:
                take_first = nodes[node.first].extent[ALONG] == node.extent[ALONG]
            block = node.first if take_first else node.second
        detach(tree, block)
        unplaced[count] = block
        count += 1
    return count


@kernel
def pair_up(tree: Tree, unplaced: Ints, count: int, goal: Goal) -> int:
    """Join unplaced blocks that have an equal edge, so that they go back without waste between them."""
    index = 0
    while index < count:
        for other in range(index + 1, count):
            pair = _join_if_equal(tree, unplaced[index], unplaced[other], goal)
            if pair != STRIP:
                count -= 1
                unplaced[index], unplaced[other] = pair, unplaced[count]
                break
        index += 1
    return count


@kernel
def _join_if_equal(tree: Tree, first: int, second: int, goal: Goal) -> int:
    a, b = tree.nodes[first], tree.nodes[second]
    for side in range(2):
        for turned in range(1 + b.rotatable):
            if abs(a.extent[side] - b.extent[side ^ turned]) <= tree.tolerance and chance(0.7):
                if turned:
                    turn(tree, second)
                return join(tree, first, second, 1 - side)
    return STRIP


@kernel
def _random_piece(tree: Tree, region: int) -> int:
    rank = below(tree.nodes[region].pieces)
    while tree.nodes[region].token < 0:
        node = tree.nodes[region]
        in_first = tree.nodes[node.first].pieces
        region, rank = (node.first, rank) if rank < in_first else (node.second, rank - in_first)
    return region


@kernel
def _break_up(tree: Tree, block: int, unplaced: Ints, count: int, keep_chance: float) -> int:
    index, unplaced[count] = count, block
    count += 1
    while index < count:
        if tree.nodes[unplaced[index]].token < 0 and not chance(keep_chance):
            unplaced[index], unplaced[count] = split(tree, unplaced[index])
            count += 1
        else:
            index += 1
    return count

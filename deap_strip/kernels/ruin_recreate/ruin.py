"""The first half of a move: take blocks out of the pattern.

Each function takes `unplaced`, a list of unplaced blocks, with its length, and returns the new length.
"""

import numpy as np

from deap_strip.kernels.draws import below, chance
from deap_strip.kernels.grid import ACROSS, ALONG, H
from deap_strip.kernels.jit import kernel
from deap_strip.kernels.ruin_recreate.goal import Goal
from deap_strip.kernels.ruin_recreate.tree import NOTHING, Tree, detach, is_bin, join, root_of, split, turn
from deap_strip.support.arrays import Ints

# A full pattern is drawn as if this share of it were free.
_EVEN_SHARE = 0.005
# That of two blocks with waste between them, the narrower goes.
_NARROWER_CHANCE = 0.85
# A subtree with waste in it stays whole this share as often as one without.
_KEPT_WITH_WASTE = 0.3
# That two removed blocks are joined at a given pair of equal edges.
_JOIN_CHANCE = 0.9


@kernel
def ruin(tree: Tree, unplaced: Ints, count: int, goal: Goal) -> int:
    """Remove a few pieces and small subtrees, some of them near each other or beside waste."""
    nodes = tree.nodes
    placed = 0
    for bin_index in range(len(tree.bins)):
        placed += nodes[root_of(tree, bin_index)].pieces
    quota = min(placed, goal.most_removed, 1 + below(goal.most_removed))
    neighbour = NOTHING
    while quota > 0:
        if neighbour != NOTHING and chance(goal.near_chance):
            region = neighbour
            while not is_bin(tree, nodes[region].parent) and chance(0.5):
                region = nodes[region].parent
        else:
            region = _roomy_root(tree)
        if chance(goal.waste_chance):
            region = _beside_waste(tree, region)
        block = _random_piece(tree, region)
        while not is_bin(tree, nodes[block].parent) and nodes[nodes[block].parent].pieces <= quota:
            if not chance(goal.climb_chance):
                break
            block = nodes[block].parent
        quota = quota - nodes[block].pieces
        neighbour = detach(tree, block)
        count = _break_up(tree, block, unplaced, count, goal.keep_chance)
    return count


@kernel
def evict(tree: Tree, unplaced: Ints, count: int) -> int:
    """Remove pieces that make a pattern too large, until each is within its bin's limit.

    They all come from about one place along it, since only a whole slice that goes makes it smaller.
    """
    nodes = tree.nodes
    place = np.random.random()
    for bin_index in range(len(tree.bins)):
        for axis in range(2):
            while nodes[root_of(tree, bin_index)].extent[axis] > tree.bins[bin_index].limit[axis]:
                block = root_of(tree, bin_index)
                share = place
                while nodes[block].token < 0:
                    node = nodes[block]
                    if node.token == H - axis:
                        middle = nodes[node.first].extent[axis] / node.extent[axis]
                        take_first = share < middle
                        share = share / middle if take_first else (share - middle) / (1 - middle)
                    else:
                        take_first = nodes[node.first].extent[axis] == node.extent[axis]
                    block = node.first if take_first else node.second
                detach(tree, block)
                unplaced[count] = block
                count += 1
    return count


@kernel
def pair_up(tree: Tree, unplaced: Ints, count: int) -> int:
    """Join unplaced blocks that have an equal edge, so that they go back without waste between them."""
    index = 0
    while index < count:
        for other in range(index + 1, count):
            pair = _join_if_equal(tree, unplaced[index], unplaced[other])
            if pair != NOTHING:
                count -= 1
                unplaced[index] = pair
                unplaced[other] = unplaced[count]
                break
        index += 1
    return count


@kernel
def _join_if_equal(tree: Tree, first: int, second: int) -> int:
    a = tree.nodes[first]
    b = tree.nodes[second]
    for side in range(2):
        for turned in range(1 + b.rotatable):
            if abs(a.extent[side] - b.extent[side ^ turned]) <= tree.rules.tolerance and chance(_JOIN_CHANCE):
                if turned:
                    turn(tree, second)
                return join(tree, first, second, 1 - side)
    return NOTHING


@kernel
def _roomy_root(tree: Tree) -> int:
    """Draw a pattern, mostly by the free area in its bin."""
    drawn = NOTHING
    total = 0.0
    for bin_index, sheet in enumerate(tree.bins):
        root = root_of(tree, bin_index)
        if root == NOTHING:
            continue
        area = tree.nodes[root].area
        weight = max(0.0, float(sheet.limit[ALONG]) * sheet.limit[ACROSS] - area) + _EVEN_SHARE * area
        total += weight
        if drawn == NOTHING or chance(weight / total):
            drawn = root
    return drawn


@kernel
def _beside_waste(tree: Tree, region: int) -> int:
    """Draw a join in a region that takes a waste cut, and return one of its blocks: mostly the narrower.

    Without that block the waste lies open, and a larger one may fill it.
    """
    node = tree.nodes[region]
    if not node.mismatches:
        return region
    rank = below(node.mismatches)
    while True:
        first = tree.nodes[node.first]
        second = tree.nodes[node.second]
        if rank >= first.mismatches + second.mismatches:
            break
        node, rank = (first, rank) if rank < first.mismatches else (second, rank - first.mismatches)
    side = 1 - (H - node.token)
    is_first_narrower = first.extent[side] < second.extent[side]
    return node.first if is_first_narrower == chance(_NARROWER_CHANCE) else node.second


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
    index = count
    unplaced[count] = block
    count += 1
    while index < count:
        node = tree.nodes[unplaced[index]]
        if node.token < 0 and not chance(keep_chance * (_KEPT_WITH_WASTE if node.mismatches else 1)):
            unplaced[index], unplaced[count] = split(tree, unplaced[index])
            count += 1
        else:
            index += 1
    return count

"""The second half of a move: put unplaced blocks back, each beside the node where it fits best."""

from typing import Any

import numpy as np

from deap_strip.gene import H
from deap_strip.problem import ACROSS, ALONG
from deap_strip.search.burst import below, chance
from deap_strip.search.moves.goal import Goal
from deap_strip.search.moves.tree import STRIP, Tree, attach, split, turn
from deap_strip.support.arrays import Ints
from deap_strip.support.compiled import kernel

# Starting a search for a place, and the ruin before it, take about as long as visiting this many nodes.
_WORK_OF_A_SEARCH = 8


@kernel
def recreate(
    tree: Tree,
    unplaced: Ints,
    count: int,
    keys: Any,
    outside: Ints,
    limit: int,
    threshold: float,
    goal: Goal,
    tuning: Any,
) -> tuple[int, float]:
    """Place the unplaced blocks, largest first. Return how many pieces stay `outside`, and the energy.

    The energy is infinite if it became clear on the way that it would end above `threshold`.
    """
    _sort_by_size(tree, unplaced, count, keys, tuning)
    left_out, area_out = 0, 0.0
    while count:
        count -= 1
        block = unplaced[count]
        beside, axis, turned = best_place(tree, block, limit, goal, tuning)
        if beside >= 0:
            if turned:
                turn(tree, block)
            attach(tree, block, beside, axis)
        elif tree.nodes[block].token < 0:
            first, second = split(tree, block)
            small, large = (
                (first, second) if tree.nodes[first].area < tree.nodes[second].area else (second, first)
            )
            unplaced[count], unplaced[count + 1] = small, large
            count += 2
        else:
            outside[left_out] = block
            left_out += 1
            area_out += outside_energy(tree.nodes[block], goal)
        # A block that fills a gap exactly saves a cut.
        if area_out + pattern_energy(tree, goal) - goal.cut_weight * count > threshold:
            return left_out, np.inf
    return left_out, area_out + pattern_energy(tree, goal)


@kernel
def waste_cuts(tree: Tree, goal: Goal) -> int:
    root = tree.nodes[tree.nodes[STRIP].first]
    return root.mismatches + (root.extent[ACROSS] < goal.full_width)


@kernel
def outside_energy(piece: Any, goal: Goal) -> float:
    """A piece that waits outside has cuts still to come, or leaving it out would be a way to save them."""
    return piece.area + goal.cut_weight


@kernel
def pattern_energy(tree: Tree, goal: Goal) -> float:
    length = tree.nodes[tree.nodes[STRIP].first].extent[ALONG]
    return goal.length_weight * length + goal.cut_weight * waste_cuts(tree, goal)


@kernel
def _sort_by_size(tree: Tree, unplaced: Ints, count: int, keys: Any, tuning: Any) -> None:
    """Sort by a measure of size that is noisy and differs from move to move, the largest last."""
    measure = below(4)
    for index in range(count):
        block = unplaced[index]
        node = tree.nodes[block]
        if measure == 0:
            size = float(max(node.extent[0], node.extent[1]))
        elif measure == 1:
            size = float(node.extent[0] + node.extent[1])
        else:
            size = np.sqrt(node.area)
        key = size * (1 + tuning.order_noise * np.random.random())
        while index and keys[index - 1] > key:
            keys[index], unplaced[index] = keys[index - 1], unplaced[index - 1]
            index -= 1
        keys[index], unplaced[index] = key, block


@kernel
def best_place(tree: Tree, block: int, limit: int, goal: Goal, tuning: Any) -> tuple[int, int, int]:
    """Return (node, axis, turned) for the best place of an unplaced block. The node is -1 if there is none.

    A node's room is its parent's room less its sibling, so cuts shift to make way.
    """
    nodes, stack, unplaced = tree.nodes, tree.stack, tree.nodes[block]
    ways = 1 + (unplaced.rotatable and unplaced.extent[0] != unplaced.extent[1])
    best, place = np.inf, (-1, 0, 0)
    root = nodes[STRIP].first
    stack[0, 0], stack[0, 1], stack[0, 2] = root, limit, goal.width
    tree.work[0] += _WORK_OF_A_SEARCH
    top = int(_may_hold(nodes[root], limit, goal.width, unplaced))
    while top:
        top -= 1
        index, room = stack[top, 0], (stack[top, 1], stack[top, 2])
        node = nodes[index]
        tree.work[0] += 1
        for axis in range(2):
            for turned in range(ways):
                along, across = unplaced.extent[axis ^ turned], unplaced.extent[1 - axis ^ turned]
                if node.extent[axis] + along > room[axis] or across > room[1 - axis]:
                    continue
                score = _score(node, axis, along, across, room, tuning)
                if score - 2 * goal.cut_score >= best:
                    continue
                score += _growth_cost(tree, index, axis, along, across, goal)
                if score < best and not (best < np.inf and chance(tuning.blink_chance)):
                    best, place = score, (index, axis, turned)
        if node.token < 0:
            first, second = nodes[node.first], nodes[node.second]
            along_join = node.token == H
            for child, mine, other in ((node.first, first, second), (node.second, second, first)):
                length = room[0] - along_join * other.extent[0]
                width = room[1] - (not along_join) * other.extent[1]
                stack[top, 0], stack[top, 1], stack[top, 2] = child, length, width
                top += _may_hold(mine, length, width, unplaced)
    return place


@kernel
def _may_hold(node: Any, length: int, width: int, unplaced: Any) -> bool:
    """Rule out a whole subtree, by its free area and its widest gaps. No branches: this is the hot spot."""
    spare_length = length - node.extent[0] + node.gap[0]
    spare_width = width - node.extent[1] + node.gap[1]
    a, b = unplaced.extent[0], unplaced.extent[1]
    straight = (a <= length) & (b <= width) & ((a <= spare_length) | (b <= spare_width))
    turned = (b <= length) & (a <= width) & ((b <= spare_length) | (a <= spare_width))
    # The margin keeps an exact fit from being lost to rounding.
    has_area = float(length) * width * (1 + 1e-12) >= node.area + unplaced.area
    return has_area & (straight | (turned & unplaced.rotatable))


@kernel
def _score(node: Any, axis: int, along: int, across: int, room: tuple[int, int], tuning: Any) -> float:
    """Weigh the waste trapped beside the new pair, and the smaller strip that is left in the room."""
    own_along, own_across = node.extent[axis], node.extent[1 - axis]
    trapped = (
        float(own_across - across) * along if across < own_across else float(across - own_across) * own_along
    )
    left = min(float(room[axis] - own_along - along) * across, float(room[1 - axis] - across) * along)
    return tuning.trapped_weight * trapped + left


@kernel
def _growth_cost(tree: Tree, index: int, axis: int, along: int, across: int, goal: Goal) -> float:
    """Price the change in waste cuts that a block beside node `index` causes, up to the root."""
    nodes, tolerance = tree.nodes, tree.tolerance
    node = nodes[index]
    change = int(abs(node.extent[1 - axis] - across) > tolerance)
    wider = max(0, across - node.extent[1 - axis])
    growth = (along, wider) if axis == ALONG else (wider, along)
    while node.parent != STRIP and growth[0] + growth[1]:
        parent = nodes[node.parent]
        tree.work[0] += 1
        side = 1 - (H - parent.token)
        mine, other = node.extent[side], nodes[parent.first + parent.second - index].extent[side]
        change += int(abs(mine + growth[side] - other) > tolerance) - int(abs(mine - other) > tolerance)
        wider = max(0, mine + growth[side] - parent.extent[side])
        growth = (wider, growth[1]) if side == ALONG else (growth[0], wider)
        index, node = node.parent, parent
    change -= node.extent[ACROSS] < goal.full_width <= node.extent[ACROSS] + growth[ACROSS]
    return goal.cut_score * change + goal.length_score * growth[0]

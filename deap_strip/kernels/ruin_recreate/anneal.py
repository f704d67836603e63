"""Simulated annealing over ruin-and-recreate moves, for one forest and one goal."""

from typing import Any, NamedTuple

import numpy as np

from deap_strip.kernels.defects import dodge
from deap_strip.kernels.draws import chance
from deap_strip.kernels.grid import ACROSS, ALONG
from deap_strip.kernels.jit import compiled, kernel
from deap_strip.kernels.patterns.codes import Forest
from deap_strip.kernels.ruin_recreate.goal import Goal, assess, tree_energy
from deap_strip.kernels.ruin_recreate.recreate import recreate, sort_by_size
from deap_strip.kernels.ruin_recreate.ruin import evict, pair_up, ruin
from deap_strip.kernels.ruin_recreate.tree import (
    NOTHING,
    Tree,
    commit,
    load,
    root_of,
    undo,
    write,
    write_block,
)
from deap_strip.support.arrays import Floats, Ints

# A move is given up after this many tries of a block's place, beyond one for each token.
_TRIES = 300
_TRY_WORK = 2


class Results(NamedTuple):
    codes: Ints
    ends: Ints
    points: Floats  # Material and cuts. A free row has infinite material.


class Flaws(NamedTuple):
    boxes: Ints  # As in `Defects`.
    spans: Ints  # For each bin, where its defects start and stop.
    sizes: Ints  # Of the shapes.
    code: Ints  # These two are scratch.
    nodes: Any


@compiled
def anneal_tree(
    tree: Tree,
    forest: Forest,
    shapes: Any,
    worths: Floats,
    flaws: Flaws | None,
    goal: Goal,
    results: Results,
    seed: int,
) -> int:
    np.random.seed(seed)
    load(tree, forest, shapes)
    size = len(tree.nodes)
    area = 0.0
    unplaced = np.zeros(size, np.int64)
    outside = np.zeros(size, np.int64)
    left_out = np.zeros(size, np.int64)
    keys = np.zeros(size, np.float64)
    for bin_index in range(len(tree.bins)):
        area += tree.nodes[root_of(tree, bin_index)].area
    if not goal.partial:
        _offer(tree, 0.0, goal, results)
    worths = worths.copy()
    waiting = 0
    energy = np.inf
    moves = 0
    while tree.work[0] < goal.work and moves < goal.most_moves:
        if energy == np.inf:  # The limits are new.
            if not goal.partial and _area_within_limits(tree) * (1 + 1e-12) < area:
                break
            waiting = evict(tree, outside, waiting)
            commit(tree)
            energy = tree_energy(tree, goal)
            for index in range(waiting):
                energy += worths[tree.nodes[outside[index]].token >> 1]
        moves += 1
        for index in range(waiting):  # In time, an easier piece must make way for a hard one.
            worths[tree.nodes[outside[index]].token >> 1] += goal.absence_weight
        energy += waiting * goal.absence_weight
        temperature = goal.temperature * goal.cooling ** max(
            tree.work[0] / goal.work, moves / goal.most_moves
        )
        # Drawing the threshold first lets a bad move stop early.
        threshold = energy - temperature * np.log(1 - np.random.random())
        for index in range(waiting):
            unplaced[index] = outside[index]
        count = ruin(tree, unplaced, waiting, goal)
        if chance(goal.pair_chance):
            count = pair_up(tree, unplaced, count)
        sort_by_size(tree, unplaced, count, keys, goal.order_noise)
        count, worth_out = recreate(tree, unplaced, count, left_out, worths, threshold, goal)
        if flaws is not None:  # noqa: SIM102  # On a line of its own, Numba leaves the branch uncompiled.
            if worth_out < np.inf and not dodges(tree, flaws):
                worth_out = np.inf
        if worth_out < np.inf and (count == 0 or goal.partial):
            _offer(tree, worth_out, goal, results)
        reached = worth_out + tree_energy(tree, goal) if worth_out < np.inf else np.inf
        if reached > threshold:
            undo(tree)
            continue
        commit(tree)
        outside, left_out = left_out, outside
        waiting = count
        energy = reached
        if waiting == 0 and goal.material_weight == 0 and not goal.partial:
            _lower_limit(tree)
            energy = np.inf
    return moves


@kernel
def _area_within_limits(tree: Tree) -> float:
    area = 0.0
    for sheet in tree.bins:
        area += float(sheet.limit[ALONG]) * sheet.limit[ACROSS]
    return area


@kernel
def _lower_limit(tree: Tree) -> None:
    """Close the empty bins, and ask for a shorter pattern in the one with the best end left over."""
    last = 0
    best = -np.inf
    for bin_index, sheet in enumerate(tree.bins):
        length = tree.nodes[root_of(tree, bin_index)].extent[ALONG]
        sheet.limit[ALONG] = sheet.room[ALONG] if length else 0
        if length and sheet.rate * (sheet.end - length) > best:
            last = bin_index
            best = sheet.rate * (sheet.end - length)
    tree.bins[last].limit[ALONG] = tree.nodes[root_of(tree, last)].extent[ALONG] - 1 - tree.rules.tolerance


@kernel
def _offer(tree: Tree, worth_out: float, goal: Goal, results: Results) -> None:
    """Keep the patterns unless they are dominated, or dearer than all in a full table.

    A tie replaces the old ones, so that the search drifts on plateaus.
    """
    material, cuts, gathered = assess(tree, goal)
    material += worth_out - goal.gather_value * gathered
    points = results.points
    row = -1
    dearest = material + goal.price * cuts
    for index in range(len(points)):
        if material <= points[index, 0] and cuts <= points[index, 1]:
            points[index, 0] = np.inf
        if points[index, 0] <= material and points[index, 1] <= cuts:
            return
        cost = points[index, 0] + goal.price * points[index, 1]
        if not cost < dearest:
            row = index
            dearest = cost
    if row >= 0:
        points[row, 0] = material
        points[row, 1] = cuts
        write(tree, results.codes[row], results.ends[row])


@kernel
def dodges(tree: Tree, flaws: Flaws) -> bool:
    """Tell whether the patterns that a move has changed still find places between their sheets' defects."""
    for bin_index in range(len(flaws.spans)):
        root = root_of(tree, bin_index)
        start = flaws.spans[bin_index, 0]
        stop = flaws.spans[bin_index, 1]
        has_changed = tree.nodes[root].logged or tree.nodes[bin_index + 1].logged
        if root == NOTHING or start == stop or not has_changed:
            continue
        tokens = write_block(tree, root, flaws.code, 0)
        room = tree.bins[bin_index].limit
        code = flaws.code[:tokens]
        defects = flaws.boxes[start:stop]
        fits, tries = dodge(code, flaws.sizes, defects, 0, room, _TRIES + tokens, flaws.nodes)
        tree.work[0] += tokens + _TRY_WORK * tries
        if not fits:
            return False
    return True

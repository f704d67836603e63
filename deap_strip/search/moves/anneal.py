"""Simulated annealing over ruin-and-recreate moves, for one pattern and one goal."""

from typing import Any

import numpy as np

from deap_strip.problem import ALONG, Grid
from deap_strip.search.burst import Burst, chance
from deap_strip.search.moves.goal import Goal
from deap_strip.search.moves.recreate import outside_energy, pattern_energy, recreate, waste_cuts
from deap_strip.search.moves.ruin import evict, pair_up, ruin
from deap_strip.search.moves.tree import STRIP, Tree, commit, load, new_tree, undo, write
from deap_strip.support.arrays import Bits, Ints
from deap_strip.support.compiled import compiled, kernel


def anneal(code: Ints, grid: Grid, goal: Goal, burst: Burst, *, keep: int) -> list[Ints]:
    """Return up to `keep` non-dominated patterns that were met.

    The start is among those met. When there are too many, the cheapest at the goal's price stay.
    """
    tree = new_tree((len(code) + 1) // 2, grid.tolerance)
    codes, points = np.zeros((keep, len(code)), np.int64), np.zeros((keep, 2), np.int64)
    moves = _anneal(
        tree, code, grid.sizes, grid.turns, goal, burst.tuning.record, codes, points, burst.seed()
    )
    burst.spend(int(tree.work[0]), moves)
    return list(codes[points[:, 0] > 0])


@compiled
def _anneal(
    tree: Tree,
    code: Ints,
    sizes: Ints,
    turns: Bits,
    goal: Goal,
    tuning: Any,
    codes: Ints,
    points: Ints,
    seed: int,
) -> int:
    np.random.seed(seed)
    load(tree, code, sizes, turns)
    size = len(tree.nodes)
    unplaced, outside, left_out = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size, np.int64)
    keys = np.zeros(size, np.float64)
    _offer(tree, goal, codes, points)
    limit, waiting, energy, moves = goal.limit, 0, np.inf, 0
    while tree.work[0] < goal.work and limit >= goal.floor:
        if energy == np.inf:  # The limit is new.
            waiting = evict(tree, outside, waiting, limit)
            commit(tree)
            energy = pattern_energy(tree, goal)
            for index in range(waiting):
                energy += outside_energy(tree.nodes[outside[index]], goal)
        moves += 1
        temperature = goal.temperature * tuning.cooling ** (tree.work[0] / goal.work)
        # Drawing the threshold first lets a bad move stop early.
        threshold = energy - temperature * np.log(1 - np.random.random())
        for index in range(waiting):
            unplaced[index] = outside[index]
        count = ruin(tree, unplaced, waiting, goal, tuning)
        if chance(goal.pair_chance):
            count = pair_up(tree, unplaced, count, goal)
        count, reached = recreate(tree, unplaced, count, keys, left_out, limit, threshold, goal, tuning)
        if count == 0 and reached < np.inf:
            _offer(tree, goal, codes, points)
        if reached > threshold:
            undo(tree)
            continue
        commit(tree)
        outside, left_out, waiting, energy = left_out, outside, count, reached
        if waiting == 0 and goal.length_weight == 0:
            limit, energy = tree.nodes[tree.nodes[STRIP].first].extent[ALONG] - 1 - tree.tolerance, np.inf
    return moves


@kernel
def _offer(tree: Tree, goal: Goal, codes: Ints, points: Ints) -> None:
    """Keep the complete pattern unless it is dominated, or dearer than all in a full table.

    A length of 0 marks a free row. A tie replaces the old pattern, so that the search drifts on plateaus.
    """
    length, cuts = tree.nodes[tree.nodes[STRIP].first].extent[ALONG], waste_cuts(tree, goal)
    row, dearest = -1, float(length) * goal.width + goal.price * cuts
    for index in range(len(points)):
        if length <= points[index, 0] and cuts <= points[index, 1]:
            points[index, 0] = 0
        if points[index, 0] == 0:
            row, dearest = index, np.inf
        elif points[index, 0] <= length and points[index, 1] <= cuts:
            return
        else:
            cost = float(points[index, 0]) * goal.width + goal.price * points[index, 1]
            if cost >= dearest:
                row, dearest = index, cost
    if row >= 0:
        points[row, 0], points[row, 1] = length, cuts
        write(tree, codes[row])

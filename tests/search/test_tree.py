"""The incremental tree against a full recomputation. The kernels run as plain Python here."""

import numpy as np
import pytest
from support import random_genes, random_problem

from deap_strip import H
from deap_strip.objectives import evaluate
from deap_strip.search.bands import Bands, decode, encode
from deap_strip.search.burst import Burst
from deap_strip.search.moves.goal import make_goal
from deap_strip.search.moves.recreate import recreate
from deap_strip.search.moves.ruin import pair_up, ruin
from deap_strip.search.moves.tree import STRIP, commit, load, new_tree, undo, write
from deap_strip.search.parameters import TUNING
from deap_strip.support.seeds import seeded


def recompute(nodes, index, grid):
    """Return a block's extent, gap, area, pieces and mismatches, and assert that its node holds them."""
    node = nodes[index]
    if node.token >= 0:
        extent = grid.sizes[node.token >> 1].tolist()[:: -1 if node.token & 1 else 1]
        totals = extent, [0, 0], extent[0] * extent[1], 1, 0
    else:
        assert nodes[node.first].parent == nodes[node.second].parent == index
        a, b = recompute(nodes, node.first, grid), recompute(nodes, node.second, grid)
        axis = H - node.token
        extent = [a[0][i] + b[0][i] if i == axis else max(a[0][i], b[0][i]) for i in (0, 1)]
        gap = [max(c[1][i] + (i != axis) * (extent[i] - c[0][i]) for c in (a, b)) for i in (0, 1)]
        uneven = abs(a[0][1 - axis] - b[0][1 - axis]) > grid.tolerance
        totals = extent, gap, a[2] + b[2], a[3] + b[3], a[4] + b[4] + uneven
    assert (node.extent.tolist(), node.gap.tolist(), node.area, node.pieces, node.mismatches) == totals
    return totals


@pytest.mark.parametrize("seed", range(8))
def test_random_moves_and_undos_keep_the_tree_true(seed):
    problem = random_problem(seed)
    grid, count = problem.grid, problem.piece_count
    code = encode(random_genes(problem, 1)[0], grid)
    burst = Burst(seed % 2 * grid.mean_area(), TUNING, np.random.default_rng(seed))
    goal = make_goal(Bands.of(code, grid), count, grid, 0, burst, may_grow=True)
    tree, tuning = new_tree(count, grid.tolerance), np.rec.array(np.array([TUNING.record]))[0]
    tree = tree._replace(nodes=tree.nodes.view(np.recarray))
    load(tree, code, grid.sizes, grid.turns)
    unplaced, outside, keys = np.zeros(2 * count, int), np.zeros(2 * count, int), np.zeros(2 * count)
    kept = 0
    with seeded(seed):
        for move in range(25):
            before = tree.nodes.tolist()
            blocks = pair_up(tree, unplaced, ruin(tree, unplaced, 0, goal, tuning), goal)
            left_out, _ = recreate(tree, unplaced, blocks, keys, outside, goal.limit, np.inf, goal, tuning)
            (length, width), _, _, pieces, mismatches = recompute(tree.nodes, tree.nodes[STRIP].first, grid)
            assert length <= goal.limit and width <= goal.width and pieces + left_out == count
            if left_out or move % 3 == 0:
                undo(tree)
                assert repr(tree.nodes.tolist()) == repr(before)
                continue
            commit(tree)
            write(tree, code)
            gene, sides = decode(code), 2 if grid.trim else width < grid.width - grid.tolerance
            assert evaluate(gene, grid) == (grid.user_length(length), count + mismatches + sides)
            assert gene == decode(code)  # Nothing needed repair.
            kept += 1
    assert kept

"""The incremental tree against a full recomputation. The kernels run as plain Python here."""

import numpy as np
import pytest
from support import random_genes, random_problem

from deap_strip import H, Individual, Item, Problem, Stock, parse_gene
from deap_strip.genes.postfix.layout import evaluate
from deap_strip.heuristics.kinds import Kinds
from deap_strip.heuristics.ruin_recreate import new_tree
from deap_strip.kernels.patterns.codes import Forest
from deap_strip.kernels.ruin_recreate.goal import Goal, assess
from deap_strip.kernels.ruin_recreate.recreate import recreate
from deap_strip.kernels.ruin_recreate.ruin import pair_up, ruin
from deap_strip.kernels.ruin_recreate.tree import commit, load, root_of, undo, write
from deap_strip.support.individuals import clone
from deap_strip.support.seeds import seeded


def recompute(nodes, index, kinds):
    """Return a block's extent, gap, area, pieces and mismatches, and assert that its node holds them."""
    node = nodes[index]
    if node.token >= 0:
        extent = kinds.shapes["extent"][node.token >> 1].tolist()[:: -1 if node.token & 1 else 1]
        totals = extent, [0, 0], extent[0] * extent[1], 1, 0
    else:
        assert nodes[node.first].parent == nodes[node.second].parent == index
        a, b = recompute(nodes, node.first, kinds), recompute(nodes, node.second, kinds)
        axis = H - node.token
        extent = [a[0][i] + b[0][i] if i == axis else max(a[0][i], b[0][i]) for i in (0, 1)]
        gap = [max(c[1][i] + (i != axis) * (extent[i] - c[0][i]) for c in (a, b)) for i in (0, 1)]
        uneven = abs(a[0][1 - axis] - b[0][1 - axis]) > kinds.rules.tolerance
        totals = extent, gap, a[2] + b[2], a[3] + b[3], a[4] + b[4] + uneven
    assert (node.extent.tolist(), node.gap.tolist(), node.area, node.pieces, node.mismatches) == totals
    return totals


@pytest.mark.parametrize("seed", range(8))
def test_random_moves_and_undos_keep_the_tree_true(seed):
    problem = random_problem(seed).replace(trim=0)
    if seed % 2:
        problem = problem.replace(stock=Stock(problem.width, 2 * problem.width))
    kinds, count = Kinds.of(problem), problem.piece_count
    forest = kinds.read(random_genes(problem, 1)[0])
    tree = new_tree(count, kinds.bins.take(forest.stock).view(np.recarray), kinds.rules)
    tree = tree._replace(nodes=tree.nodes.view(np.recarray))
    load(tree, forest, kinds.shapes)
    goal, kept = Goal(keep_chance=0.3, cut_score=seed // 4 * kinds.mean_area), 0
    unplaced, outside, code = np.zeros((3, 2 * count), np.int64)
    with seeded(seed):
        for move in range(25):
            before = tree.nodes.tolist()
            blocks = pair_up(tree, unplaced, ruin(tree, unplaced, 0, goal))
            left_out, _ = recreate(tree, unplaced, blocks, outside, kinds.shapes["area"], np.inf, goal)
            roots = filter(None, (root_of(tree, index) for index in range(len(tree.bins))))
            shapes = [recompute(tree.nodes, root, kinds) for root in roots]
            assert all((shape[0] <= kinds.bins["room"][0]).all() for shape in shapes)
            assert sum(shape[3] for shape in shapes) + left_out == count
            if left_out or move % 3 == 0:
                undo(tree)
                assert repr(tree.nodes.tolist()) == repr(before)
                continue
            commit(tree)
            ends, gene = np.zeros(len(tree.bins), np.int64), Individual()
            write(tree, code, ends)
            kinds.write(Forest(code[: ends[-1]], ends, forest.stock), gene)
            if len(kinds.read(gene).ends) == len(shapes):  # Evaluation may join two sheets into one.
                twin = clone(gene)
                assert evaluate(twin, problem.grid)[1] == count + assess(tree, goal)[1] and twin == gene
                kept += 1
    assert kept


def test_a_move_beside_waste_mostly_takes_the_narrower_block():
    sizes = [(5, 4), (5, 4), (6, 3), (4, 2)]  # The first band is full, and the last piece leaves a gap.
    problem = Problem([Item(width, length, rotatable=False) for width, length in sizes], 10)
    kinds = Kinds.of(problem)
    forest = kinds.read(parse_gene("0 1 V 2 3 V H 0000"))
    tree = new_tree(4, kinds.bins.copy().view(np.recarray), kinds.rules)
    tree = tree._replace(nodes=tree.nodes.view(np.recarray))
    load(tree, forest, kinds.shapes)
    unplaced = np.zeros(4, np.int64)
    widths = []
    with seeded(0):
        for _ in range(50):
            ruin(tree, unplaced, 0, Goal(most_removed=1, waste_chance=1))
            widths.append(tree.nodes[unplaced[0]].extent[1])
            undo(tree)
    assert set(widths) == {4, 6} and widths.count(4) > 35

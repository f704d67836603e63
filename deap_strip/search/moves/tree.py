"""The slicing tree of a pattern, with edits that cost its depth and can be undone.

The search writes a pattern as a *code*: postfix like a gene, with 2 × piece + rotation bit for a piece.
"""

from typing import Any, NamedTuple

import numpy as np

from deap_strip.gene import H
from deap_strip.problem import EITHER_WAY
from deap_strip.support.arrays import Bits, Ints
from deap_strip.support.compiled import kernel

# Node 0 is the strip. Its `first` is the root, or itself when empty; its `second` heads the spare nodes.
STRIP = 0

NODE = np.dtype(
    [
        ("extent", np.int64, 2),  # The tight size, along and across.
        ("gap", np.int64, 2),  # The most that any block inside can grow without this one growing.
        ("area", np.float64),  # Of the pieces inside.
        ("parent", np.uint32),
        ("first", np.uint32),
        ("second", np.uint32),
        ("token", np.int32),
        ("pieces", np.int32),
        ("mismatches", np.int32),  # Joins inside whose blocks differ along the shared side: waste cuts.
        ("rotatable", np.bool_),
        ("logged", np.bool_),
    ],
    align=True,
)


class Tree(NamedTuple):
    nodes: Any
    saved: Any  # Edited nodes as they were at the last commit,
    log: Any  # and their numbers. Both count from 1; `log[0]` is how many there are.
    stack: Ints  # Scratch rows for walks.
    work: Ints  # `work[0]` counts nodes visited: a clock that is the same on every machine.
    tolerance: int


def new_tree(pieces: int, tolerance: int) -> Tree:
    """Allocate a tree with room for `pieces` pieces."""
    size = 2 * pieces + 2
    nodes, saved = np.zeros(size, NODE), np.zeros(size, NODE)
    return Tree(
        nodes,
        saved,
        np.zeros(size, np.uint32),
        np.zeros((size, 3), np.int64),
        np.zeros(1, np.int64),
        tolerance,
    )


@kernel
def edit(tree: Tree, index: int) -> Any:
    """Return a node for writing, after saving it for `undo`."""
    node = tree.nodes[index]
    if not node.logged:
        tree.log[0] += 1
        tree.log[tree.log[0]] = index
        tree.saved[tree.log[0]] = node
        node.logged = True
    return node


@kernel
def commit(tree: Tree) -> None:
    for entry in range(1, tree.log[0] + 1):
        tree.nodes[tree.log[entry]].logged = False
    tree.log[0] = 0


@kernel
def undo(tree: Tree) -> None:
    for entry in range(1, tree.log[0] + 1):
        tree.nodes[tree.log[entry]] = tree.saved[entry]
    tree.log[0] = 0


@kernel
def join(tree: Tree, first: int, second: int, axis: int) -> int:
    """Make one unplaced block of two."""
    strip = edit(tree, STRIP)
    index = strip.second
    node = edit(tree, index)
    strip.second = node.second
    node.first, node.second, node.token = first, second, H - axis
    edit(tree, first).parent = edit(tree, second).parent = index
    _settle(tree, index)
    return index


@kernel
def split(tree: Tree, index: int) -> tuple[int, int]:
    """Dissolve a join and return its two blocks."""
    strip, node = edit(tree, STRIP), edit(tree, index)
    first, second = node.first, node.second
    node.second, strip.second = strip.second, index
    return first, second


@kernel
def attach(tree: Tree, block: int, beside: int, axis: int) -> None:
    """Put an unplaced block beside a node of the pattern, or on the strip if that is empty."""
    parent = tree.nodes[beside].parent
    _relink(tree, parent, beside, block if beside == STRIP else join(tree, beside, block, axis))
    _settle_upward(tree, parent)


@kernel
def detach(tree: Tree, block: int) -> int:
    """Take a block out of the pattern. Return the sibling that takes its parent's place, or STRIP."""
    parent = tree.nodes[block].parent
    if parent == STRIP:
        edit(tree, STRIP).first = STRIP
        return STRIP
    above = tree.nodes[parent].parent
    first, second = split(tree, parent)
    sibling = first + second - block
    _relink(tree, above, parent, sibling)
    _settle_upward(tree, above)
    return sibling


@kernel
def turn(tree: Tree, block: int) -> None:
    """Rotate an unplaced block, by swapping the axes of everything in it."""
    tree.stack[0, 0], top = block, 1
    while top:
        top -= 1
        node = edit(tree, tree.stack[top, 0])
        node.extent[0], node.extent[1] = node.extent[1], node.extent[0]
        node.gap[0], node.gap[1] = node.gap[1], node.gap[0]
        node.token ^= 1  # Flips a piece's rotation bit, and swaps H and V.
        if node.token < 0:
            tree.stack[top, 0], tree.stack[top + 1, 0] = node.first, node.second
            top += 2


@kernel
def load(tree: Tree, code: Ints, sizes: Ints, turns: Bits) -> None:
    """Fill a new tree with a pattern. Its pieces become the nodes from 1 up."""
    pieces = (len(code) + 1) // 2
    tree.nodes[STRIP].second = pieces + 1
    for spare in range(pieces + 1, 2 * pieces):
        tree.nodes[spare].second = spare + 1
    top = leaves = 0
    for token in code:
        if token < 0:
            top -= 1
            tree.stack[top - 1, 0] = join(tree, tree.stack[top - 1, 0], tree.stack[top, 0], H - token)
            continue
        leaves += 1
        leaf, piece, bit = tree.nodes[leaves], token >> 1, token & 1
        leaf.token, leaf.pieces, leaf.rotatable = token, 1, turns[piece] == EITHER_WAY
        leaf.extent[0], leaf.extent[1] = sizes[piece, bit], sizes[piece, 1 - bit]
        leaf.area = float(leaf.extent[0]) * leaf.extent[1]
        tree.stack[top, 0] = leaves
        top += 1
    _relink(tree, STRIP, STRIP, tree.stack[0, 0])
    commit(tree)


@kernel
def write(tree: Tree, code: Ints) -> None:
    """Write the code of the pattern."""
    root = tree.nodes[STRIP].first
    tree.stack[0, 0], top = root, 1
    for position in range(2 * tree.nodes[root].pieces - 2, -1, -1):
        top -= 1
        node = tree.nodes[tree.stack[top, 0]]
        code[position] = node.token
        if node.token < 0:
            tree.stack[top, 0], tree.stack[top + 1, 0] = node.first, node.second
            top += 2


@kernel
def _relink(tree: Tree, parent: int, old: int, new: int) -> None:
    node = edit(tree, parent)
    if node.first == old:
        node.first = new
    else:
        node.second = new
    edit(tree, new).parent = parent


@kernel
def _settle_upward(tree: Tree, index: int) -> None:
    while index != STRIP:
        _settle(tree, index)
        index = tree.nodes[index].parent


@kernel
def _settle(tree: Tree, index: int) -> None:
    """Bring a join up to date, sinking its smaller block into a run of joins on the same axis.

    A run that is sorted by size has the fewest waste cuts and shows every step of its staircase of waste.
    """
    nodes, lowest = tree.nodes, index
    token = nodes[index].token
    side = 1 - (H - token)
    while True:
        small, large = _by_size(tree, lowest, side)
        if nodes[large].token != token or nodes[large].extent[side] == nodes[small].extent[side]:
            break
        _, largest = _by_size(tree, large, side)
        _relink(tree, lowest, small, largest)
        _relink(tree, large, largest, small)
        lowest = large
    while True:
        _recompute(tree, lowest)
        if lowest == index:
            break
        lowest = nodes[lowest].parent


@kernel
def _by_size(tree: Tree, index: int, side: int) -> tuple[int, int]:
    first, second = tree.nodes[index].first, tree.nodes[index].second
    if tree.nodes[first].extent[side] <= tree.nodes[second].extent[side]:
        return first, second
    return second, first


@kernel
def _recompute(tree: Tree, index: int) -> None:
    tree.work[0] += 1
    node = edit(tree, index)
    first, second = tree.nodes[node.first], tree.nodes[node.second]
    axis = H - node.token
    side = 1 - axis
    across = max(first.extent[side], second.extent[side])
    first_gap, second_gap = across - first.extent[side], across - second.extent[side]
    node.extent[axis] = first.extent[axis] + second.extent[axis]
    node.extent[side] = across
    node.gap[axis] = max(first.gap[axis], second.gap[axis])
    node.gap[side] = max(first.gap[side] + first_gap, second.gap[side] + second_gap)
    node.area = first.area + second.area
    node.pieces = first.pieces + second.pieces
    node.mismatches = first.mismatches + second.mismatches + (first_gap + second_gap > tree.tolerance)
    node.rotatable = first.rotatable & second.rotatable

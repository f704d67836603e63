"""Non-guillotine cuts (the paper's Algorithm 2): the fewest straight segments that free every piece."""

import numpy as np

from deap_strip.model.grid import Rules
from deap_strip.support.arrays import Ints
from deap_strip.support.compiled import compiled, kernel, sorted_order
from deap_strip.support.limits import MAX_GRID_LENGTH


@compiled
def cutting_segments(
    tokens: Ints, corners: Ints, extents: Ints, room: Ints, rules: Rules, segments: Ints
) -> int:
    """Write a row (axis, line, start, stop) for each cut of one pattern, in O(n log n). Return their number.

    A segment may cross waste but no piece. Edges on a strip's start and on untrimmed sides need none.
    """
    total = 0
    for axis in range(2):
        edges, spans = _ranked_pieces(tokens, corners, extents, axis)
        trimmed = rules.trim and room[axis] < MAX_GRID_LENGTH
        low, high = (-1, MAX_GRID_LENGTH) if trimmed else (rules.tolerance, room[axis] - rules.tolerance)
        found = _sweep(edges, spans, low, high, rules.tolerance, segments[total:])
        for row in range(total, total + found):
            segments[row, 0] = axis
        total += found
    return total


@compiled
def _ranked_pieces(tokens: Ints, corners: Ints, extents: Ints, axis: int) -> tuple[Ints, Ints]:
    """Rank the pieces by where they start across `axis`.

    Return their edges along it and their spans across it, those of rank r at 2r and 2r + 1.
    """
    count = (len(tokens) + 1) // 2
    nodes, starts = np.zeros(count, np.int64), np.zeros(count, np.int64)
    leaf = 0
    for node in range(len(tokens)):
        if tokens[node] >= 0:
            nodes[leaf], starts[leaf] = node, corners[node, 1 - axis]
            leaf += 1
    edges, spans = np.zeros(2 * count, np.int64), np.zeros(2 * count, np.int64)
    for rank, piece in enumerate(sorted_order(starts)):
        node = nodes[piece]
        for far in range(2):
            edges[2 * rank + far] = corners[node, axis] + far * extents[node, axis]
            spans[2 * rank + far] = corners[node, 1 - axis] + far * extents[node, 1 - axis]
    return edges, spans


@compiled
def _sweep(edges: Ints, spans: Ints, low: int, high: int, tolerance: int, segments: Ints) -> int:
    """Write the segments that cover the edges between `low` and `high`, and return their number."""
    order = sorted_order(edges)
    lines = _snap_to_lines(edges, order, low, high, tolerance)
    crossed = np.zeros(len(edges) // 2 + 1, np.int64)  # A Fenwick tree of the pieces that the line crosses.
    entered = left = total = 0
    line = stretch = -1
    for edge in sorted_order(lines):
        if lines[edge] < 0:
            continue
        if lines[edge] != line:
            line, stretch = lines[edge], -1
            while entered < len(order) and edges[order[entered]] < line - tolerance:
                _add(crossed, order[entered] // 2, 1 - order[entered] % 2)
                entered += 1
            while left < len(order) and edges[order[left]] <= line + tolerance:
                _add(crossed, order[left] // 2, -(order[left] % 2))
                left += 1
        rank = edge // 2
        walls = _count_below(crossed, rank)
        if walls != stretch:
            stretch = walls
            segments[total, 1], segments[total, 2] = line, spans[2 * rank]
            segments[total, 3] = 0
            total += 1
        segments[total - 1, 3] = max(segments[total - 1, 3], spans[2 * rank + 1])
    return total


@compiled
def _snap_to_lines(edges: Ints, order: Ints, low: int, high: int, tolerance: int) -> Ints:
    """Give each edge the line of its cut, or -1 for none. Edges within the tolerance share the last one."""
    lines = np.zeros(len(edges), np.int64)
    line = MAX_GRID_LENGTH
    for edge in order[::-1]:
        if not low < edges[edge] < high:
            lines[edge] = -1
            continue
        if edges[edge] < line - tolerance:
            line = edges[edge]
        lines[edge] = line
    return lines


@kernel
def _add(tree: Ints, index: int, amount: int) -> None:
    index += 1
    while amount and index < len(tree):
        tree[index] += amount
        index += index & -index


@kernel
def _count_below(tree: Ints, index: int) -> int:
    total = 0
    while index:
        total += tree[index]
        index &= index - 1
    return total

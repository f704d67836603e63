"""The cuts of a layout, in the order in which to make them."""

import numpy as np

from deap_strip.model.grid import ACROSS, ALONG, Grid, Rules
from deap_strip.slicing.gene import H
from deap_strip.slicing.placement import lay_out
from deap_strip.slicing.segments import cutting_segments
from deap_strip.slicing.stages import first_stage, stages_through
from deap_strip.support.arrays import Bits, Ints
from deap_strip.support.compiled import compiled, kernel
from deap_strip.support.limits import MAX_GRID_LENGTH

# A part that waits for the saw: its far edges, then its block, the join that it is a slice of, that join's
# stage, whether it still hangs on the next slice, and whether it has waste along its side.
_NODE, _JOIN, _STAGE, _ATTACHED, _NARROW = range(2, 7)


def list_cuts(tokens: Ints, rotations: Bits, ends: Ints, rooms: Ints, grid: Grid) -> tuple[Ints, Ints, Ints]:
    """Return the blocks' corners and extents, and each cut as (axis, line, start, stop, near, pattern).

    Corners are measured from the trim, and cuts from the material's edge. `near` is the edge of the part that
    is being cut. A line and a stop lie one kerf beyond their true places.
    """
    corners, extents, firsts = lay_out(tokens, rotations, grid.sizes)
    cuts = np.empty((4 * len(rotations), 6), np.int64)
    if grid.guillotine:
        count = _guillotine_cuts(tokens, corners, extents, firsts, ends, rooms, grid.rules, cuts)
    else:
        count = _free_cuts(tokens, corners, extents, ends, rooms, grid.rules, cuts)
    return corners, extents, cuts[:count]


@compiled
def _free_cuts(
    tokens: Ints, corners: Ints, extents: Ints, ends: Ints, rooms: Ints, rules: Rules, cuts: Ints
) -> int:
    start = count = 0
    for pattern, end in enumerate(ends):
        found = cutting_segments(
            tokens[start:end], corners[start:end], extents[start:end], rooms[pattern], rules, cuts[count:]
        )
        margins = _margins(rooms, pattern, rules)
        for row in range(count, count + found):
            axis = cuts[row, 0]
            cuts[row, 1] += margins[axis]
            cuts[row, 2] += margins[1 - axis]
            cuts[row, 3] += margins[1 - axis]
            cuts[row, 4], cuts[row, 5] = 0, pattern
        start, count = end, count + found
    return count


@compiled
def _guillotine_cuts(
    tokens: Ints,
    corners: Ints,
    extents: Ints,
    firsts: Ints,
    ends: Ints,
    rooms: Ints,
    rules: Rules,
    cuts: Ints,
) -> int:
    """Cut as at the saw: square the material, slice off the next part, and finish it before the rest."""
    stages, parts = np.zeros(len(tokens), np.int64), np.zeros((len(tokens) + 1, 7), np.int64)
    for node, token in enumerate(tokens):
        if token < 0:
            for child in (firsts[node], node - 1):
                stages[node] = max(stages[node], stages_through(token, tokens[child], stages[child]))
    count = 0
    for pattern, end in enumerate(ends):
        start, root, margins = count, end - 1, _margins(rooms, pattern, rules)
        count = _square(extents, root, rooms, pattern, rules, parts, cuts, count)
        parts[0, _NODE], parts[0, _JOIN], parts[0, _STAGE] = (
            root,
            tokens[root],
            first_stage(tokens[root], rules),
        )
        parts[0, _ATTACHED] = parts[0, _NARROW] = 0
        top = int(tokens[root] < 0)
        while top:
            top -= 1
            node, join, stage = parts[top, _NODE], parts[top, _JOIN], parts[top, _STAGE]
            token, axis = tokens[node], H - join
            near = (corners[node, ALONG] + margins[ALONG], corners[node, ACROSS] + margins[ACROSS])
            # Slices that share a cut along their side are turned twice more before they are parted.
            shares_waste = parts[top, _NARROW] and stage + 1 + stages[node] <= rules.stages
            if token != join or shares_waste:
                for on, wanted in ((axis, parts[top, _ATTACHED]), (1 - axis, parts[top, _NARROW])):
                    if wanted:
                        parts[top, on] = near[on] + extents[node, on]
                        _note(cuts, count, on, parts[top, on], near[1 - on], parts[top, 1 - on], near[on])
                        count += 1
                parts[top, _JOIN], parts[top, _STAGE] = token, stage + 1 + (token == join)
                parts[top, _ATTACHED] = parts[top, _NARROW] = 0
            if token < 0:
                _open(parts, top, firsts[node], extents, 1 - (H - token), rules.tolerance)
                top += 2
        for row in range(start, count):
            cuts[row, 5] = pattern
    return count


@kernel
def _margins(rooms: Ints, pattern: int, rules: Rules) -> tuple[int, int]:
    """Return the trim on each axis. A strip has none at its start."""
    return rules.trim * (rooms[pattern, ALONG] < MAX_GRID_LENGTH), rules.trim


@kernel
def _square(
    extents: Ints, root: int, rooms: Ints, pattern: int, rules: Rules, parts: Ints, cuts: Ints, count: int
) -> int:
    """Take the waste off all round a pattern, and leave its far edges in the first of the `parts`."""
    margins = _margins(rooms, pattern, rules)
    for axis in range(2):
        parts[0, axis] = rooms[pattern, axis] + 2 * margins[axis]
    for axis in range(2):
        start, stop = margins[ALONG] * axis, parts[0, 1 - axis]
        if margins[axis]:
            _note(cuts, count, axis, margins[axis], start, stop, 0)
            count += 1
        if margins[axis] or extents[root, axis] < rooms[pattern, axis] - rules.tolerance:
            parts[0, axis] = margins[axis] + extents[root, axis]
            _note(cuts, count, axis, parts[0, axis], start, stop, margins[axis])
            count += 1
    return count


@kernel
def _open(parts: Ints, top: int, first: int, extents: Ints, side: int, tolerance: int) -> None:
    """Replace a waiting join by its two blocks, with the first on top."""
    node = parts[top, _NODE]
    for column in range(parts.shape[1]):
        parts[top + 1, column] = parts[top, column]
    for row, child in ((top, node - 1), (top + 1, first)):
        parts[row, _NODE] = child
        parts[row, _NARROW] |= extents[node, side] - extents[child, side] > tolerance
    parts[top + 1, _ATTACHED] = 1


@kernel
def _note(cuts: Ints, row: int, axis: int, line: int, start: int, stop: int, near: int) -> None:
    cuts[row, 0], cuts[row, 1], cuts[row, 2], cuts[row, 3], cuts[row, 4] = axis, line, start, stop, near

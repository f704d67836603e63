"""Fusing: anneal pieces into as few *solid* blocks as can be, blocks with no waste and so no waste cuts.

It ignores where the blocks will lie, which lets it look at every equal edge of a large order at once.
"""

import numpy as np

from deap_strip.grid.scaled import ACROSS
from deap_strip.search.building.blocks import (
    FIRST,
    SECOND,
    Blocks,
    Limits,
    combine,
    extent,
    flatten,
    joining_axis,
    new_blocks,
)
from deap_strip.search.burst import Burst, below, chance
from deap_strip.search.coarse import Coarse
from deap_strip.search.shapes import as_pieces, describe
from deap_strip.support.arrays import Ints
from deap_strip.support.compiled import compiled, kernel

# Solid blocks grow to between 1 and 3 times this many sides of a typical piece.
_SIDES = 4.0
# At the start and at the end, in blocks.
_HOT, _COLD = 0.5, 0.17
# That a move opens one more level of a block.
_DESCENT_CHANCE = 0.85


def fuse(pieces: Ints, room: Ints, work: int, burst: Burst) -> Coarse:
    """Return solid blocks that fit the `room`, and hold a piece of each kind in `pieces`."""
    shapes, rules = burst.kinds.shapes, burst.kinds.pattern_rules
    blocks = new_blocks(shapes, pieces)
    longest = int(np.sqrt(shapes["area"][pieces].mean()) * _SIDES * 3 ** burst.rng.random())
    # One stage must be left to part the blocks.
    limits = Limits(min(longest, int(room[0])), int(room[1]), rules.stages - 1, rules.tolerance)
    roots, moves = _fuse(blocks, limits, work, burst.seed())
    burst.spend(work, moves)
    forest = flatten(blocks, 2 * roots, roots)
    return Coarse(as_pieces(describe(forest.code, shapes, rules).take(forest.ends - 1)), forest.codes())


@compiled
def _fuse(blocks: Blocks, limits: Limits, budget: int, seed: int) -> tuple[Ints, int]:
    """Return the solid blocks, and the moves made. A move opens a block and fuses its fragments anew."""
    np.random.seed(seed)
    size = len(blocks.kinds) + 1
    # A column for each solid block: its two sides and its number. A move works on a copy.
    kept, trial = np.zeros((3, size), np.int64), np.zeros((3, size), np.int64)
    fragments, opened = np.zeros(size, np.int64), np.zeros(size, np.int64)
    count = work = moves = 0
    for piece in range(len(blocks.kinds)):
        count = _absorb(blocks, kept, count, piece, limits)
    energy = _to_trim(blocks, kept, count, limits)
    while work < budget:
        chosen = below(count)
        moves, work = moves + 1, work + 1
        if kept[2, chosen] < len(blocks.kinds):
            continue
        for row in range(3):
            for index in range(count):
                trial[row, index] = kept[row, index]
        spare, broken = blocks.spare[0], _open(blocks, kept[2, chosen], fragments, opened)
        left = _remove(trial, count, chosen)
        for last in range(broken, -1, -1):
            pick = below(last + 1)
            left = _absorb(blocks, trial, left, fragments[pick], limits)
            fragments[pick] = fragments[last]
        work += (broken + 1) * (4 + count // 6)
        trimmed = _to_trim(blocks, trial, left, limits)
        if trimmed > energy and not chance(
            np.exp((energy - trimmed) / (_HOT + (_COLD - _HOT) * work / budget))
        ):
            blocks.spare[0] = spare
            continue
        kept, trial, count, energy = trial, kept, left, trimmed
        for index in range(broken):
            blocks.spare[0] += 1
            blocks.spare[blocks.spare[0]] = opened[index]
    return kept[2, :count], moves


@kernel
def _to_trim(blocks: Blocks, solid: Ints, count: int, limits: Limits) -> int:
    """Count the blocks that will need a waste cut: those that do not span the width."""
    least, spanning = limits.width - 2 * limits.tolerance, 0
    for index in range(count):
        spanning += (solid[1, index] >= least) | (
            least <= solid[0, index] <= limits.width
        ) & blocks.rotatable[solid[2, index]]
    return count - spanning


@kernel
def _open(blocks: Blocks, block: int, fragments: Ints, opened: Ints) -> int:
    """Dissolve the joins on a random path down a block. Return their number; there is one fragment more."""
    count = 0
    while block >= len(blocks.kinds) and (count == 0 or chance(_DESCENT_CHANCE)):
        side = below(2)
        if blocks.joins[block, FIRST + side] >> 1 < len(blocks.kinds):
            side = 1 - side
        opened[count], fragments[count] = block, blocks.joins[block, SECOND - side] >> 1
        block = blocks.joins[block, FIRST + side] >> 1
        count += 1
    fragments[count] = block
    return count


@kernel
def _absorb(blocks: Blocks, solid: Ints, count: int, block: int, limits: Limits) -> int:
    """Add a block to the solid ones, fusing it with a random partner for as long as it has one."""
    tolerance = limits.tolerance
    while True:
        partners, partner, first, second, axis = 0, 0, 0, 0, 0
        a, b = blocks.extents[block, 0], blocks.extents[block, 1]
        for index in range(count):
            c, d = solid[0, index], solid[1, index]
            if min(min(abs(a - c), abs(a - d)), min(abs(b - c), abs(b - d))) > tolerance:
                continue
            for ways in range(4):
                mine, theirs = 2 * block + (ways & 1), 2 * solid[2, index] + (ways >> 1)
                if abs(extent(blocks, mine, ACROSS) - extent(blocks, theirs, ACROSS)) > tolerance:
                    continue
                way = joining_axis(blocks, mine, theirs, limits)
                partners += way >= 0
                if way >= 0 and (partners == 1 or below(partners) == 0):
                    partner, first, second, axis = index, mine ^ way, theirs ^ way, way
        if not partners:
            solid[0, count], solid[1, count], solid[2, count] = a, b, block
            return count + 1
        count = _remove(solid, count, partner)
        block = combine(blocks, first, second, axis) >> 1


@kernel
def _remove(solid: Ints, count: int, index: int) -> int:
    for row in range(3):
        solid[row, index] = solid[row, count - 1]
    return count - 1

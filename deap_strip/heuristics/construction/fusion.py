"""Fusing: anneal pieces into blocks with as few waste cuts in and between them as can be.

It only estimates where the blocks will lie, and so can look at all equal edges of a large order at once.
"""

import numpy as np

from deap_strip.heuristics.burst import Burst
from deap_strip.heuristics.coarse import Coarse
from deap_strip.heuristics.construction.blocks import flatten, new_blocks
from deap_strip.heuristics.shapes import as_pieces, describe
from deap_strip.kernels.construction.blocks import Limits
from deap_strip.kernels.construction.fusion import fuse_blocks
from deap_strip.support.arrays import Ints

# Blocks grow to between 1 and 3 times this many sides of a typical piece.
_SIDES = 7.0
# At a higher price, in mean piece areas, waste would spoil blocks that packing could have matched.
_MOST_PRICE = 1.2


def fuse(pieces: Ints, room: Ints, work: int, burst: Burst) -> Coarse:
    """Return blocks that fit the `room`, and hold a piece of each kind in `pieces`."""
    shapes = burst.kinds.shapes
    rules = burst.kinds.pattern_rules
    blocks = new_blocks(shapes, pieces)
    longest = int(np.sqrt(shapes["area"][pieces].mean()) * _SIDES * 3 ** burst.rng.random())
    # One stage must be left to part the blocks.
    limits = Limits(min(longest, int(room[0])), int(room[1]), rules.stages - 1, rules.tolerance)
    price = float(burst.price or burst.parameters.least_price * burst.kinds.mean_area)
    price = min(price, _MOST_PRICE * burst.kinds.mean_area)
    # Half of the moves are left for packing the blocks.
    roots, moves = fuse_blocks(blocks, limits, price, work, burst.moves_left // 2, burst.seed())
    burst.spend(work, moves)
    forest = flatten(blocks, 2 * roots, roots)
    return Coarse(as_pieces(describe(forest.code, shapes, rules).take(forest.ends - 1)), forest.codes())

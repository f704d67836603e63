"""Where the blocks of a gene lie on the grid."""

import numpy as np

from deap_strip.slicing.gene import H
from deap_strip.support.arrays import Bits, Ints
from deap_strip.support.compiled import compiled


@compiled
def lay_out(tokens: Ints, rotations: Bits, sizes: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the corner, the extent and the first operand of the block that ends at each token.

    An operator's second operand ends just before it. Blocks sit at the lower left of their room.
    """
    count = len(tokens)
    corners, extents = np.zeros((count, 2), np.int64), np.zeros((count, 2), np.int64)
    firsts, starts = np.zeros(count, np.int64), np.zeros(count, np.int64)
    for node in range(count):
        token = tokens[node]
        if token >= 0:
            extents[node, 0] = sizes[token, rotations[token]]
            extents[node, 1] = sizes[token, 1 - rotations[token]]
            starts[node] = node
        else:
            axis, second = H - token, node - 1
            first = firsts[node] = starts[second] - 1
            starts[node] = starts[first]
            extents[node, axis] = extents[first, axis] + extents[second, axis]
            extents[node, 1 - axis] = max(extents[first, 1 - axis], extents[second, 1 - axis])
    for node in range(count - 1, -1, -1):
        if tokens[node] < 0:
            axis, first, second = H - tokens[node], firsts[node], node - 1
            for side in range(2):
                corners[first, side] = corners[second, side] = corners[node, side]
            corners[second, axis] += extents[first, axis]
    return corners, extents, firsts

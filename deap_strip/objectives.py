"""The two objectives: length of material and number of cuts."""

import numpy as np

from deap_strip.gene import H, Individual, V, as_arrays, write_back
from deap_strip.geometry.segments import cutting_segments
from deap_strip.problem import EITHER_WAY, Grid
from deap_strip.support.arrays import Bits, Ints
from deap_strip.support.compiled import compiled


def evaluate(individual: Individual, grid: Grid) -> tuple[float, int]:
    """Return (length, cuts), and write any repair into the individual."""
    tokens, rotations = as_arrays(individual, len(grid.sizes))
    before, bits = tokens.copy(), rotations.tobytes()
    length, cuts, repaired = measure(tokens, rotations, grid)
    if repaired:
        write_back(individual, before, tokens)
        if rotations.tobytes() != bits:
            individual.rotations = rotations.tolist()
    return grid.user_length(length), cuts


def measure(tokens: Ints, rotations: Bits, grid: Grid) -> tuple[int, int, bool]:
    """Repair a valid gene in place. Return its length on the grid, its cuts and whether it changed."""
    length, width, mismatches, repaired = repair(tokens, rotations, grid)
    if not grid.guillotine:
        return length, len(segments_of(tokens, rotations, grid)), repaired
    # The cut that takes off the far margin takes the waste beside it too.
    edge_cuts = 2 if grid.trim else int(width < grid.width - grid.tolerance)
    return length, len(rotations) + mismatches + edge_cuts, repaired


def repair(tokens: Ints, rotations: Bits, grid: Grid) -> tuple[int, int, int, bool]:
    """Force the bit of a piece that fits one way only, and turn a `V` that is too wide into `H`.

    Return the pattern's length and width, its joins of unequal blocks, and whether the gene changed.
    """
    return _fold(tokens, rotations, grid.sizes, grid.turns, grid.width, grid.tolerance)


def segments_of(tokens: Ints, rotations: Bits, grid: Grid) -> Ints:
    """Return the non-guillotine cuts of a repaired gene."""
    return cutting_segments(tokens, rotations, grid.sizes, grid.width, grid.tolerance, grid.trim)


@compiled
def _fold(
    tokens: Ints, rotations: Bits, sizes: Ints, turns: Bits, strip: int, tolerance: int
) -> tuple[int, int, int, bool]:
    """The paper's Algorithm 1."""
    stack = np.zeros((len(rotations), 2), np.int64)
    top, mismatches, repaired = -1, 0, False
    for position in range(len(tokens)):
        token = tokens[position]
        if token >= 0:
            if turns[token] != EITHER_WAY and rotations[token] != turns[token]:
                rotations[token], repaired = turns[token], True
            top += 1
            stack[top, 0] = sizes[token, rotations[token]]
            stack[top, 1] = sizes[token, 1 - rotations[token]]
            continue
        top -= 1
        if token == V and stack[top, 1] + stack[top + 1, 1] > strip + tolerance:
            tokens[position], repaired = H, True
        axis = H - tokens[position]
        first, second = stack[top, 1 - axis], stack[top + 1, 1 - axis]
        mismatches += abs(first - second) > tolerance
        stack[top, axis] += stack[top + 1, axis]
        stack[top, 1 - axis] = max(first, second)
    return stack[0, 0], stack[0, 1], mismatches, repaired

"""From a gene to a plan: where each piece lies, and the cuts in the order in which to make them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from deap_strip.gene import H, Individual, as_arrays, format_gene
from deap_strip.geometry.placement import lay_out
from deap_strip.objectives import measure, segments_of
from deap_strip.problem import ACROSS, ALONG, Grid, Problem
from deap_strip.support.arrays import Bits, Ints

AXIS_NAMES = ("x", "y")

# On the grid: axis, at, start, stop, and the near edge of the loose part.
_Cut = tuple[int, int, int, int, int]
# A loose part's near and far edge on each axis.
_Part = tuple[tuple[int, int], tuple[int, int]]


class Piece(NamedTuple):
    """A piece of `problem.items[item]`, its corner `x` along the strip and `y` across it."""

    item: int
    x: float
    y: float
    rotated: bool

    def extent(self, problem: Problem) -> tuple[float, float]:
        """Return the piece's size along the strip and across it, as it lies."""
        item = problem.items[self.item]
        length, width = float(item.length), float(item.width)
        return (width, length) if self.rotated else (length, width)


class Step(NamedTuple):
    """A cut on the line `axis` = `at`, from `start` to `stop`. The blade removes `at` to `at` + kerf.

    `offset` is the distance of `at` from the near edge of the loose part that is being cut.
    """

    axis: str
    at: float
    start: float
    stop: float
    offset: float


@dataclass(frozen=True)
class Plan:
    """One way to cut an order, in the user's unit. `pieces[i]` is piece i of the gene."""

    length: float
    cuts: int
    gene: str = field(repr=False)
    pieces: tuple[Piece, ...] = field(repr=False)
    steps: tuple[Step, ...] = field(repr=False)

    @property
    def cut_length(self) -> float:
        """The total distance that the blade travels in the material."""
        return sum(step.stop - step.start for step in self.steps)

    def cost(self, *, material_price: float, cut_price: float) -> float:
        """Return the cost at a price for each unit of length and a price for each cut."""
        return self.length * material_price + self.cuts * cut_price

    def waste(self, problem: Problem) -> float:
        """Return the share of the used strip that is not pieces."""
        return max(0.0, 1 - problem.area / (self.length * float(problem.width)))


def make_plan(problem: Problem, individual: Individual) -> Plan:
    """Return the plan of any valid gene, which is repaired as in evaluation but left unchanged."""
    grid, scale = problem.grid, problem.grid.scale
    tokens, rotations = as_arrays(individual, problem.piece_count)
    length, cuts, _ = measure(tokens, rotations, grid)
    corners, extents, firsts = lay_out(tokens, rotations, grid.sizes)
    corners[:, ACROSS] += grid.trim
    if grid.guillotine:
        steps = _guillotine_cuts(tokens.tolist(), corners.tolist(), extents.tolist(), firsts.tolist(), grid)
    else:
        steps = _free_cuts(tokens, rotations, grid)
    by_piece = np.argsort(tokens)[-len(rotations) :]
    places = zip(problem.piece_items, corners[by_piece].tolist(), rotations.tolist(), strict=True)
    return Plan(
        length=grid.user_length(length),
        cuts=cuts,
        gene=format_gene(Individual(tokens.tolist(), rotations.tolist())),
        pieces=tuple(Piece(item, x / scale, y / scale, bool(bit)) for item, (x, y), bit in places),
        steps=tuple(
            Step(AXIS_NAMES[axis], at / scale, start / scale, stop / scale, (at - edge) / scale)
            for axis, at, start, stop, edge in steps
        ),
    )


def _free_cuts(tokens: Ints, rotations: Bits, grid: Grid) -> Iterator[_Cut]:
    """Yield the segments in the order in which the strip brings them to the cutter."""
    cuts = []
    for axis, line, start, stop in segments_of(tokens, rotations, grid).tolist():
        shift, span_shift = (grid.trim, 0) if axis == ACROSS else (0, grid.trim)
        cuts.append((axis, line + shift - grid.kerf, start + span_shift, stop + span_shift - grid.kerf, 0))
    yield from sorted(cuts, key=lambda cut: (cut[2], 0, cut[1]) if cut[0] == ACROSS else (cut[1], 1, cut[2]))


def _guillotine_cuts(
    tokens: list[int], corners: list[list[int]], extents: list[list[int]], firsts: list[int], grid: Grid
) -> Iterator[_Cut]:
    """Yield the cuts as an operator makes them: slice off the next part, and finish it before the rest."""

    def cut_behind(node: int, axis: int, part: _Part) -> tuple[_Cut, _Part, _Part]:
        at = corners[node][axis] + extents[node][axis] - grid.kerf
        (near, far), span = part[axis], part[1 - axis]
        before, after = (near, at), (at + grid.kerf, far)
        cut = (axis, at, span[0], span[1], near)
        return (cut, (before, span), (after, span)) if axis == ALONG else (cut, (span, before), (span, after))

    def slices(node: int) -> list[tuple[int, bool]]:
        """Return the blocks that parallel cuts take from `node`, last first, and which need trimming."""
        side, found, pending = 1 - (H - tokens[node]), [], [(node, False)]
        while pending:
            block, short = pending.pop()
            if short or tokens[block] != tokens[node]:
                found.append((block, short))
                continue
            for child in (firsts[block], block - 1):
                pending.append((child, extents[block][side] - extents[child][side] > grid.tolerance))
        return found

    root = len(tokens) - 1
    strip_width = grid.width - grid.kerf + 2 * grid.trim
    cut, part, _ = cut_behind(root, ALONG, ((0, 0), (0, strip_width)))
    yield cut
    if grid.trim:
        yield ACROSS, grid.trim - grid.kerf, *part[ALONG], 0
        part = (part[ALONG], (grid.trim, strip_width))
    narrow = bool(grid.trim) or extents[root][ACROSS] < grid.width - grid.tolerance
    # Each entry is a loose part, with the slices that it still holds and the axis that parts them.
    loose = [(part, [(root, narrow)], ALONG)]
    while loose:
        part, blocks, axis = loose.pop()
        node, short = blocks.pop()
        if blocks:
            cut, part, rest = cut_behind(node, axis, part)
            yield cut
            loose.append((rest, blocks, axis))
        if short:
            cut, part, _ = cut_behind(node, 1 - axis, part)
            yield cut
        if tokens[node] < 0:
            loose.append((part, slices(node), H - tokens[node]))

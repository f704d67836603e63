"""From a postfix gene to its plan."""

import numpy as np

from deap_strip.errors import StockError
from deap_strip.model.grid import ACROSS, ALONG, Grid
from deap_strip.model.plan import AXIS_NAMES, Pattern, Piece, Plan, Step
from deap_strip.model.problem import Problem
from deap_strip.slicing.gene import Individual, format_gene
from deap_strip.slicing.layout import Layout, Measured, arrange, measure
from deap_strip.support.arrays import Ints


def make_plan(problem: Problem, individual: Individual) -> Plan:
    """Return the plan of any valid gene, which is repaired as in evaluation but left unchanged.

    Raise StockError if the gene takes more sheets than the stock has.
    """
    grid = problem.grid
    layout = arrange(individual, grid)
    measured = measure(layout, grid)
    if grid.is_strip:
        gene = format_gene(Individual(layout.tokens.tolist(), layout.rotations.tolist()))
        by_piece = np.argsort(layout.tokens)[-problem.piece_count :]
        pieces = _pieces(_piece_rows(problem, layout, measured)[by_piece], grid)
        steps = _steps(measured.cuts, grid)
        return Plan(measured.material, len(steps), gene, pieces, steps)

    if (spare := layout.stock[layout.stock >= grid.sheets.real]).size:
        missing = problem.describe_area(grid.sheets.sizes[spare].prod(axis=1, dtype=float).sum())
        raise StockError(
            f"the stock runs out in the best plan found, which needs about {missing}. "
            "It is not proved that no plan fits: a longer search may find one"
        )
    lengths = grid.sheets.lengths[layout.stock].tolist()
    reach = int(measured.extents[layout.ends[measured.last] - 1, ALONG]) + grid.trim - grid.kerf
    length = (sum(lengths) - lengths[measured.last] + reach) / grid.scale
    sheets = _patterns(problem, layout, measured)
    return Plan(
        length, len(measured.cuts), format_gene(individual), (), (), sheets=sheets, material=measured.material
    )


def _patterns(problem: Problem, layout: Layout, measured: Measured) -> tuple[Pattern, ...]:
    """Group equal sheets: the most repeated first, and those like the last sheet at the end."""
    leaves = layout.tokens >= 0
    rows = _piece_rows(problem, layout, measured)[leaves]
    piece_ends = [0, *np.cumsum(leaves)[layout.ends - 1].tolist()]
    cut_ends = np.searchsorted(measured.cuts[:, -1], np.arange(len(layout.ends) + 1)).tolist()
    cuts = measured.cuts[:, :-1].copy()
    groups: dict[tuple[int, bytes, bytes], list[int]] = {}
    for sheet, stock in enumerate(layout.stock.tolist()):
        own_pieces = rows[piece_ends[sheet] : piece_ends[sheet + 1]]
        own_cuts = cuts[cut_ends[sheet] : cut_ends[sheet + 1]]
        groups.setdefault((stock, own_pieces.tobytes(), own_cuts.tobytes()), []).append(sheet)
    return tuple(
        Pattern(
            stock,
            len(group),
            _pieces(rows[piece_ends[group[0]] : piece_ends[group[0] + 1]], problem.grid),
            _steps(cuts[cut_ends[group[0]] : cut_ends[group[0] + 1]], problem.grid),
        )
        for (stock, _, _), group in sorted(groups.items(), key=lambda g: (measured.last in g[1], -len(g[1])))
    )


def _piece_rows(problem: Problem, layout: Layout, measured: Measured) -> Ints:
    """Return (item, x, y, rotated) at each token that is a piece."""
    grid, pieces = problem.grid, np.maximum(layout.tokens, 0)
    x, y = (
        measured.corners[:, ALONG] + (0 if grid.is_strip else grid.trim),
        measured.corners[:, ACROSS] + grid.trim,
    )
    return np.column_stack([np.array(problem.piece_items)[pieces], x, y, layout.rotations[pieces]])


def _pieces(rows: Ints, grid: Grid) -> tuple[Piece, ...]:
    x, y = (rows[:, 1:3] / grid.scale).T.tolist()
    return tuple(
        map(Piece._make, zip(rows[:, 0].tolist(), x, y, rows[:, 3].astype(bool).tolist(), strict=True))
    )


def _steps(cuts: Ints, grid: Grid) -> tuple[Step, ...]:
    if not grid.guillotine:  # In the order in which the material brings them to the cutter.
        along = cuts[:, 0] == ACROSS
        cuts = cuts[
            np.lexsort(
                (np.where(along, cuts[:, 1], cuts[:, 2]), ~along, np.where(along, cuts[:, 2], cuts[:, 1]))
            )
        ]
    axis, line, start, stop, near = cuts[:, :5].T
    at = line - grid.kerf
    columns = (np.array([at, start, stop - grid.kerf, at - near]) / grid.scale).tolist()
    return tuple(map(Step._make, zip(map(AXIS_NAMES.__getitem__, axis.tolist()), *columns, strict=True)))

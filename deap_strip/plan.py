"""From a gene to a plan: where each piece lies, and the cuts in the order in which to make them."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from deap_strip.errors import StockError
from deap_strip.gene import Individual, format_gene
from deap_strip.grid.scaled import ACROSS, ALONG, Grid
from deap_strip.objectives import Layout, Measured, arrange, measure
from deap_strip.problem import Problem
from deap_strip.support.arrays import Ints

AXIS_NAMES = ("x", "y")


class Piece(NamedTuple):
    """A piece of `problem.items[item]`, its corner `x` along the material and `y` across it."""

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


class Pattern(NamedTuple):
    """The way in which `count` sheets of `problem.stock[stock]` are cut. A strip's `stock` is None."""

    stock: int | None
    count: int  # type: ignore[assignment]  # Hides `tuple.count`.
    pieces: tuple[Piece, ...]
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Plan:
    """One way to cut an order, in the user's unit.

    A plan on a strip has `pieces` and `steps`, and `pieces[i]` is piece i of the gene. Its `material` is its
    length. A plan on sheets has `sheets` instead, and one sheet of the final pattern is the last.
    """

    length: float
    cuts: int
    gene: str = field(repr=False)
    pieces: tuple[Piece, ...] = field(repr=False)
    steps: tuple[Step, ...] = field(repr=False)
    sheets: tuple[Pattern, ...] = field(default=(), repr=False, kw_only=True)
    material: float = field(default=0.0, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        if not self.sheets:
            object.__setattr__(self, "material", self.length)

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        """The sheets' patterns, or the strip as one."""
        return self.sheets or (Pattern(None, 1, self.pieces, self.steps),)

    @property
    def sheet_count(self) -> int:
        """The number of sheets taken. A strip counts as one."""
        return sum(pattern.count for pattern in self.patterns)

    @property
    def cut_length(self) -> float:
        """The total distance that the blade travels in the material."""
        return sum(each.count * sum(step.stop - step.start for step in each.steps) for each in self.patterns)

    def cost(self, *, material_price: float, cut_price: float) -> float:
        """Return the cost at a price for each unit of material and a price for each cut."""
        return self.material * material_price + self.cuts * cut_price

    def leftover(self, problem: Problem) -> float:
        """Return the length of the last sheet that lies beyond its pieces, or 0 on a strip."""
        whole = sum(each.count * problem.stock[each.stock or 0].length for each in self.sheets)
        return max(0.0, float(whole) - self.length)

    def waste(self, problem: Problem) -> float:
        """Return the share of the used material that is not pieces. The last sheet's end is not used."""
        if not self.sheets:
            return max(0.0, 1 - problem.area / (self.length * float(problem.width)))
        taken = [(each.count, problem.stock[each.stock or 0]) for each in self.sheets]
        whole = sum(count * float(sheet.width * sheet.length) for count, sheet in taken)
        return max(0.0, 1 - problem.area / (whole - self.leftover(problem) * float(taken[-1][1].width)))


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

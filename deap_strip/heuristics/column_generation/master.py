"""The covering program (Gilmore and Gomory 1961): how often to cut each known pattern, at the least cost."""

import numpy as np

from deap_strip.heuristics.burst import Burst
from deap_strip.heuristics.column_generation.simplex import Optimum, Simplex
from deap_strip.heuristics.patterns import Patterns
from deap_strip.support.arrays import Floats, Ints

# The work of one call of HiGHS, of each pattern in it, and of each row and pattern in an iteration.
_CALL_WORK = 10_000
_PATTERN_WORK = 30
_ITERATION_WORK = 1.0
# The patterns of a program in whole numbers, and the work of a call and of an iteration there.
_WHOLE_PATTERNS = 120
_WHOLE_WORK = 200_000
_WHOLE_ITERATION_WORK = 2000


class MasterProblem:
    """A row for each kind, each size of sheet and all sheets. Costs are areas, with the price of the cuts.

    The first columns stand for single pieces that no pattern covers and for an empty sheet, so that there is
    always a solution.
    """

    def __init__(self, patterns: Patterns, burst: Burst) -> None:
        self._burst = burst
        kinds = burst.kinds
        self._kinds = len(kinds.shapes)
        self.patterns = patterns.pick([])
        self._known = set[int]()
        self._holders = self._held = self._amounts = self._ruled_out = np.zeros(0, np.int64)
        self._simplex = Simplex(self._kinds + len(kinds.bins) + 1, kinds.mean_area)
        alone = (
            kinds.bins["rate"].max() * kinds.shapes["extent"][:, 0]
            if kinds.is_strip
            else kinds.bins["cost"].max()
        )
        each = np.arange(self._kinds)
        self._simplex.add_columns(
            np.zeros(self._kinds) + alone + 4 * burst.price, each, each, np.ones(self._kinds)
        )
        last_row = np.array([self._kinds + len(kinds.bins)])
        self._simplex.add_columns(np.full(1, kinds.bins["cost"].max()), each[:1], last_row, np.ones(1))
        self._first_pattern = self._kinds + 1
        self.ask(kinds.quantities, kinds.in_stock)
        self.add(patterns)

    def ask(self, quantities: Ints, in_stock: Ints, sheets: int | None = None) -> None:
        """Set what is to be covered, and rule out the patterns that hold more than that.

        With `sheets`, exactly so many must be cut.
        """
        self.sheets = sheets
        self.quantities = quantities
        self.in_stock = in_stock
        self._bound_rows(quantities)
        self._simplex.bound_columns(self._first_pattern + self._ruled_out, np.inf)
        self._ruled_out = np.unique(self._holders[self._amounts > quantities[self._held]])
        self._simplex.bound_columns(self._first_pattern + self._ruled_out, 0)

    @property
    def entries(self) -> tuple[Ints, Ints, Ints]:
        """For each kind in each pattern: the pattern, the kind and its number of pieces there."""
        return self._holders, self._held, self._amounts

    def optimum_for(self, quantities: Ints) -> Optimum:
        """Solve for other quantities, with the same patterns. The solution in hand stays as it is."""
        self._bound_rows(quantities)
        optimum = self._optimum()
        self._bound_rows(self.quantities)
        return optimum

    def used_for(self, quantities: Ints) -> Patterns:
        return self.patterns.pick(self.optimum_for(quantities).columns[self._first_pattern :] > 1e-6)

    def price_uncovered(self, costs: Floats) -> None:
        self._simplex.set_costs(costs)

    def add(self, patterns: Patterns) -> int:
        """Take in the patterns that are new, and return their number."""
        firsts = {identity: index for index, identity in enumerate(patterns.identities().tolist())}
        new = patterns.pick([index for identity, index in firsts.items() if identity not in self._known])
        if not new.codes:
            return 0
        self._known.update(firsts)
        holders, held = new.contents()
        # Each pattern also has an entry in the row of its size, and in the last.
        rows = self._kinds + len(self._burst.kinds.bins) + 1
        starts = np.arange(len(new)) * rows
        entries = np.concatenate(
            [holders * rows + held, starts + self._kinds + new.table["stock"], starts + rows - 1]
        )
        entries, amounts = np.unique(entries, return_counts=True)
        holders, held = np.divmod(entries, rows)
        self._simplex.add_columns(
            self.costs(new), np.searchsorted(holders, np.arange(len(new))), held, amounts
        )
        pieces = held < self._kinds
        self._holders = np.append(self._holders, holders[pieces] + len(self.patterns))
        self._held = np.append(self._held, held[pieces])
        self._amounts = np.append(self._amounts, amounts[pieces])
        self.patterns += new
        return len(new)

    def costs(self, patterns: Patterns) -> Floats:
        if self._burst.by_length:
            return patterns.table["cost"] + self._burst.price * self._sides_travelled(patterns)
        # The more often a band is repeated, the less its side's cut costs.
        cuts = patterns.table["cuts"] - patterns.table["shared"] * max(0, 1 - 5 / self._burst.kinds.copies)
        return patterns.table["cost"] + self._burst.price * cuts

    def solve(self) -> None:
        """Find the patterns' `counts`, the kinds' and the sheets' `duals`, and the `value`."""
        self.value, columns, duals, _ = self._optimum()
        self.counts = columns[self._first_pattern :]
        self.duals = duals[: self._kinds].clip(0)
        self.sheet_duals = duals[self._kinds : -1].clip(max=0) + duals[-1]

    def whole_cover(self, most_cost: float) -> Patterns | None:
        """Seek whole copies of the most promising patterns that cover the quantities, or more."""
        ranked = np.lexsort((-self.counts, self.reduced_costs(self.patterns).round(6)))
        chosen = np.sort(np.setdiff1d(ranked, self._ruled_out, assume_unique=True)[:_WHOLE_PATTERNS])
        counts, iterations = self._simplex.solve_whole(self._first_pattern + chosen, most_cost)
        self._burst.spend(_WHOLE_WORK + _WHOLE_ITERATION_WORK * iterations)
        return None if counts is None else self.patterns.pick(chosen).with_counts(counts)

    def reduced_costs(self, patterns: Patterns) -> Floats:
        """Return how much more each pattern costs than its pieces are worth."""
        holders, held = patterns.contents()
        worths = np.bincount(holders, self.duals[held], len(patterns))
        return self.costs(patterns) - worths - self.sheet_duals[patterns.table["stock"]]

    def _sides_travelled(self, patterns: Patterns) -> Floats:
        """Count the way round the pieces too, without which a full sheet would cost less than nothing."""
        kinds = self._burst.kinds
        (holders, held) = patterns.contents()
        around = np.bincount(holders, kinds.shapes["extent"].sum(axis=1)[held], len(patterns))
        return patterns.table["travel"] + around / kinds.mean_area**0.5

    def _bound_rows(self, quantities: Ints) -> None:
        sheets = np.full(len(self.in_stock), np.inf) if self._burst.kinds.is_strip else self.in_stock
        least, most = (0, np.inf) if self.sheets is None else (self.sheets, self.sheets)
        lower = np.concatenate([quantities, np.zeros(len(sheets)), [least]])
        self._simplex.bound_rows(lower, np.concatenate([np.full(self._kinds, np.inf), sheets, [most]]))

    def _optimum(self) -> Optimum:
        optimum = self._simplex.solve()
        per_iteration = _ITERATION_WORK * (10 * self._kinds + len(self._held) / 10)
        work = _CALL_WORK + _PATTERN_WORK * len(self.patterns) + optimum.iterations * per_iteration
        self._burst.spend(int(work))
        return optimum

"""The covering program (Gilmore and Gomory 1961): how often to cut each known pattern, at the least cost."""

from typing import Any

import highspy
import numpy as np

from deap_strip.errors import StripError
from deap_strip.local_search.burst import Burst
from deap_strip.local_search.column_generation.table import Patterns
from deap_strip.support.arrays import Floats, Ints

# The work of one call of HiGHS, of each pattern in it, and of each row and pattern in an iteration.
_CALL_WORK, _PATTERN_WORK, _ITERATION_WORK = 10_000, 30, 1.0


class Program:
    """A row for each kind and each size of sheet. Costs are areas, and include the burst's price for cuts.

    The first columns stand for single pieces that no pattern covers, so that there is always a solution.
    """

    def __init__(self, patterns: Patterns, burst: Burst) -> None:
        self._burst, kinds = burst, burst.kinds
        self._kinds, self._unit = len(kinds.shapes), kinds.mean_area
        self.patterns, self._known = patterns.pick([]), set[int]()
        self._holders = self._held = self._amounts = np.zeros(0, np.int64)
        self._highs: Any = highspy.Highs()
        for option, value in (
            ("output_flag", False),
            ("threads", 1),
            ("presolve", "off"),
            ("solver", "simplex"),
        ):
            _check(self._highs.setOptionValue(option, value))
        rows, none = self._kinds + len(kinds.bins), np.zeros(0, np.int32)
        _check(self._highs.addRows(rows, np.zeros(rows), np.full(rows, np.inf), 0, none, none, np.zeros(0)))
        alone = (
            kinds.bins["rate"].max() * kinds.shapes["extent"][:, 0]
            if kinds.is_strip
            else kinds.bins["cost"].max()
        )
        each = np.arange(self._kinds)
        self._add_columns(np.zeros(self._kinds) + alone + 4 * burst.price, each, each, np.ones(self._kinds))
        self.ask(kinds.quantities, kinds.in_stock)
        self.add(patterns)

    def ask(self, quantities: Ints, in_stock: Ints) -> None:
        """Set what is to be covered, and rule out the patterns that hold more than that."""
        self.quantities, self.in_stock = quantities, in_stock
        sheets = np.full(len(in_stock), np.inf) if self._burst.kinds.is_strip else in_stock
        lower = np.append(quantities, np.zeros(len(sheets)))
        upper = np.append(np.full(self._kinds, np.inf), sheets)
        _check(self._highs.changeRowsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper))
        excess = np.unique(self._holders[self._amounts > quantities[self._held]]).astype(np.int32)
        _check(self._highs.changeColsBounds(len(excess), excess + self._kinds, *np.zeros((2, len(excess)))))

    def price_uncovered(self, costs: Floats) -> None:
        columns = np.arange(self._kinds, dtype=np.int32)
        _check(self._highs.changeColsCost(self._kinds, columns, costs / self._unit))

    def add(self, patterns: Patterns) -> int:
        """Take in the patterns that are new, and return their number."""
        firsts = {identity: index for index, identity in enumerate(patterns.identities().tolist())}
        new = patterns.pick([index for identity, index in firsts.items() if identity not in self._known])
        if not new.codes:
            return 0
        self._known.update(firsts)
        holders, held = new.contents()
        # Each pattern also has an entry in the row of its sheet.
        rows = self._kinds + len(self._burst.kinds.bins)
        entries = np.append(
            holders * rows + held, np.arange(len(new)) * rows + self._kinds + new.table["stock"]
        )
        entries, amounts = np.unique(entries, return_counts=True)
        holders, held = np.divmod(entries, rows)
        self._add_columns(self.costs(new), np.searchsorted(holders, np.arange(len(new))), held, amounts)
        pieces = held < self._kinds
        self._holders = np.append(self._holders, holders[pieces] + len(self.patterns))
        self._held, self._amounts = (
            np.append(self._held, held[pieces]),
            np.append(self._amounts, amounts[pieces]),
        )
        self.patterns += new
        return len(new)

    def costs(self, patterns: Patterns) -> Floats:
        # The more often a band is repeated, the less its side's cut costs.
        cuts = patterns.table["cuts"] - patterns.table["shared"] * max(0, 1 - 5 / self._burst.kinds.copies)
        return patterns.table["cost"] + self._burst.price * cuts

    def solve(self) -> None:
        """Find the patterns' `counts`, the kinds' and the sheets' `worths` (the duals), and the `value`."""
        self._run()
        solution, info = self._highs.getSolution(), self._highs.getInfo()
        self.counts = np.array(solution.col_value)[self._kinds :]
        duals = np.array(solution.row_dual) * self._unit
        self.worths, self.sheet_worths = duals[: self._kinds].clip(0), duals[self._kinds :].clip(max=0)
        self.value = info.objective_function_value * self._unit
        per_iteration = _ITERATION_WORK * (10 * self._kinds + len(self._held) / 10)
        work = _CALL_WORK + _PATTERN_WORK * len(self.patterns) + info.simplex_iteration_count * per_iteration
        self._burst.spend(int(work))

    def reduced_costs(self, patterns: Patterns) -> Floats:
        """Return how much more each pattern costs than its pieces are worth."""
        holders, held = patterns.contents()
        worths = np.bincount(holders, self.worths[held], len(patterns))
        return self.costs(patterns) - worths - self.sheet_worths[patterns.table["stock"]]

    def _run(self) -> None:
        if not self._finds_optimum():
            # A process has one set of HiGHS threads, and another user may have fixed their number. 0 accepts
            # any, which changes no result of the simplex method. Starting afresh cures a bad basis too.
            _check(self._highs.setOptionValue("threads", 0))
            _check(self._highs.clearSolver())
            if not self._finds_optimum():
                status = self._highs.modelStatusToString(self._highs.getModelStatus())
                raise StripError(f"HiGHS did not solve the covering program: its status is {status!r}")

    def _finds_optimum(self) -> bool:
        failed = self._highs.run() == highspy.HighsStatus.kError
        return not failed and self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def _add_columns(self, costs: Floats, starts: Ints, rows: Ints, amounts: Ints | Floats) -> None:
        count = len(costs)
        bounds = np.zeros(count), np.full(count, np.inf)
        entries = starts.astype(np.int32), rows.astype(np.int32), amounts.astype(float)
        _check(self._highs.addCols(count, costs / self._unit, *bounds, len(rows), *entries))


def _check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise StripError("HiGHS refused a change to the covering program")

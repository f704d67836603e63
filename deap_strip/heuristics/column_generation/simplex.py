"""A linear program that grows by columns, and is solved again from its last basis by HiGHS."""

from typing import Any, NamedTuple

import highspy
import numpy as np

from deap_strip.errors import StripError
from deap_strip.support.arrays import Floats, Ints

_OPTIONS: dict[str, Any] = {"output_flag": False, "presolve": "off", "solver": "simplex"}
# On our small programs, the searches within the search take most of the time and find little.
_WHOLE_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "mip_rel_gap": 1e-6,
    "mip_max_nodes": 50,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
}


class Optimum(NamedTuple):
    value: float
    columns: Floats
    duals: Floats
    iterations: int


class Simplex:
    """Minimises the cost of columns, of which none is negative. Costs near `unit` are the most exact."""

    def __init__(self, rows: int, unit: float) -> None:
        self._highs = _new_model(_OPTIONS)
        self._unit = unit
        none = np.zeros(0, np.int32)
        _check(self._highs.addRows(rows, np.zeros(rows), np.full(rows, np.inf), 0, none, none, np.zeros(0)))

    def add_columns(self, costs: Floats, starts: Ints, rows: Ints, amounts: Ints | Floats) -> None:
        """Add columns whose entries, each a row and an amount, begin at `starts`."""
        count = len(costs)
        bounds = np.zeros(count), np.full(count, np.inf)
        entries = starts.astype(np.int32), rows.astype(np.int32), amounts.astype(float)
        _check(self._highs.addCols(count, costs / self._unit, *bounds, len(rows), *entries))

    def bound_rows(self, lower: Ints | Floats, upper: Floats) -> None:
        _check(self._highs.changeRowsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper))

    def set_costs(self, costs: Floats) -> None:
        """Change the costs of the first columns."""
        columns = np.arange(len(costs), dtype=np.int32)
        _check(self._highs.changeColsCost(len(costs), columns, costs / self._unit))

    def bound_columns(self, columns: Ints, most: float) -> None:
        count = len(columns)
        bounds = np.zeros(count), np.full(count, most)
        _check(self._highs.changeColsBounds(count, columns.astype(np.int32), *bounds))

    def solve(self) -> Optimum:
        if not self._finds_optimum():
            _check(self._highs.clearSolver())  # Starting afresh cures a bad basis.
            if not self._finds_optimum():
                status = self._highs.modelStatusToString(self._highs.getModelStatus())
                raise StripError(f"HiGHS did not solve the covering program: its status is {status!r}")
        solution = self._highs.getSolution()
        info = self._highs.getInfo()
        return Optimum(
            info.objective_function_value * self._unit,
            np.array(solution.col_value),
            np.array(solution.row_dual) * self._unit,
            info.simplex_iteration_count,
        )

    def solve_whole(self, columns: Ints, most_cost: float) -> tuple[Ints | None, int]:
        """Seek whole amounts of some columns alone, for a while. Return any found, and the iterations."""
        highs = _new_model(_WHOLE_OPTIONS | {"objective_bound": most_cost / self._unit})
        _check(highs.passModel(self._highs.getLp()))
        others = np.setdiff1d(np.arange(highs.getNumCol()), columns).astype(np.int32)
        _check(highs.deleteCols(len(others), others))
        count = len(columns)
        _check(highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8)))
        run(highs)
        solution = highs.getSolution()
        amounts = np.rint(solution.col_value).astype(np.int64) if solution.value_valid else None
        return amounts, max(0, highs.getInfo().simplex_iteration_count)

    def _finds_optimum(self) -> bool:
        return run(self._highs) and self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def run(highs: Any) -> bool:
    """Solve a model, and leave HiGHS's threads as they were. Tell whether there was no error.

    The first solve in a process fixes their number, and a model that asks for another number fails.
    """
    _check(highs.setOptionValue("threads", 1))
    if highs.run() != highspy.HighsStatus.kError:
        highspy.Highs.resetGlobalScheduler(True)
        return True
    _check(highs.setOptionValue("threads", 0))  # A user has fixed the number, and 0 accepts any.
    return bool(highs.run() != highspy.HighsStatus.kError)


def _new_model(options: dict[str, Any]) -> Any:
    highs: Any = highspy.Highs()
    for option, value in options.items():
        _check(highs.setOptionValue(option, value))
    return highs


def _check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise StripError("HiGHS refused a change to the covering program")

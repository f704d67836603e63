"""CSV files that spreadsheets open safely."""

import csv
import io
from collections.abc import Iterable, Sequence

from deap_strip.plan import Plan
from deap_strip.problem import Problem
from deap_strip.support.sizes import show

# Without it, Excel reads UTF-8 in the system's code page.
_BYTE_ORDER_MARK = "\ufeff"


def format_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Write a table. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue()


def pieces_csv(problem: Problem, plan: Plan) -> str:
    """List each piece with its ordered size and its corner on the strip."""
    items = [(item.label, show(item.length), show(item.width)) for item in problem.items]
    rows = (
        (number, *items[item], show(x), show(y), "yes" if rotated else "no")
        for number, (item, x, y, rotated) in enumerate(plan.pieces)
    )
    header = ["piece", "label", *_with_unit(problem, "length", "width", "x", "y"), "rotated"]
    return _BYTE_ORDER_MARK + format_csv(header, rows)


def cuts_csv(problem: Problem, plan: Plan) -> str:
    """List the cuts in order. `offset` is what to set on the fence: the distance from the part's edge."""
    rows = (
        (number, "across" if axis == "x" else "along", offset, stop - start, axis, at, start, stop)
        for number, (axis, at, start, stop, offset) in enumerate(plan.steps, 1)
    )
    header = ["step", "direction", *_with_unit(problem, "offset", "cut_length"), "axis"]
    header += _with_unit(problem, "at", "from", "to")
    numbers = ([_Numeral(show(cell)) if isinstance(cell, float) else cell for cell in row] for row in rows)
    return _BYTE_ORDER_MARK + format_csv(header, numbers)


class _Numeral(str):
    """A number of ours, whose minus sign starts no formula."""


def _as_text(cell: str) -> str:
    runs = cell.lstrip().startswith(("=", "+", "-", "@")) and not isinstance(cell, _Numeral)
    return ("'" * runs + cell).replace("\r", " ")


def _with_unit(problem: Problem, *names: str) -> list[str]:
    return [f"{name} ({problem.unit})" if problem.unit else name for name in names]

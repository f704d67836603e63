"""Rows of cells, as any kind of file gives them, and refusals that point into them."""

import itertools
import re
from collections.abc import Iterable
from typing import NamedTuple

from deap_strip.errors import InputError
from deap_strip.formats.units import looks_like_size, split_sizes
from deap_strip.support.limits import MAX_ROWS

TOO_MANY_ROWS = f"the file has more rows than the limit of {MAX_ROWS:,}"

_COMMENT = re.compile(r"(?://|#(?!\s*\d|[A-Z]\d|[A-Z/0]+[!?]|N/A)).*", re.DOTALL)
_RULE = re.compile(r"[-=_:+|*─━═┼┬┴├┤┌┐└┘ ]+")


class Number(str):
    """The text of a workbook's numeric cell, in which a point is always the decimal mark."""


class Formula(str):
    """A workbook's formula that has no saved value."""


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def is_comment(self) -> bool:
        return bool(_COMMENT.fullmatch(self.cells[0]))

    @property
    def is_rule(self) -> bool:
        text = "".join(self.cells)
        return len(text) > 2 and bool(_RULE.fullmatch(text))

    def count_sizes(self) -> int:
        """Count the cells that could be sizes. A cell such as `900 x 450` is two."""
        return sum(looks_like_size(cell) or len(split_sizes(cell)) for cell in self.cells if cell)


class Grid(NamedTuple):
    """The rows that are not blank. `source` says how the file was read."""

    rows: list[Row]
    source: str
    usual_decimal: str = ""
    separators: str = ""  # Their name, for a text file.
    hidden: frozenset[int] = frozenset()


class Refusal(InputError):
    """An error that knows its row and its column's index, where it has them."""

    def __init__(self, message: str, *, row: int | None = None, column: int | None = None) -> None:
        super().__init__(f"row {row}: {message}" if row else message)
        self.row, self.column = row or None, column


def within_limit(rows: Iterable[Row]) -> list[Row]:
    found = list(itertools.islice(rows, MAX_ROWS + 1))
    if len(found) > MAX_ROWS:
        raise InputError(TOO_MANY_ROWS)
    return found


def letter(index: int) -> str:
    """Name a column as a spreadsheet does.

    >>> letter(0), letter(27)
    ('A', 'AB')
    """
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)

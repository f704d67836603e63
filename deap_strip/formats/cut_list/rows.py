"""Telling the rows of pieces from totals, remarks and rows that are switched off."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from deap_strip.errors import shorten
from deap_strip.formats.cut_list.cells import TWO_SIDES, Cells
from deap_strip.formats.cut_list.findings import Findings
from deap_strip.formats.cut_list.grid import Formula, Grid, Refusal, Row
from deap_strip.formats.cut_list.headers import HARMLESS
from deap_strip.formats.cut_list.values import count_in, words_of
from deap_strip.formats.units import MILLIMETRES, looks_like_size, rough_size

_HAS_DIGIT = re.compile(r"[\d¼-¾⅐-⅞]")
_SUM_FORMULA = re.compile(r"(?:of:)?=\s*(?:SUM|SUBTOTAL|SUMPRODUCT|COUNT)", re.IGNORECASE)
_OF_A_TOTAL = {
    "total",
    "filler",
    "pieces",
    "part",
    "quantity",
    "number",
    "length",
    "size",
    "price",
    "raw",
    HARMLESS,
    *MILLIMETRES,
}


def evidence(rows: Sequence[Row], language: str) -> list[Row]:
    """Return the rows by whose values columns are judged, which is before their roles are known."""
    return [
        row
        for row in rows
        if (
            len(filled := row.filled) > 2
            or row.count_sizes() > 1
            or any(isinstance(c, Formula) for c in filled)
        )
        and "total" not in words_of(filled[0], language)
    ]


@dataclass
class _Sums:
    """What a row of totals would hold. A size may be summed by the row or by the piece."""

    rows: int = 0
    pieces: int = 0
    by_row: tuple[float, ...] = (0, 0)
    by_piece: tuple[float, ...] = (0, 0)

    def add(self, sizes: list[float], count: int) -> None:
        self.rows += 1
        self.pieces += count
        self.by_row = tuple(total + size for total, size in zip(self.by_row, sizes, strict=True))
        self.by_piece = tuple(total + size * count for total, size in zip(self.by_piece, sizes, strict=True))

    def has_sizes(self, sizes: list[float]) -> bool:
        return any(all(map(math.isclose, sums, sizes)) for sums in (self.by_row, self.by_piece))


class RowSorter:
    """Goes down the rows once, since a total is known by the rows above it."""

    def __init__(self, cells: Cells, grid: Grid, findings: Findings) -> None:
        self._cells, self._layout, self._grid, self._findings = cells, cells.layout, grid, findings
        self._language = cells.layout.table.language
        self._all, self._recent = _Sums(), _Sums()

    def keep(self, rows: Sequence[Row]) -> list[Row]:
        """Return the rows of a section that are to be read, and note the others."""
        kept, self._recent = [], _Sums()
        for row in rows:
            if reason := self._reason_to_leave_out(row, is_last=row is rows[-1]):
                self._findings.leave_out(row, reason)
                continue
            self._check_alignment(row)
            kept.append(row)
            if row.number in self._grid.hidden:
                self._findings.remark(row, "hidden in the workbook, and read like the others")
        return kept

    def _reason_to_leave_out(self, row: Row, *, is_last: bool) -> str:
        layout = self._layout
        texts, quantity = [layout.text(row, side) for side in TWO_SIDES], layout.text(row, "quantity")
        sizes, count = [_value(text) for text in texts], count_in(quantity, self._language)
        if self._is_total(row, texts, sizes, count, is_last):
            self._recent = _Sums()
            return "a total"
        if not any(text.strip("-–—") for text in texts) and not quantity.strip("-–—"):
            return "no sizes"
        if self._cells.answer(row, "enabled") == "no" or self._cells.answer(row, "skip") == "yes":
            return "not enabled"
        if count == 0:
            return "a quantity of 0"
        for sums in (self._all, self._recent):
            sums.add(sizes, count or 1)
        return ""

    def _is_total(
        self, row: Row, texts: list[str], sizes: list[float], count: int | None, is_last: bool
    ) -> bool:
        layout = self._layout
        label, quantity = layout.text(row, "label"), layout.text(row, "quantity")
        names = [words_of(text, self._language) for text in {label, row.filled[0]}]
        if not label:
            names += [
                words_of(cell, self._language) for cell in row.filled[1:] if not _HAS_DIGIT.search(cell)
            ]
        names = [words for words in names if "total" in words]
        if any(words <= _OF_A_TOTAL for words in names):
            return True
        counts = [s for s in (self._recent, self._all) if s.rows and count == s.pieces]
        if not any(texts) and not label and (counts or _SUM_FORMULA.match(quantity)):
            return True
        if names and (not all(sizes) or ("quantity" in layout.roles and not quantity)):
            return True
        sums = [s for s in (self._recent, self._all) if s.has_sizes(sizes) and (s in counts or count is None)]
        rows = max((s.rows for s in sums), default=0)
        if names and (rows > 1 or (rows and count)):
            return True
        if "label" in layout.roles and not label and rows > 1 and is_last:
            return True
        # A piece may match the sums by chance, but hardly in three numbers or under this name.
        by_name = names and any(s.rows > 1 or count != 1 for s in counts)
        by_sums = is_last and rows > (1 if count and label else 2)
        if by_name or by_sums:
            raise Refusal(
                f"{shorten(' | '.join(row.filled))} could be the total of the rows above it. "
                "If so, label it 'Total'. If it is a piece, move it to the top",
                row=row.number,
            )
        return False

    def _check_alignment(self, row: Row) -> None:
        """Refuse a row whose cells have probably slipped into the wrong columns."""
        table, separators = self._layout.table, self._grid.separators
        columns = len(table.headers)
        if any(row.cells[columns:]):
            advice = f"Put quotes around a label or a number that has {separators} in it"
        elif "spaces" in separators and len(row.cells) < columns and self._may_have_slipped(row):
            advice = "Between spaces a blank cell is lost: separate the cells with commas or tabs"
        else:
            return
        message = (
            f"{shorten(' | '.join(row.cells))} has {len(row.cells)} cells for {columns} columns. {advice}"
        )
        raise Refusal(message, row=row.number)

    def _may_have_slipped(self, row: Row) -> bool:
        if looks_like_size(self._layout.text(row, "label")):
            return True
        used = self._layout.used()
        return any(index not in used for index in range(min(len(row.cells), max(used))))


def check_titles(cells: Cells) -> None:
    """Refuse a piece above the header, where sorting a table may put it."""
    layout = cells.layout
    for row in layout.table.titles:
        language, label = layout.table.language, layout.text(row, "label")
        sized = all(looks_like_size(layout.text(row, side)) for side in TWO_SIDES)
        counted = "quantity" not in layout.roles or count_in(layout.text(row, "quantity"), language)
        words = words_of(row.filled[0], language)
        if (
            sized
            and counted
            and not row.is_comment
            and not label.endswith(":")
            and not words & {"stock", "sheet", "size", "total", "material", "board"}
        ):
            raise Refusal(
                "this looks like a piece, but stands above the header: move it below, or delete it",
                row=row.number,
            )


def _value(text: str) -> float:
    size = rough_size(text.replace(",", ".", 1))
    return float(size.value) if size else 0

"""From a text file or a workbook to rows of cells under a header."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from deap_strip.errors import InputError, shorten
from deap_strip.formats.cut_list.columns import is_header
from deap_strip.support.limits import MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_WORKBOOK_BYTES

# Each separator with its name and the decimal mark that usually goes with it.
_SEPARATORS = {
    ",": ("commas", "."),
    ";": ("semicolons", ","),
    "\t": ("tabs", ""),
    "|": ("bars", ""),
    "  ": ("runs of spaces", "."),
    " ": ("spaces", "."),
}
_PLAIN_HEADER = ["width", "length", "quantity"]
_MOST_TITLE_ROWS = 50
_SHEET_ROWS = 2**20
_NO_HEADER = (
    f"no header in the first {_MOST_TITLE_ROWS} rows names both a length and a width. "
    "Put a row such as 'label,length,width,quantity' above the pieces"
)


class Number(str):
    """The text of a workbook's numeric cell, in which a point is always the decimal mark."""


class Row(NamedTuple):
    number: int
    cells: list[str]


class Table(NamedTuple):
    """Rows without the blank ones. `source` says how the file was read."""

    titles: list[Row]
    header: Row
    rows: list[Row]
    source: str
    usual_decimal: str


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def text_table(text: str, encoding: str) -> Table:
    """Split text at the separator under which it has a header, or else is plain rows of numbers."""
    for separator, (name, decimal) in _SEPARATORS.items():
        if _has_header(_split(text, separator, strict=False)):
            table = _table(
                _split(text, separator, strict=True), f"{encoding} text separated by {name}", decimal
            )
            _check_widths(table, name)
            return table
    for separator, (name, decimal) in _SEPARATORS.items():
        first = next(_split(text, separator, strict=False), Row(0, [])).cells
        if len(first) in (2, 3) and all(re.fullmatch(r"\d[\d.,]*", cell) for cell in first):
            rows = list(_split(text, separator, strict=True))
            source = f"{encoding} text separated by {name}, with no header"
            table = Table([], Row(0, _PLAIN_HEADER[: len(first)]), rows, source, decimal)
            _check_widths(table, name)
            return table
    raise InputError(_NO_HEADER)


def workbook_table(data: bytes, sheet: str | None) -> Table:
    """Read the named sheet, or the only one that has a header."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > MAX_UNPACKED_WORKBOOK_BYTES:
            limit = MAX_UNPACKED_WORKBOOK_BYTES // 2**20
            raise InputError(
                f"the workbook unpacks to {unpacked // 2**20:,} MiB, above the limit of {limit} MiB"
            )
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions, which we do not read.
            return _read_workbook(data, sheet)
    except InputError:
        raise
    except Exception:  # A damaged workbook makes its parsers raise errors of every kind.
        raise InputError(
            "the file is damaged, locked or not an XLSX workbook: save it as XLSX or CSV"
        ) from None


def _read_workbook(data: bytes, name: str | None) -> Table:
    import openpyxl

    sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    if name is not None:
        chosen = [sheet for sheet in sheets if sheet.title.casefold() == name.casefold()]
        if not chosen:
            raise InputError(f"there is no sheet {shorten(name)}, only {_titles(sheets)}")
        sheets = chosen
    sheets = [sheet for sheet in sheets if _has_header(_sheet_rows(sheet))]
    if not sheets:
        raise InputError(_NO_HEADER)
    if len(sheets) > 1:
        raise InputError(f"the sheets {_titles(sheets)} each hold a cut list: pick one with --sheet")
    return _table(_sheet_rows(sheets[0]), f"sheet {_titles(sheets)} of a workbook", "")


def _titles(sheets: list[Any]) -> str:
    return ", ".join(shorten(sheet.title) for sheet in sheets[:20])


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    rows = itertools.islice(sheet.iter_rows(max_col=MAX_COLUMNS, values_only=True), _SHEET_ROWS)
    for number, values in enumerate(rows, 1):
        used = [index for index, value in enumerate(values) if value is not None] if any(values) else []
        cells = [_cell_text(value) for value in values[: used[-1] + 1]] if used else []
        if any(cells):
            yield Row(number, cells)


def _cell_text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Number(f"{round(value, 9):.15g}")  # Without the noise of a formula's float arithmetic.
    return "" if value is None else str(value).strip()


def _split(text: str, separator: str, *, strict: bool) -> Iterator[Row]:
    """Yield the rows that are not blank. Unless `strict`, bad quoting is passed over."""
    lines: Iterable[str] = io.StringIO(text)
    if separator == "  ":
        lines, separator = (re.sub(r"\s{2,}", "\t", line.strip()) for line in lines), "\t"
    elif separator == " ":
        lines = (line.strip() for line in lines)
    number = 0
    try:
        for number, cells in enumerate(
            csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict), 1
        ):
            if number > _SHEET_ROWS:
                raise InputError(f"the file has more rows than the limit of {MAX_ROWS:,}")
            if any(cell.strip() for cell in cells[:MAX_COLUMNS]):
                yield Row(number, [cell.strip() for cell in cells[:MAX_COLUMNS]])
    except csv.Error as error:
        if strict:
            raise InputError(
                f"row {number + 1}: a quotation mark is misplaced or never closed ({error})"
            ) from None


def _has_header(rows: Iterator[Row]) -> bool:
    return any(is_header(row.cells) for row in itertools.islice(rows, _MOST_TITLE_ROWS))


def _table(rows: Iterator[Row], source: str, decimal: str) -> Table:
    found = list(itertools.islice(rows, MAX_ROWS + 1))
    if len(found) > MAX_ROWS:
        raise InputError(f"the file has more rows than the limit of {MAX_ROWS:,}")
    start = next(index for index, row in enumerate(found) if is_header(row.cells))
    return Table(found[:start], found[start], found[start + 1 :], source, decimal)


def _check_widths(table: Table, separators: str) -> None:
    """Refuse a row that is longer than the header: its cells have probably slipped into wrong columns."""
    columns = len(table.header.cells)
    for row in table.rows:
        if any(row.cells[columns:]):
            raise InputError(
                f"row {row.number}: {shorten(' | '.join(row.cells))} has {len(row.cells)} cells for "
                f"{columns} columns. Put quotes around a label or a number that has {separators} in it"
            )

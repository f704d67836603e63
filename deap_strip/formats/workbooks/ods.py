"""OpenDocument spreadsheets.

Calamine reads the values. Merged cells, hidden rows, units and formulas we take from the XML.
"""

import io
import re
import zipfile
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from defusedxml.ElementTree import iterparse
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from deap_strip.errors import InputError
from deap_strip.formats.cut_list.grid import TOO_MANY_ROWS, Formula
from deap_strip.formats.workbooks.sheets import Content, Sheet, cell_text, unit_shown
from deap_strip.support.limits import MAX_CELLS, MAX_COLUMNS, MAX_SHEET_ROWS, MAX_UNPACKED_WORKBOOK_BYTES

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_AFTER_NUMBER = re.compile(r"\D*$")


@dataclass
class _Looks:
    """What a sheet shows beside its values. Keys are a row's number and a column's index."""

    units: dict[tuple[int, int], str] = field(default_factory=dict)
    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    rows: int = 0
    used_rows: int = 0
    used_columns: int = 0


def ods_sheets(archive: zipfile.ZipFile, data: bytes) -> list[Sheet]:
    looks = _scan(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        Sheet(
            sheet.name,
            sheet.visible != SheetVisibleEnum.Visible,
            partial(_load, book, sheet.name, looks[sheet.name]),
        )
        for sheet in book.sheets_metadata
    ]


def _load(book: Any, name: str, looks: _Looks, most_rows: int) -> Content:
    content = Content(hidden=looks.hidden)
    for number, values in enumerate(book.get_sheet_by_name(name).to_python(skip_empty_area=False), 1):
        for index, value in enumerate(values[:MAX_COLUMNS]):
            content.put(number, index, cell_text(value, looks.units.get((number, index), "")))
        if len(content.rows) >= most_rows:
            return content
    for (number, index), text in looks.texts.items():
        content.put(number, index, text)
    content.merge(looks.merged)
    return content


def _scan(archive: zipfile.ZipFile) -> dict[str, _Looks]:
    """Also enforce the limits: a few bytes can repeat a cell a billion times, and calamine makes all."""
    sheets: dict[str, _Looks] = {}
    looks, cells, characters = _Looks(), 0, 0
    with archive.open("content.xml") as source:
        for _, element in iterparse(source):
            if element.tag == f"{_TABLE}table-row":
                characters += _scan_row(element, looks)
                if looks.used_rows > MAX_SHEET_ROWS:
                    raise InputError(TOO_MANY_ROWS)
                if (
                    cells + looks.used_rows * looks.used_columns > MAX_CELLS
                    or characters > MAX_UNPACKED_WORKBOOK_BYTES
                ):
                    raise InputError(f"the workbook has more cells than the limit of {MAX_CELLS:,}")
                element.clear()
            elif element.tag == f"{_TABLE}table":
                cells += looks.used_rows * looks.used_columns
                sheets[element.get(f"{_TABLE}name", "")], looks = looks, _Looks()
    return sheets


def _scan_row(row: Any, looks: _Looks) -> int:
    """Return the number of characters that the row unpacks to."""
    first, repeats = looks.rows + 1, _count(row, f"{_TABLE}number-rows-repeated")
    looks.rows += repeats
    end = characters = 0
    for cell in (child for child in row if child.tag in _CELLS):
        start, end = end, end + _count(cell, f"{_TABLE}number-columns-repeated")
        formula, kind = cell.get(f"{_TABLE}formula"), cell.get(f"{_OFFICE}value-type")
        if not (formula or kind or len(cell) or any(name.startswith(_OFFICE) for name in cell.attrib)):
            continue
        looks.used_rows, looks.used_columns = looks.rows, max(looks.used_columns, end)
        shown = "".join(text for line in cell.findall(f"{_TEXT}p") for text in line.itertext())
        spaces = sum(_count(space, f"{_TEXT}c") for space in cell.iter(f"{_TEXT}s"))
        characters += (
            (len(shown) + spaces + len(cell.get(f"{_OFFICE}string-value", ""))) * repeats * (end - start)
        )
        if looks.used_rows * looks.used_columns > MAX_CELLS:
            break
        if (span := _count(cell, f"{_TABLE}number-rows-spanned")) > 1:
            looks.merged += [
                (first, first + span - 1, index) for index in range(start, min(end, MAX_COLUMNS))
            ]
        keys = [(first + n, index) for n in range(repeats) for index in range(start, min(end, MAX_COLUMNS))]
        if kind == "float" and (unit := unit_shown(_AFTER_NUMBER.search(shown[-20:])[0])):  # type: ignore[index]
            looks.units |= dict.fromkeys(keys, unit)
        elif formula and (shown.startswith(("#", "Err:")) or not (kind or len(cell))):
            looks.texts |= dict.fromkeys(keys, shown or Formula(formula))
        if row.get(f"{_TABLE}visibility", "visible") != "visible":
            looks.hidden.update(number for number, _ in keys)
    return characters


def _count(element: Any, attribute: str) -> int:
    count = int(element.get(attribute, 1))
    if count < 1:
        raise ValueError(attribute)
    return count

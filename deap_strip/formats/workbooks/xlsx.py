"""XLSX.

Openpyxl reads the values and their styles. Merged cells, hidden rows and unsaved formulas we take from the
XML, since it gives those only with the whole sheet in memory, or in place of the values.
"""

import io
import posixpath
import zipfile
from functools import partial
from typing import Any

import openpyxl
from defusedxml.ElementTree import fromstring, iterparse
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from deap_strip.formats.cut_list.grid import HIDDEN, STRUCK, Formula
from deap_strip.formats.workbooks.sheets import Content, Sheet, cell_text, unit_of_format
from deap_strip.support.limits import MAX_COLUMNS, MAX_SHEET_ROWS

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
# Strict OOXML is the same in all that we read, under other names.
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMES = {
    _STRICT + b"spreadsheetml/main": _MAIN.encode(),
    _STRICT + b"officeDocument/relationships": _RELATIONSHIPS.encode(),
    _STRICT + b"drawingml/main": b"http://schemas.openxmlformats.org/drawingml/2006/main",
}
_ROW, _MERGED, _FORMULA, _VALUE = (f"{{{_MAIN}}}{tag}" for tag in ("row", "mergeCell", "f", "v"))


def xlsx_sheets(data: bytes) -> list[Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "xl/workbook.xml" in archive.namelist() and _STRICT in archive.read("xl/workbook.xml"):
        data = _without_strict_names(archive)
        archive = zipfile.ZipFile(io.BytesIO(data))
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    main = next(path for kind, path in _links(archive, "").values() if kind.endswith("/officeDocument"))
    links, workbook = _links(archive, main), fromstring(archive.read(main))
    ids = {
        each.get("name"): each.get(f"{{{_RELATIONSHIPS}}}id") for each in workbook.iter(f"{{{_MAIN}}}sheet")
    }
    # A program that cannot calculate asks the next one to, and may store 0 in the meantime.
    uncalculated = any(each.get("fullCalcOnLoad") == "1" for each in workbook)
    sheets = []
    for sheet in book.worksheets:
        _, path = links[ids[sheet.title]]
        load = partial(_load, sheet, archive, path, uncalculated)
        sheets.append(Sheet(sheet.title, sheet.sheet_state != "visible", load))
    return sheets


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """Return the kind and the path of each part that this one refers to, by its id."""
    folder, name = posixpath.split(part)
    links = {}
    for link in fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))):
        path = posixpath.normpath(posixpath.join(folder, link.get("Target")))
        links[link.get("Id")] = link.get("Type"), path.lstrip("/")
    return links


def _load(sheet: Any, archive: zipfile.ZipFile, path: str, uncalculated: bool, most_rows: int) -> Content:
    content, last_row = Content(), MAX_SHEET_ROWS
    sheet.reset_dimensions()  # Some programs state them wrongly.
    for number, cells in enumerate(sheet.iter_rows(max_row=MAX_SHEET_ROWS), 1):
        for index, cell in enumerate(cells[:MAX_COLUMNS]):
            if cell.value is not None:
                unit = unit_of_format(cell.number_format) if cell.has_style else ""
                content.put(number, index, cell_text(cell.value, unit))
                if cell.has_style and cell.font.strike:
                    content.looks[number] = STRUCK
        if len(content.rows) >= most_rows:
            last_row = number
            break
    with archive.open(path) as source:
        _scan(source, content, last_row, uncalculated)
    return content


def _scan(source: Any, content: Content, last_row: int, uncalculated: bool) -> None:
    """Add what only the XML shows, down to `last_row`."""
    number, merged = 0, []
    for _, element in iterparse(source):
        if element.tag == _MERGED:
            column, first, _, last = range_boundaries(element.get("ref"))
            merged.append((first, last, column - 1))
        elif element.tag == _ROW:
            number = int(float(element.get("r", number + 1)))
            if number > last_row:
                return
            if element.get("hidden") in ("1", "true"):
                content.looks[number] = HIDDEN
            _mark_unsaved_formulas(element, number, content, uncalculated)
            element.clear()
    content.merge(merged)


def _mark_unsaved_formulas(row: Any, number: int, content: Content, uncalculated: bool) -> None:
    column = 0
    for cell in row if row.find(f"*/{_FORMULA}") is not None else ():
        column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
        formula, value = cell.find(_FORMULA), cell.findtext(_VALUE)
        is_saved = bool(value) or (value == "" and cell.get("t") == "str") or cell.get("t") == "inlineStr"
        if formula is not None and (not is_saved or (uncalculated and value == "0")):
            content.put(number, column - 1, Formula(f"={formula.text or ''}"))


def _without_strict_names(archive: zipfile.ZipFile) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as target:
        for name in dict.fromkeys(archive.namelist()):
            part = archive.read(name)
            for strict, usual in _USUAL_NAMES.items():
                part = part.replace(strict, usual)
            target.writestr(name, part.replace(b' conformance="strict"', b""))
    return file.getvalue()

"""XLSX, through openpyxl."""

import io
import zipfile
from functools import cache, partial
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from deap_strip.formats.cut_list.grid import HIDDEN, STRUCK, Formula
from deap_strip.formats.workbooks.sheets import Content, Sheet, cell_text, unit_of_format

# Strict OOXML is the same in all that we read, under other names.
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMES = {
    _STRICT + b"spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    _STRICT
    + b"officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    _STRICT + b"drawingml/main": b"http://schemas.openxmlformats.org/drawingml/2006/main",
}


def xlsx_sheets(archive: zipfile.ZipFile, data: bytes) -> list[Sheet]:
    if "xl/workbook.xml" in archive.namelist() and _STRICT in archive.read("xl/workbook.xml"):
        data = _without_strict_names(archive)
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    # A program that cannot calculate asks the next one to, and may store 0 in the meantime.
    parts = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    uncalculated = any(b'fullCalcOnLoad="1"' in part for part in parts)
    return [
        Sheet(sheet.title, sheet.sheet_state != "visible", partial(_load, sheet, uncalculated))
        for sheet in book.worksheets
    ]


class _Parser(WorkSheetParser):
    """The public readers give formulas or values, not both, and merged cells only with all in memory."""

    uncalculated = False

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        if (formula := element.find(FORMULA_TAG)) is not None:
            value = element.findtext(VALUE_TAG)
            is_empty_text = value is not None and element.get("t") == "str"
            if (cell["value"] is None and not is_empty_text) or (self.uncalculated and value == "0"):
                cell["value"] = Formula(f"={formula.text or ''}")
        return cell


def _load(sheet: Any, uncalculated: bool, most_rows: int) -> Content:
    book, content = sheet.parent, Content()

    @cache
    def style(style_id: int) -> tuple[str, bool]:
        """Return the unit that a style shows, and whether it strikes the text through."""
        cell = ReadOnlyCell(sheet, 1, 1, None, style_id=style_id)
        return (unit_of_format(cell.number_format), bool(cell.font.strike)) if style_id else ("", False)

    with sheet._get_source() as source:
        dates = book.epoch, book._date_formats, book._timedelta_formats
        parser = _Parser(source, sheet._shared_strings, True, *dates)
        parser.uncalculated = uncalculated
        for number, cells in parser.parse():
            for cell in (cell for cell in cells if cell["value"] is not None):
                value, (unit, is_struck) = cell["value"], style(cell["style_id"])
                text = value if isinstance(value, Formula) else cell_text(value, unit)
                content.put(number, cell["column"] - 1, text)
                if is_struck:
                    content.looks[number] = STRUCK
            if parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true"):
                content.looks[number] = HIDDEN
            if len(content.rows) >= most_rows:
                break
    merged = parser.merged_cells.mergeCell if parser.merged_cells else []
    content.merge((cells.min_row, cells.max_row, cells.min_col - 1) for cells in merged)
    return content


def _without_strict_names(archive: zipfile.ZipFile) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as target:
        for name in dict.fromkeys(archive.namelist()):
            part = archive.read(name)
            for strict, usual in _USUAL_NAMES.items():
                part = part.replace(strict, usual)
            target.writestr(name, part.replace(b' conformance="strict"', b""))
    return file.getvalue()

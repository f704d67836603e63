"""XLSX, read from its XML in one pass.

Openpyxl rejects a whole workbook for a fault in what we never read, such as its print titles, and loses rows
that are stored out of order. Names are matched in any namespace, since strict OOXML has others.
"""

import posixpath
import re
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring, iterparse
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900, from_excel

from deap_strip.formats.workbooks.sheets import Content, Formula, Sheet, cell_text, unit_of_format
from deap_strip.support.limits import MAX_SHEET_ROWS

_TRUE = ("1", "true")
_ZERO = re.compile(r"\s*0(?:\.0*)?\s*")


class _Link(NamedTuple):
    kind: str
    path: str


class _Style(NamedTuple):
    unit: str = ""
    is_date: bool = False
    is_struck: bool = False


class _Text(NamedTuple):
    """A cell's text, without the words that are struck through, unless all are."""

    shown: str
    is_struck: bool = False


def xlsx_sheets(archive: ZipFile) -> list[Sheet]:
    return _Book(archive).sheets()


class _Book:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        main = next(link.path for link in self._links_of("").values() if link.kind == "officeDocument")
        self._links = self._links_of(main)
        self._root = self._parse(main)
        # A program that cannot calculate asks the next one to, and may store 0 in the meantime.
        self._is_uncalculated = any(each.get("fullCalcOnLoad") in _TRUE for each in self._root)
        is_1904 = any(each.get("date1904") in _TRUE for each in self._root)
        self._epoch = CALENDAR_MAC_1904 if is_1904 else CALENDAR_WINDOWS_1900

    def sheets(self) -> list[Sheet]:
        sheets = []
        for sheet in self._root.iterfind("{*}sheets/{*}sheet"):
            key = next((value for name, value in sheet.items() if name.endswith("}id")), "")
            if key in self._links and self._links[key].kind == "worksheet":
                is_hidden = sheet.get("state", "visible") != "visible"
                load = partial(self._load, self._links[key].path)
                sheets.append(Sheet(sheet.get("name", ""), is_hidden, load))
        return sheets

    def _parse(self, path: str) -> Element:
        return fromstring(self._read(path))

    def _read(self, path: str) -> bytes:
        return self._archive.read(self._names[path.lower()])

    def _links_of(self, part: str) -> dict[str, _Link]:
        folder, name = posixpath.split(part)
        links = {}
        for link in self._parse(posixpath.join(folder, "_rels", f"{name}.rels")):
            target = unquote(link.get("Target", "")).replace("\\", "/")
            path = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            links[link.get("Id", "")] = _Link(link.get("Type", "").rpartition("/")[2], path)
        return links

    def _part(self, kind: str) -> Element:
        """Return a part that a workbook may lack or leave blank, as an empty element if it does."""
        paths = [link.path for link in self._links.values() if link.kind == kind]
        data = self._read(paths[0]) if paths and paths[0].lower() in self._names else b""
        return fromstring(data) if data.strip() else Element(kind)

    @cached_property
    def _texts(self) -> list[_Text]:
        return [_rich_text(entry) for entry in self._part("sharedStrings").iterfind("{*}si")]

    @cached_property
    def _styles(self) -> dict[str, _Style]:
        root = self._part("styles")
        formats = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        for entry in root.iterfind("{*}numFmts/{*}numFmt"):
            formats[entry.get("numFmtId", "")] = entry.get("formatCode", "")
        fonts = enumerate(root.iterfind("{*}fonts/{*}font"))
        struck = {str(index) for index, font in fonts if _is_struck(font)}
        styles = {}
        for index, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
            code = formats.get(style.get("numFmtId", "0"), "")
            unit = unit_of_format(code)
            is_date = not unit and is_date_format(code)
            styles[str(index)] = _Style(unit, is_date, style.get("fontId") in struck)
        return styles

    def _load(self, path: str, most_rows: int) -> Content:
        content = Content()
        merged = []
        number = 0
        with self._archive.open(self._names[path.lower()]) as source:
            for _, element in iterparse(source):
                if element.tag.endswith("}mergeCell"):
                    column, first, _, last = range_boundaries(element.get("ref"))
                    merged.append((first or 1, last or MAX_SHEET_ROWS, (column or 1) - 1))
                elif element.tag.endswith("}row"):
                    number = int(float(element.get("r", number + 1)))
                    self._add_row(element, number, content)
                    element.clear()
                    if len(content.rows) >= most_rows:
                        break
        content.merge(merged)
        return content

    def _add_row(self, row: Element, number: int, content: Content) -> None:
        if row.get("hidden") in _TRUE or _ZERO.fullmatch(row.get("ht", "")):
            content.hidden.add(number)
        column = 0
        for cell in row.iterfind("{*}c"):
            column += 1
            if place := cell.get("r"):
                number, column = coordinate_to_tuple(place)
            if len(cell):
                style = self._styles.get(cell.get("s", "0"), _Style())
                text = self._text(cell, style)
                content.put(number, column - 1, text.shown, is_struck=text.is_struck or style.is_struck)

    def _text(self, cell: Element, style: _Style) -> _Text:
        kind = cell.get("t", "n")
        children = {child.tag.rpartition("}")[2]: child for child in cell}
        if "is" in children:
            return _rich_text(children["is"])
        value = (children["v"].text or "") if "v" in children else ""
        is_saved = bool(value) or ("v" in children and kind == "str")
        if "f" in children and (not is_saved or (self._is_uncalculated and _ZERO.fullmatch(value))):
            return _Text(Formula(f"={children['f'].text or ''}"))
        if value and kind == "s":
            return self._texts[int(value)]
        if value and kind == "b":
            return _Text(cell_text(value in _TRUE))
        if kind == "n":
            with suppress(ValueError):  # Some programs store text as a number.
                return _Text(self._number_text(float(value), style))
        return _Text(cell_text(value))

    def _number_text(self, number: float, style: _Style) -> str:
        if style.is_date:
            with suppress(OverflowError, ValueError):
                return cell_text(from_excel(number, self._epoch))
        return cell_text(number, style.unit)


def _rich_text(entry: Element) -> _Text:
    runs = [entry, *entry.iterfind("{*}r")]
    standing = [run for run in runs if not _is_struck(run.find("{*}rPr"))]
    if shown := _joined(standing):
        return _Text(shown)
    return _Text(_joined(runs), is_struck=True)


def _joined(runs: list[Element]) -> str:
    return cell_text("".join(run.findtext("{*}t", "") for run in runs))


def _is_struck(font: Element | None) -> bool:
    strike = None if font is None else font.find("{*}strike")
    return strike is not None and strike.get("val", "1") in _TRUE

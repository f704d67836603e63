"""Finding the stock that a cut list carries along, so that it is not cut as pieces."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from deap_strip.errors import shorten
from deap_strip.formats.cut_list.cells import TWO_SIDES
from deap_strip.formats.cut_list.columns import Layout
from deap_strip.formats.cut_list.grid import Refusal, Row
from deap_strip.formats.cut_list.headers import SIDES
from deap_strip.formats.cut_list.sections import Section
from deap_strip.formats.cut_list.values import words_of
from deap_strip.formats.cut_list.vocabulary import DIGITS
from deap_strip.formats.units import MILLIMETRES, rough_size

SURELY, PERHAPS = "stock", "sheet"

_BESIDE_STOCK = {"filler", "board", "material", "size", "raw", "axis", "part", "pieces", DIGITS, *MILLIMETRES}
_SIZE_IN_TEXT = re.compile(r"\d ?[x×*] ?\d")
# The widths in which boards are sold, and the least size of a whole one, in millimetres.
_SHEET_WIDTHS = (1200, 1219, 1220, 1250, 1300, 1500, 1524, 1525, 1530, 1830, 1850, 2050, 2070, 2100, 2250)
_LEAST_SHEET = (1500, 900)


class _Size(NamedTuple):
    area: float
    could_be_sheet: bool
    is_sheet: bool


def calls_it_stock(text: str, language: str) -> str:
    """Return how surely text such as `Offcuts` or `MDF sheet` names stock: SURELY, PERHAPS or ""."""
    words = words_of(text, language)
    if not words <= _BESIDE_STOCK | {SURELY, PERHAPS}:
        return ""
    return SURELY if SURELY in words else PERHAPS if PERHAPS in words else ""


def heading_says(section: Section, headers: Sequence[str], language: str) -> str:
    """Return how surely a section's headings or its header call it stock."""
    titles = [title for title in section.titles() if not _SIZE_IN_TEXT.search(title)]
    claims = {calls_it_stock(title, language) for title in titles}
    for header in section.header.cells if section.header else headers:
        words = words_of(header, language)
        if words & {SURELY, PERHAPS} and (words & {*SIDES, "size"} or section.header):
            claims.add(SURELY if section.header else PERHAPS)
    if section.header and PERHAPS in claims:
        return SURELY
    return SURELY if SURELY in claims else PERHAPS if PERHAPS in claims else ""


def heads_pieces(section: Section, language: str) -> bool:
    return any(
        words_of(title, language) - {"filler", "raw"} in ({"pieces"}, {"part"}) for title in section.titles()
    )


def find_stock(layout: Layout, sections: Sequence[Section]) -> set[int]:
    """Return the numbers of the stock rows among sections that share a header, or refuse a row in doubt."""
    language = layout.table.language
    marked = _marked_rows(layout, [row for section in sections for row in section.rows])
    claims = [heading_says(section, [], language) for section in sections]
    labels = {
        row.number: claim
        for section in sections
        for row in section.rows
        if (claim := calls_it_stock(layout.text(row, "label"), language))
    }
    if len(sections) == 1 and not labels and not claims[0]:
        return marked
    sizes = {row.number: _size(layout, row) for section in sections for row in section.rows}
    unclaimed = [
        row for section, claim in zip(sections, claims, strict=True) if not claim for row in section.rows
    ]
    largest = max((sizes[row.number].area for row in unclaimed if row.number not in labels), default=0)

    found = set(marked)
    for index, (section, claim) in enumerate(zip(sections, claims, strict=True)):
        own = [sizes[row.number] for row in section.rows]
        if (claim == SURELY and largest and ((section.has_header and index) or max(own).area >= largest)) or (
            claim and all(size.is_sheet for size in own)
        ):
            found |= {row.number for row in section.rows}
        elif (claim == SURELY and largest) or (
            (claim or index) and all(s.is_sheet or (claim and s.could_be_sheet) for s in own)
        ):
            raise _doubt(layout, section.rows[0], "this section")
    rows = [
        row
        for section in sections
        for row in section.rows
        if row.number in labels and row.number not in found
    ]
    for row in sorted(rows, key=lambda row: sizes[row.number], reverse=True):
        size, surely = sizes[row.number], labels[row.number] == SURELY
        if (surely and found) or (size.area >= largest and (size.is_sheet or (surely and largest))):
            found.add(row.number)
        elif (surely and largest) or (size.could_be_sheet and size.area > largest > 0):
            raise _doubt(layout, row, shorten(layout.text(row, "label")))
    return found


def _marked_rows(layout: Layout, rows: Sequence[Row]) -> set[int]:
    """Return the rows that a column such as `Type` calls stock."""
    language, marked = layout.table.language, set()
    columns = [column for column, meaning in layout.spare if not meaning.role or column.index == 0]
    columns += [
        layout.roles[role].column
        for role in ("material",)
        if role in layout.roles and "type" in layout.roles[role].column.words
    ]
    for column in columns:
        cells = {column.text(row) for row in rows}
        if len(cells) > 10:
            continue
        claims = {cell: calls_it_stock(cell, language) for cell in cells}
        # Beside `Solid wood`, `Sheet` is a kind of material. Beside `Part` it is stock.
        beside_parts = any(
            words_of(cell, language) & {"part", "pieces"} for cell in cells if not claims[cell]
        )
        stock = {cell for cell, claim in claims.items() if (claim and beside_parts) or claim == SURELY}
        if stock != cells:
            marked |= {row.number for row in rows if column.text(row) in stock}
    return marked


def _size(layout: Layout, row: Row) -> _Size:
    sides, factors = [], {1.0, 10.0, 25.4}
    for side in TWO_SIDES:
        size = rough_size(layout.text(row, side).replace(",", ".", 1))
        unit = size and (size.unit or layout.roles[side].column.unit)
        sides.append(float(size.value * MILLIMETRES.get(unit or "mm", 1)) if size else 0)
        if (
            unit or max(layout.roles[side].column.sizes, default=0) > 400
        ):  # Larger, bare numbers are millimetres.
            factors = {1.0}
    large = [f for f in factors if max(sides) * f >= _LEAST_SHEET[0] and min(sides) * f >= _LEAST_SHEET[1]]
    is_sheet = any(round(min(sides) * factor) in _SHEET_WIDTHS for factor in large)
    return _Size(sides[0] * sides[1], bool(large), is_sheet)


def _doubt(layout: Layout, row: Row, name: str) -> Refusal:
    size = "x".join(layout.text(row, side).replace(" ", "") for side in TWO_SIDES)
    return Refusal(
        f"{name} could be stock as well as pieces. If it is stock, delete it and give "
        f"--stock {shorten(size)}. If not, give it another name",
        row=row.number,
    )

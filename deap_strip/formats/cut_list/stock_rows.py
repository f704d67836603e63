"""Finding the stock that a cut list carries along, so that it is not cut as pieces."""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from deap_strip.errors import shorten
from deap_strip.formats.cut_list.grid import Refusal, Row
from deap_strip.formats.cut_list.headers import SIDES
from deap_strip.formats.cut_list.layout import TWO_SIDES, ColumnLayout
from deap_strip.formats.cut_list.rows import evidence
from deap_strip.formats.cut_list.sections import Section
from deap_strip.formats.cut_list.values import MOST_CENTIMETRES, Column, magnitude, names_material
from deap_strip.formats.cut_list.vocabulary import DIGITS, answer, mentions, words_of

_NAMES_A_BOARD = {"board", "material", "filler", "axis", DIGITS, "mm", "cm", "in"}
_NAMES_STOCK = {"stock", "sheet", "available", "wanted", "size", "raw", "part", "pieces", *_NAMES_A_BOARD}
_SIZE_IN_TEXT = re.compile(r"\d ?[x×*] ?\d")
_MAY_BE_STOCK = "could be stock as well as pieces. If it is stock, delete it. If not"
_MOST_KINDS = 10
# The widths in which boards are sold, and the least size of a whole one, in millimetres.
_SHEET_WIDTHS = (1200, 1219, 1220, 1250, 1300, 1500, 1524, 1525, 1530, 1830, 1850, 2050, 2070, 2100, 2250)
_LEAST_LENGTH, _LEAST_WIDTH = 1500, 900


class Claim(IntEnum):
    """How surely some text names stock."""

    NONE = 0
    PERHAPS = 1  # `MDF sheet`
    SURELY = 2  # `Offcuts`


class _Size(NamedTuple):
    area: float
    is_large: bool
    is_sheet: bool  # As it is sold.


def calls_it_stock(text: str, language: str) -> Claim:
    words = words_of(text, language)
    if not words <= _NAMES_STOCK:
        return Claim.PERHAPS if words & {"stock", "available"} and "example" not in words else Claim.NONE
    if "stock" in words or ("available" in words and words & {"sheet", "material", "pieces"}):
        return Claim.SURELY
    is_material = "material" in words and not words & {"board", DIGITS}
    return Claim.PERHAPS if "sheet" in words or is_material else Claim.NONE


def heading_says(section: Section, headers: Sequence[str], language: str) -> Claim:
    """Return how surely a section's headings or its header call it stock."""
    claims = [
        calls_it_stock(title, language) for title in section.titles() if not _SIZE_IN_TEXT.search(title)
    ]
    for header in section.header.cells if section.header else headers:
        words = words_of(header, language)
        if words & {"stock", "sheet"} and (words & {*SIDES, "size"} or section.header):
            claims.append(Claim.PERHAPS)
    claim = max(claims, default=Claim.NONE)
    return Claim.SURELY if claim and section.header else claim


def heads_pieces(section: Section, language: str) -> bool:
    named = (words_of(title, language) - {"filler", "raw", "wanted"} for title in section.titles())
    return any(words in ({"pieces"}, {"part"}) for words in named)


def find_stock(layout: ColumnLayout, sections: Sequence[Section]) -> set[int]:
    """Return the numbers of the stock rows among sections that share a header, or refuse a row in doubt."""
    language = layout.table.language
    rows = [row for section in sections for row in section.rows]
    found = _marked_rows(layout, rows)
    headed = [heading_says(section, [], language) for section in sections]
    named = {row.number for row in rows if _may_name_stock(layout, row)}
    if len(sections) == 1 and not named and not headed[0]:
        return found
    sizes = _sizes(layout, rows)
    unclaimed = (
        row for section, claim in zip(sections, headed, strict=True) if not claim for row in section.rows
    )
    largest = max((sizes[row.number].area for row in unclaimed if row.number not in named), default=0)
    for section, claim in zip(sections, headed, strict=True):
        own = [sizes[row.number] for row in evidence([section], language)]
        if own and _is_stock_section(layout, sections, section, claim, own, largest):
            found |= {row.number for row in section.rows}
    suspects = [row for row in rows if row.number in named and row.number not in found]
    for row in sorted(suspects, key=lambda row: sizes[row.number], reverse=True):
        if _is_stock_row(layout, row, sizes[row.number], largest, has_stock=bool(found)):
            found.add(row.number)
    return found


def _may_name_stock(layout: ColumnLayout, row: Row) -> bool:
    """A label that the user has named with `--columns` is always that of a piece."""
    label, language = layout.text(row, "label"), layout.table.language
    if layout.is_chosen("label") or not mentions(label, language, "stock", "sheet", "board"):
        return False
    return mentions(label, language, "stock", "sheet") or names_material(label, language)


def _is_stock_section(
    layout: ColumnLayout,
    sections: Sequence[Section],
    section: Section,
    claim: Claim,
    sizes: list[_Size],
    largest: float,
) -> bool:
    """`largest` is the area of the largest row that is surely a piece, or 0."""
    language, is_later = layout.table.language, section is not sections[0]
    if heads_pieces(section, language):
        return False
    are_sheets, is_largest = all(size.is_sheet for size in sizes), max(sizes).area >= largest > 0
    is_own_table = section.has_header and is_later
    is_table_of_large = is_own_table and is_largest and all(size.is_large for size in sizes)
    if claim == Claim.SURELY and largest and (is_largest or is_own_table):
        return True
    if claim and is_largest:
        if are_sheets or is_table_of_large or any(heads_pieces(other, language) for other in sections):
            return True
        in_doubt = max(sizes).is_large
    elif claim:
        in_doubt = are_sheets or (claim == Claim.SURELY and largest > 0)
    else:
        in_doubt = is_table_of_large or (are_sheets and is_later and is_largest)
    if in_doubt:
        row = section.rows[0]
        doubt = f"this section {_MAY_BE_STOCK}, head it 'Pieces'"
        raise Refusal(doubt, row=row.number, advice=_how_to_give(layout, row))
    return False


def _is_stock_row(layout: ColumnLayout, row: Row, size: _Size, largest: float, *, has_stock: bool) -> bool:
    label = layout.text(row, "label")
    claim = calls_it_stock(label, layout.table.language)
    is_largest = size.area >= largest > 0
    if claim == Claim.SURELY and (has_stock or (is_largest and size.is_large)):
        return True
    if claim and is_largest and size.is_sheet:
        return True
    looks_like_stock = is_largest and (size.is_sheet or (claim and size.is_large))
    if looks_like_stock or (claim == Claim.SURELY and largest):
        doubt = f"{shorten(label)} {_MAY_BE_STOCK}, confirm the column of names"
        way = {"label": layout.roles["label"].column}
        raise layout.question(doubt, " with {}" + _how_to_give(layout, row), way, row=row.number)
    return False


def _marked_rows(layout: ColumnLayout, rows: Sequence[Row]) -> set[int]:
    """Return the rows that a column such as `Type` or `Is stock` calls stock."""
    columns = [column for column, meaning in layout.spare if meaning.role in ("", "label", "material")]
    if "material" in layout.roles and "type" in layout.roles["material"].column.words:
        columns.append(layout.roles["material"].column)
    marked = set()
    for column in columns:
        cells = {column.text(row) for row in rows}
        claims = _marks(column, cells) if len(cells) <= _MOST_KINDS else {}
        if not claims or claims.keys() == cells:
            continue
        sizes, stock = _sizes(layout, rows), {row.number for row in rows if column.text(row) in claims}
        if Claim.SURELY in claims.values() or max(sizes, key=lambda number: sizes[number]) in stock:
            marked |= stock
    return marked


def _marks(column: Column, cells: set[str]) -> dict[str, Claim]:
    language = column.language
    if column.words - {"filler"} in ({"stock"}, {"sheet"}) and column.answers <= {"yes", "no"}:
        return {cell: Claim.PERHAPS for cell in cells if answer(cell, language) == "yes"}
    if {cell.upper() for cell in cells} == {"S", "P"}:  # For stock and part.
        return {cell: Claim.PERHAPS for cell in cells if cell.upper() == "S"}
    # To a researcher a `bin` is a sheet, though as a header it is a place.
    claims = {cell: calls_it_stock("sheet" if cell.lower() == "bin" else cell, language) for cell in cells}
    # Beside `Solid wood`, `Sheet` is a kind of material. Beside `Part` it is stock.
    beside_parts = any(words_of(cell, language) & {"part", "pieces"} for cell in cells if not claims[cell])
    least = Claim.PERHAPS if beside_parts else Claim.SURELY
    return {cell: claim for cell, claim in claims.items() if claim >= least}


def _sizes(layout: ColumnLayout, rows: Sequence[Row]) -> dict[int, _Size]:
    is_known = any(side.unit or max(side.sizes, default=0) > MOST_CENTIMETRES for side in layout.sides)
    factors = (1,) if is_known else (1, 10, 25.4)
    sizes = {}
    for row in rows:
        short, long = sorted(magnitude(side.text(row), side.unit) for side in layout.sides)
        widths = [short * f for f in factors if long * f >= _LEAST_LENGTH and short * f >= _LEAST_WIDTH]
        is_sheet = any(round(width) in _SHEET_WIDTHS for width in widths)
        sizes[row.number] = _Size(short * long, bool(widths), is_sheet)
    return sizes


def _how_to_give(layout: ColumnLayout, row: Row) -> str:
    size = "x".join(layout.text(row, side) for side in TWO_SIDES)
    return f". To cut from it, give --stock {shorten(size)}"

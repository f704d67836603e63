"""From a table to lines of stock, be it a stock file or a part of a cut list."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from deap_strip.errors import InputError
from deap_strip.formats.cut_list.cells import Cells
from deap_strip.formats.cut_list.columns import assign_roles
from deap_strip.formats.cut_list.doubts import check_columns
from deap_strip.formats.cut_list.findings import Findings
from deap_strip.formats.cut_list.grid import CellGrid, Row
from deap_strip.formats.cut_list.headers import HARMLESS
from deap_strip.formats.cut_list.layout import TWO_SIDES, ColumnLayout
from deap_strip.formats.cut_list.row_materials import written_materials
from deap_strip.formats.cut_list.rows import evidence, keep_pieces
from deap_strip.formats.cut_list.sections import Section, split_sections, table_of
from deap_strip.formats.cut_list.stock_rows import heading_says, heads_pieces
from deap_strip.formats.cut_list.tables import Table
from deap_strip.formats.cut_list.vocabulary import details, fold
from deap_strip.formats.materials import Material
from deap_strip.formats.order import Reading, StockLine
from deap_strip.support.limits import MAX_STOCK_ROWS
from deap_strip.support.sizes import show

_MOST_SIZES_OFFERED = 3
# Our own spreadsheets put an apostrophe before text that could be run as a formula.
_GUARD = re.compile(r"^'(?=[=+@-])")


def read_sheets(grid: CellGrid, table: Table, reading: Reading, findings: Findings) -> list[StockLine]:
    """Read a stock file. Where it has sections of pieces and of stock, the stock is all that is read."""
    if len(table.rows) > MAX_STOCK_ROWS:
        raise InputError(f"the stock has more rows than the limit of {MAX_STOCK_ROWS:,}")
    sections = split_sections(table, findings)
    stock = [section for section in sections if heading_says(section, table.headers, table.language)]
    if not stock or not any(heads_pieces(section, table.language) for section in sections):
        return _lines(grid, table, sections, reading, findings)
    for row in (row for section in sections if section not in stock for row in section.rows):
        findings.leave_out(row, "not stock")
    return _lines(grid, table, stock, reading, findings)


def offer_stock(
    grid: CellGrid, table: Table, sections: Sequence[Section], reading: Reading, findings: Findings
) -> None:
    """Leave out the stock rows of a cut list, and say how to cut from them."""
    rows = [row for section in sections for row in section.rows]
    if len(rows) <= MAX_STOCK_ROWS:
        with suppress(InputError):  # They are read in earnest only when they are given as stock.
            findings.stock = _lines(grid, table, sections, reading, Findings())
    flags = dict.fromkeys(
        "--stock " + "x".join(show(size.value) + size.unit for size in (line.length, line.width))
        for line in findings.stock
    )
    offer = f"{' '.join(flags)}, or " if 0 < len(flags) <= _MOST_SIZES_OFFERED else ""
    for row in rows:
        findings.leave_out(row, "stock", advice=f" (to cut from it, give {offer}this file as --stock)")


def _lines(
    grid: CellGrid, table: Table, sections: Sequence[Section], reading: Reading, findings: Findings
) -> list[StockLine]:
    by_header = defaultdict(list)
    for section in sections:
        by_header[section.header and tuple(section.header.cells)].append(section)
    lines = []
    for alike in by_header.values():
        findings.layout = layout = ColumnLayout(table_of(table, alike), for_stock=True)
        assign_roles(layout, evidence(alike, layout.table.language))
        check_columns(layout)
        _check_price(layout)
        cells = Cells(layout, grid.usual_decimal, reading.decimal_mark)
        keep_pieces(alike, cells, grid, findings)
        lines += [_line(cells, row, material) for row, material in written_materials(cells, alike)]
    return lines


def _check_price(layout: ColumnLayout) -> None:
    if "price" not in layout.roles:
        return
    column = layout.roles["price"].column
    is_by_measure = column.unit or "area" in fold(column.header) or {"per", HARMLESS} <= column.words
    if column.filled and (is_by_measure or "total" in column.words):
        raise layout.refusal(column, "is not the price of one sheet")


def _line(cells: Cells, row: Row, material: Material) -> StockLine:
    length, width = (cells.size(row, side) for side in TWO_SIDES)
    return StockLine(
        length,
        width,
        quantity=cells.sheets(row),
        price=cells.price(row),
        label=_GUARD.sub("", cells.text(row, "label")),
        material=material._replace(name=_GUARD.sub("", material.name)),
        place=f"row {row.number}",
        row=row.number,
        trim=cells.trim(row, length.unit),
        defects=cells.defects(row, length.unit),
        offcut=_is_offcut(cells, row),
    )


def _is_offcut(cells: Cells, row: Row) -> bool:
    """Without a column's word on it, a label such as `Offcut 7` tells."""
    if said := cells.answer(row, "offcut"):
        return said == "yes"
    first_words = " ".join(cells.text(row, "label").split()[:2])
    return "offcut" in details(first_words, cells.layout.table.language)

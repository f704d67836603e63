"""From a table to the lines of an order, or to those of its stock."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from deap_strip.errors import InputError, shorten
from deap_strip.formats.cut_list.cells import TWO_SIDES, Cells
from deap_strip.formats.cut_list.choices import Choice
from deap_strip.formats.cut_list.columns import Layout, assign_roles
from deap_strip.formats.cut_list.doubts import check_columns
from deap_strip.formats.cut_list.findings import Findings
from deap_strip.formats.cut_list.grid import Grid, Refusal, Row
from deap_strip.formats.cut_list.rows import RowSorter, check_titles, evidence
from deap_strip.formats.cut_list.sections import Section, material_of, split_sections
from deap_strip.formats.cut_list.stock_rows import find_stock, heading_says, heads_pieces
from deap_strip.formats.cut_list.tables import Table
from deap_strip.formats.cut_list.vocabulary import language_of
from deap_strip.formats.materials import Material, choose, unify
from deap_strip.formats.order import Line, Order, Reading, StockLine
from deap_strip.formats.units import Measure, common_unit, leave_bare_numbers_open
from deap_strip.problem import Item
from deap_strip.support.limits import MAX_PIECES, MAX_STOCK_ROWS
from deap_strip.support.sizes import show

_MOST_STOCK_OFFERED = 3


def read_pieces(
    grid: Grid, table: Table, choices: Sequence[Choice], reading: Reading, findings: Findings
) -> Order:
    """Read the pieces of the materials that `reading` asks for."""
    sections, stock_sections = _divide(table, findings)
    cells = _open(grid, sections, Layout(_table_of(table, sections), choices), reading, findings)
    stock_rows = find_stock(cells.layout, sections)
    _offer_stock(grid, table, [*stock_sections, *_only(sections, stock_rows, among=True)], reading, findings)
    sections = _only(sections, stock_rows, among=False)
    if stock_rows:  # Their values must not count against the pieces' columns.
        cells = _open(grid, sections, Layout(cells.layout.table, choices), reading, findings)
    check_columns(cells.layout)
    check_titles(cells)
    if "quantity" not in cells.layout.roles:
        findings.general.append("no quantity column: each row is one piece")

    sorter = RowSorter(cells, grid, findings)
    for section in sections:
        section.rows = sorter.keep(section.rows)
    rows = _of_materials(cells, [section for section in sections if section.rows], reading, findings)
    quantities = _quantities(cells, [row for row, _ in rows])
    sizes = [[cells.size(row, side) for side in TWO_SIDES] for row, _ in rows]
    unit = reading.unit or _file_unit(sizes, [row for row, _ in rows])
    lines = []
    for (row, material), quantity, measures in zip(rows, quantities, sizes, strict=True):
        rotatable, across = _rotation(cells, row, reading, findings)
        length, width = (size.to(unit) for size in (measures[::-1] if across else measures))
        label = cells.text(row, "label")
        try:
            item = Item(width, length, quantity, label=label, rotatable=rotatable)
        except InputError as error:
            raise Refusal(str(error), row=row.number) from None
        lines.append(Line(item, f"row {row.number}", material, row.number))
    return Order(lines, unit=unit, notes=findings.notes())


def read_sheets(grid: Grid, table: Table, reading: Reading, findings: Findings) -> list[StockLine]:
    """Read a stock file. Where it has sections of pieces and of stock, the stock is all that is read."""
    if len(table.rows) > MAX_STOCK_ROWS:
        raise InputError(f"the stock has more rows than the limit of {MAX_STOCK_ROWS:,}")
    sections = split_sections(table, findings)
    claims = [heading_says(section, table.headers, table.language) for section in sections]
    if any(claims) and any(heads_pieces(section, table.language) for section in sections):
        for section, claim in zip(sections, claims, strict=True):
            for row in () if claim else section.rows:
                findings.leave_out(row, "not stock")
        sections = [section for section, claim in zip(sections, claims, strict=True) if claim]
    return _stock_lines(grid, table, sections, reading, findings)


def _divide(table: Table, findings: Findings) -> tuple[list[Section], list[Section]]:
    """Return the sections under the pieces' header, and those of stock under other headers."""
    sections = split_sections(table, findings)
    headers = [section.header and section.header.filled for section in sections]
    claims = [heading_says(section, table.headers, table.language) for section in sections]
    # The pieces' header is the first whose section is not called stock.
    first = next((index for index, claim in enumerate(claims) if not claim), 0)
    pieces, stock, claimed = [], [], []
    for section, header, claim in zip(sections, headers, claims, strict=True):
        if header == headers[first]:
            pieces.append(section)
        elif claim or header in claimed:
            stock.append(section)
            claimed.append(header)
        else:
            row = section.header.number if section.header else table.header_row
            raise Refusal(
                "a second table with other columns starts here. Give it a file of its own, "
                "or the heading 'Stock' if that is what it holds",
                row=row,
            )
    return pieces, stock


def _table_of(table: Table, sections: Sequence[Section]) -> Table:
    """Return the table whose header these sections share."""
    header = sections[0].header if sections else None
    if header is None:
        return table
    rows = [row for section in sections for row in section.rows]
    return Table([], [header], header.cells, rows, language_of(header.cells))


def _open(
    grid: Grid, sections: Sequence[Section], layout: Layout, reading: Reading, findings: Findings
) -> Cells:
    findings.layout = layout
    rows = [row for section in sections for row in section.rows]
    assign_roles(layout, evidence(rows, layout.table.language))
    cells = Cells(layout, grid.usual_decimal, reading.decimal_mark)
    findings.decimal_commas = "," in cells.notation.seen
    return cells


def _only(sections: Sequence[Section], numbers: set[int], *, among: bool) -> list[Section]:
    kept = [
        replace(section, rows=[row for row in section.rows if (row.number in numbers) == among])
        for section in sections
    ]
    return [section for section in kept if section.rows]


def _stock_lines(
    grid: Grid, table: Table, sections: Sequence[Section], reading: Reading, findings: Findings
) -> list[StockLine]:
    lines = []
    for header in dict.fromkeys(section.header and section.header.number for section in sections):
        alike = [section for section in sections if (section.header and section.header.number) == header]
        cells = _open(grid, alike, Layout(_table_of(table, alike), (), for_stock=True), reading, findings)
        check_columns(cells.layout)
        sorter = RowSorter(cells, grid, findings)
        for section in alike:
            section.rows = sorter.keep(section.rows)
        for row, material in _materials(cells, alike):
            length, width = (cells.size(row, side) for side in TWO_SIDES)
            # Our own spreadsheets put an apostrophe before text that could be run as a formula.
            label, name = (
                re.sub(r"^'(?=[=+@-])", "", text) for text in (cells.text(row, "label"), material.name)
            )
            lines.append(
                StockLine(
                    length,
                    width,
                    cells.sheets(row),
                    cells.price(row),
                    label,
                    material._replace(name=name),
                    f"row {row.number}",
                    row.number,
                )
            )
    return lines


def _offer_stock(
    grid: Grid, table: Table, sections: Sequence[Section], reading: Reading, findings: Findings
) -> None:
    """Leave out the stock rows of a cut list, and say how to cut from them."""
    rows = [row for section in sections for row in section.rows]
    with suppress(InputError):  # They are read in earnest only when they are given as stock.
        findings.stock = _stock_lines(grid, table, sections[:MAX_STOCK_ROWS], reading, Findings())
    sizes = dict.fromkeys(
        "x".join(show(size.value) + size.unit for size in (line.length, line.width))
        for line in findings.stock
    )
    flags = " ".join(f"--stock {size}" for size in list(sizes)[:_MOST_STOCK_OFFERED])
    offer = f"{flags}, or " if 0 < len(sizes) <= _MOST_STOCK_OFFERED else ""
    for row in rows:
        findings.leave_out(row, f"stock (to cut from it, give {offer}this file as --stock)")


def _materials(cells: Cells, sections: Sequence[Section]) -> list[tuple[Row, Material]]:
    """Return each row's material. Where the rows name none, headings such as `18 mm MDF` do."""
    named = [[(row, cells.material(row)) for row in section.rows] for section in sections]
    headings, heading = [], ""
    for section in sections:
        headings.append(heading := material_of(section, cells.layout.table.language) or heading)
    if len(set(headings)) < 2 or any(material.name for rows in named for _, material in rows):
        return [entry for rows in named for entry in rows]
    blank = "" if cells.layout.for_stock else "the rest"
    return [
        (row, material._replace(name=heading or blank))
        for rows, heading in zip(named, headings, strict=True)
        for row, material in rows
    ]


def _of_materials(
    cells: Cells, sections: Sequence[Section], reading: Reading, findings: Findings
) -> list[tuple[Row, Material]]:
    written = _materials(cells, sections)
    if not written:
        raise InputError("; ".join(["the list has no pieces under its header", *findings.row_notes()]))
    materials = unify([material for _, material in written])
    _check_blanks(cells, [row for row, _ in written], materials)
    distinct = list(dict.fromkeys(materials))
    every = reading.each_material or distinct == [Material()]
    chosen = None if every else choose(distinct, reading.material)
    kept = []
    for (row, own), material in zip(written, materials, strict=True):
        if chosen is not None and material != chosen:
            findings.leave_out(row, f"of the material {shorten(material)}")
            continue
        kept.append((row, material))
        if material.name and not own.name:
            findings.remark(row, f"no material, taken as {shorten(material.name)}")
    return kept


def _check_blanks(cells: Cells, rows: Sequence[Row], materials: Sequence[Material]) -> None:
    """People write a material once and leave the cells below it blank. Programs leave blank what has none."""
    for role, texts in (
        ("material", [m.name for m in materials]),
        ("thickness", [m.thickness for m in materials]),
    ):
        named = [index for index, text in enumerate(texts) if text]
        once_each = all(texts[index] != texts[index + 1] for index in named[:-1])
        if (
            role in cells.layout.roles
            and named[:1] == [0]
            and once_each
            and named[-1] >= len(named)
            and (role == "material" or len({m.name for m in materials}) == 1)
        ):
            message = f"the {role} is blank, and the list has several: fill it in"
            raise cells.fault(rows[texts.index("")], role, message)


def _quantities(cells: Cells, rows: Sequence[Row]) -> list[int]:
    quantities, pieces = [], 0
    for row in rows:
        quantities.append(cells.quantity(row))
        pieces += quantities[-1]
        if pieces > MAX_PIECES:
            what = "the quantity" if quantities[-1] > MAX_PIECES else "the order"
            raise Refusal(f"{what} passes the limit of {MAX_PIECES:,} pieces here", row=row.number)
    return quantities


def _file_unit(sizes: Sequence[list[Measure]], rows: Sequence[Row]) -> str:
    units = {size.unit for pair in sizes for size in pair}
    named = units - {""}
    if "" in units and leave_bare_numbers_open(named):
        row = next(row for row, pair in zip(rows, sizes, strict=True) if not all(size.unit for size in pair))
        raise Refusal(
            f"a size has no unit, and others are in {' and '.join(sorted(named))}. "
            "Add the unit, or name that of bare numbers with --unit",
            row=row.number,
        )
    return common_unit(named)


def _rotation(cells: Cells, row: Row, reading: Reading, findings: Findings) -> tuple[bool, bool]:
    """Return whether a piece may rotate, and whether its width must lie along the stock."""
    grain = cells.answer(row, "grain")
    if grain == "upright":
        findings.remark(row, "a grain direction, so the length lies along the strip or sheet")
    if grain == "across":
        findings.remark(row, "the grain runs along the width, so the width lies along the strip or sheet")
    may_rotate = reading.rotation and cells.answer(row, "rotate") not in ("no", "locked")
    return may_rotate and grain in ("", "no", "free"), grain == "across"

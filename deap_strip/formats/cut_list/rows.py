"""From the rows of a cut list to an order, with notes on all that was understood or left out."""

import re
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from deap_strip.errors import InputError, place, require_whole, shorten
from deap_strip.formats.cut_list.columns import (
    GRAIN_ACROSS,
    GRAIN_ALONG,
    GRAIN_ON_SCREEN,
    NO,
    TOTALS,
    YES,
    find_columns,
    fold,
    is_header,
)
from deap_strip.formats.cut_list.tables import Number, Row, Table
from deap_strip.formats.materials import Material, choose, unify
from deap_strip.formats.order import Line, Order, Reading, StockLine
from deap_strip.formats.units import (
    UNIT_WORDS,
    Measure,
    Notation,
    common_unit,
    decimal_marks,
    leave_bare_numbers_open,
    parse_measure,
)
from deap_strip.problem import Item
from deap_strip.support.limits import MAX_PIECES
from deap_strip.support.sizes import exact

_SIZES = ("width", "length")
_DIRECTIONS = GRAIN_ALONG | GRAIN_ACROSS | GRAIN_ON_SCREEN
_QUANTITY = re.compile(
    r"(?:[x×] ?)?(\d{1,30})(?:[.,]0{1,2})? ?(?:[x×]|pcs?|stk|st|uds?)?\.?", re.IGNORECASE | re.ASCII
)


class _Line(NamedTuple):
    row: int
    sizes: list[Measure]
    quantity: int
    label: str
    rotatable: bool


def read_cut_list(table: Table, reading: Reading) -> Order:
    """Read the pieces of one material. `unit` is that of bare numbers, and `decimal` the stated mark."""
    reader = _Reader(table, reading.decimal_mark)
    rows = reader.of_material([row for row in table.rows if reader.holds_pieces(row)], reading)
    quantities, pieces = [], 0
    for row in rows:
        with place(f"row {row.number}"):
            quantities.append(reader.quantity(row))
            pieces += quantities[-1]
            if pieces > MAX_PIECES:
                raise InputError(f"the order passes the limit of {MAX_PIECES:,} pieces here")
    lines = []
    for row, quantity in zip(rows, quantities, strict=True):
        with place(f"row {row.number}"):
            lines.append(reader.read(row, quantity))
    unit = reading.unit or _file_unit(lines)
    items = []
    for line in lines:
        with place(f"row {line.row}"):
            width, length = (size.to(unit) for size in line.sizes)
            items.append(Item(width, length, line.quantity, label=line.label, rotatable=line.rotatable))
    return Order(
        [
            Line(item, f"row {row.number}", reader.material[row.number])
            for item, row in zip(items, rows, strict=True)
        ],
        unit=unit,
        notes=reader.notes(),
    )


def read_stock_list(table: Table, reading: Reading) -> tuple[list[StockLine], list[str]]:
    reader, lines = _Reader(table, reading.decimal_mark), []
    for row in filter(reader.holds_pieces, table.rows):
        with place(f"row {row.number}"):
            width, length = (reader._size(row, role) for role in _SIZES)
            quantity = reader.quantity(row) if reader._cell(row, "quantity") else None
            price = (
                float(exact(text.replace(",", "."), "the price"))
                if (text := reader._cell(row, "price"))
                else None
            )
        material = Material(reader._cell(row, "material"), reader._cell(row, "thickness"))
        lines.append(
            StockLine(
                length, width, quantity, price, reader._cell(row, "label"), material, f"row {row.number}"
            )
        )
    return lines, reader._row_notes()


def _file_unit(lines: list[_Line]) -> str:
    units = {size.unit for line in lines for size in line.sizes}
    named = units - {""}
    if "" in units and leave_bare_numbers_open(named):
        row = next(line.row for line in lines if not all(size.unit for size in line.sizes))
        raise InputError(
            f"row {row}: a size has no unit, and others are in {' and '.join(sorted(named))}. "
            "Add the unit, or name that of bare numbers with --unit"
        )
    return common_unit(named)


class _Reader:
    def __init__(self, table: Table, decimal: str) -> None:
        self._table = table
        with place(f"row {table.header.number}"):
            self._columns = find_columns(table.header.cells)
        self._units = {role: self._columns[role].unit for role in _SIZES}
        sizes = (self._cell(row, role) for row in table.rows for role in _SIZES)
        seen = decimal_marks(size for size in sizes if not isinstance(size, Number))
        self._notation = Notation(table.usual_decimal, seen, decimal)
        self._parse = cache(parse_measure)
        self._pieces_above = 0
        self.material: dict[int, Material] = {}
        self._remarks: defaultdict[str, list[int]] = defaultdict(list)
        for row in table.titles:
            self._remarks["left out, above the header"].append(row.number)

    def holds_pieces(self, row: Row) -> bool:
        with place(f"row {row.number}"):
            reason = self._reason_to_skip(row)
        if reason:
            self._remarks[f"left out, {reason}"].append(row.number)
        return not reason

    def of_material(self, rows: list[Row], reading: Reading) -> list[Row]:
        if not rows:
            raise InputError("; ".join(["the list has no pieces under its header", *self._row_notes()]))
        stock = [(self._cell(row, "material"), self._cell(row, "thickness")) for row in rows]
        materials = unify([Material(*names) for names in stock])
        self.material = {row.number: material for row, material in zip(rows, materials, strict=True)}
        if reading.each_material or not any(map(str, materials)):
            return rows
        chosen = choose(list(dict.fromkeys(materials)), reading.material)
        for row, material, (name, _) in zip(rows, materials, stock, strict=True):
            if material != chosen:
                self._remarks[f"left out, of the material {shorten(material)}"].append(row.number)
            elif not name and "material" in self._columns:
                self._remarks[f"no material, taken as {shorten(chosen)}"].append(row.number)
        return [row for row, material in zip(rows, materials, strict=True) if material == chosen]

    def quantity(self, row: Row) -> int:
        if "quantity" not in self._columns:
            return 1
        text = self._cell(row, "quantity")
        match = _QUANTITY.fullmatch(text)
        if not match:
            raise InputError(
                f"the quantity is {shorten(text)}: write a whole number, or 0 to leave the row out"
            )
        require_whole("the quantity", int(match[1]), 1, MAX_PIECES)
        return int(match[1])

    def read(self, row: Row, quantity: int) -> _Line:
        sizes = [self._size(row, role) for role in _SIZES]
        grain = fold(self._cell(row, "grain"))
        locked = grain in _DIRECTIONS or self._flag(row, "grain", blank=False)
        if grain in GRAIN_ON_SCREEN:
            self._remarks["a grain direction, so the length lies along the strip"].append(row.number)
        if grain in GRAIN_ACROSS:
            sizes.reverse()
            self._remarks["the grain runs along the width, so the width lies along the strip"].append(
                row.number
            )
        rotatable = self._flag(row, "rotate", blank=True) and not locked
        return _Line(row.number, sizes, quantity, self._cell(row, "label"), rotatable)

    def notes(self) -> list[str]:
        used = {column.index for column in self._columns.values()}
        unused = [
            shorten(cell) for index, cell in enumerate(self._table.header.cells) if cell and index not in used
        ]
        notes = [
            f"read as {self._table.source}" + (", with decimal commas" if "," in self._notation.seen else ""),
            "columns: "
            + ", ".join(f"{role} = {shorten(column.header)}" for role, column in self._columns.items()),
        ]
        if unused:
            notes.append(f"columns not used: {', '.join(unused)}")
        if "quantity" not in self._columns:
            notes.append("no quantity column: each row is one piece")
        return notes + self._row_notes()

    def _row_notes(self) -> list[str]:
        notes = []
        for remark, rows in self._remarks.items():
            more = f" and {len(rows) - 10:,} more" if len(rows) > 10 else ""
            notes.append(f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:10]))}{more}: {remark}")
        return notes

    def _reason_to_skip(self, row: Row) -> str:
        sizes, quantity = [self._cell(row, role) for role in _SIZES], self._cell(row, "quantity")
        numbers = sum(bool(re.search(r"[\d¼-¾⅐-⅞]", size)) for size in sizes)
        first = fold(next(cell for cell in row.cells if cell))
        names = {first, fold(self._cell(row, "label"))}
        if names & TOTALS or (numbers < 2 and {name.partition(" ")[0] for name in names} & TOTALS):
            return "a total"
        if not numbers and is_header(row.cells):
            if find_columns(row.cells) != self._columns:
                raise InputError("a second table with other columns starts here: give it a file of its own")
            return "a repeated header"
        if all(fold(size) in UNIT_WORDS for size in sizes) and not self._pieces_above:
            self._units = {role: UNIT_WORDS[fold(size)] for role, size in zip(_SIZES, sizes, strict=True)}
            return "the units"
        if not any(sizes) and quantity == str(self._pieces_above) and not self._cell(row, "label"):
            return "a total"
        if not any(sizes) and not quantity:
            return "no sizes"
        if sum(map(bool, row.cells)) == 1 and row.cells[0] and not row.cells[0][0].isdigit():
            return "a remark"
        if not self._flag(row, "enabled", blank=True):
            return "not enabled"
        match = _QUANTITY.fullmatch(quantity)
        self._pieces_above += int(match[1]) if match else 0
        return "a quantity of 0" if match and not int(match[1]) else ""

    def _cell(self, row: Row, role: str) -> str:
        column = self._columns.get(role)
        return row.cells[column.index] if column and column.index < len(row.cells) else ""

    def _size(self, row: Row, role: str) -> Measure:
        text = self._cell(row, role)
        if not text:
            raise InputError(f"the {role} is missing or is a formula without a saved value: fill it in")
        notation = Notation(stated=".") if isinstance(text, Number) else self._notation
        return self._parse(text, f"the {role}", notation, self._units[role])

    def _flag(self, row: Row, role: str, *, blank: bool) -> bool:
        text = self._cell(row, role)
        if text in ("", "-"):
            return blank
        if fold(text) not in YES | NO:
            choices = "yes, no, length or width" if role == "grain" else "yes or no"
            raise InputError(f"{shorten(self._columns[role].header)} is {shorten(text)}: write {choices}")
        return fold(text) in YES

"""The page's table of sheets: as the readers take it, and filled from a file."""

from typing import Any

from deap_strip.errors import InputError, Note, shorten
from deap_strip.exports.spreadsheets import format_csv
from deap_strip.exports.wording import size_text
from deap_strip.formats.cut_list.grid import Refusal
from deap_strip.formats.order import Reading, Source
from deap_strip.formats.stock_list import read_stock
from deap_strip.formats.units import Measure, rough_size
from deap_strip.support.sizes import show
from deap_strip.web.form import Form

_COLUMNS = ("length", "width", "quantity", "price", "material", "label", "trim", "defects", "offcut")
_NUMBERS = ("length", "width", "quantity", "price", "trim")


class StockTable:
    """`entries` has bare sizes as they are, and anything more as one stock file of the given name."""

    def __init__(self, rows: list[Form], name: str) -> None:
        filled = {number: row for number, row in enumerate(rows, 1) if any(map(row.text, _COLUMNS))}
        if not filled:
            raise InputError("add a size of sheet, or choose a roll", option="stock")
        for number, row in filled.items():
            _check_signs(row, number)
        # The number that the page shows, for each row of the file. Its first row is the header.
        self._numbers, self._name = dict(enumerate(filled, 2)), name
        self.entries: list[Source | str]
        if all(map(_is_bare_size, filled.values())):
            self.entries = [f"{row.size('length')}x{row.size('width')}" for row in filled.values()]
        else:
            text = format_csv(_COLUMNS, (list(map(row.text, _COLUMNS)) for row in filled.values()))
            self.entries = [Source(name, text.encode())]

    def locate(self, error: InputError) -> None:
        """Make an error in the file one in the table."""
        others = tuple(where for where in error.places if not where.startswith(self._name))
        if others != error.places:
            error.option, error.row, error.places = "stock", self._numbers.get(error.row or 0), others

    def notes_on_unread_rows(self, reading: Reading) -> list[Note]:
        if not isinstance(self.entries[0], Source):
            return []
        read = {line.row for line in read_stock(self.entries, reading, lambda _: None, carried={})}
        cause = "stock row {} is not used: its quantity is 0, or its label is that of a total"
        unread = [number for row, number in self._numbers.items() if row not in read]
        return [Note(cause.format(number), option="stock") for number in unread]


def rows_of_file(source: Source) -> list[dict[str, str]]:
    try:
        lines = read_stock([source], Reading(), lambda _: None, carried={})
    except InputError as error:
        error.places = error.places[1:]  # The page names the file.
        raise
    return [
        {
            "length": _written(line.length),
            "width": _written(line.width),
            "quantity": str(line.quantity or ""),
            "price": "" if line.price is None else show(line.price),
            "material": str(line.material),
            "label": str(line.label),
            "trim": "" if line.trim is None else _written(line.trim),
            "defects": "; ".join("{},{},{}x{}".format(*map(_written, patch)) for patch in line.defects),
            "offcut": "yes" if line.offcut else "",
        }
        for line in lines
    ]


def offered_row(row: dict[str, Any], unit: str) -> dict[str, str]:
    """Return a stock row of the cut list as one of the page's table."""
    cells = {name: "" if row.get(name) is None else str(row[name]) for name in _COLUMNS}
    return cells | {side: f"{show(row[side])} {unit}".strip() for side in ("length", "width")}


def _written(size: Measure) -> str:
    """Write a size for a field, from which it is read again. So it is never rounded."""
    text = size_text(size.value, size.unit)
    return f"{show(size.value) if text.startswith('≈') else text} {size.unit}".strip()


def _is_bare_size(row: Form) -> bool:
    sizes = [rough_size(row.text(side)) for side in _COLUMNS[:2]]
    return all(size and size.value for size in sizes) and not any(map(row.text, _COLUMNS[2:]))


def _check_signs(row: Form, number: int) -> None:
    """In the file, such a cell would get the apostrophe that keeps a spreadsheet from running it."""
    for name in _NUMBERS:
        if (text := row.text(name)).startswith(("-", "+", "=", "@")):
            cause = f"the {name} is {shorten(text)}: write a number without a sign"
            raise Refusal(cause, row=number, column=_COLUMNS.index(name), option="stock")

"""From the page's cut list and settings to problems."""

import hashlib
import re
from fractions import Fraction
from functools import cached_property, partial
from pathlib import PurePath
from typing import Any

from deap_strip.errors import InputError, Note, StockError, require_choice, require_number
from deap_strip.exports.spreadsheets import format_csv
from deap_strip.exports.wording import has_prices, price_basis
from deap_strip.formats.order import Reading, Source
from deap_strip.formats.problems import make_problems
from deap_strip.formats.units import Measure, rough_size
from deap_strip.model.focus import Focus
from deap_strip.model.problem import Problem
from deap_strip.support.limits import MAX_SIZE
from deap_strip.web.form import Form
from deap_strip.web.lists import (
    NOTES_ON_THE_JOB,
    STOCK_COLUMNS,
    UNNAMED,
    is_doubtful_fraction,
    reading_options,
)

_NOT_IN_A_NAME = re.compile(r'[\\/:*?"<>|\x00-\x1f]')
_LONGEST_NAME = 80
_THIRD_OBJECTIVES = ("cut_length", "patterns")


class Submission:
    """A cut list with its material and its saw.

    `reading`, `stock` and `options` are what `make_problems` was given, and `inputs` the files among that.
    `without_stock` says of each material that has no sheet at all why it has no problem.
    """

    def __init__(self, source: Source, form: Form) -> None:
        source = _named(source, form.text("job"))
        self.name, self._form = PurePath(source.name).stem, form
        self._on_sheets = form.text("supply") != "roll"
        self.reading = reading_options(form)
        self.options = self._saw() | (self._sheet_options() if self._on_sheets else self._roll())
        self._stock_rows = self._filled_stock_rows() if self._on_sheets else {}
        self.stock = self._stock() if self._on_sheets else []
        self.inputs = [source, *(entry for entry in self.stock if isinstance(entry, Source))]
        self.notes: list[Note] = []
        self._note_fractions()
        self.without_stock: dict[str, str] = {}
        self.objectives = self._objectives()
        try:
            self.problems = self._make_problems(source)
        except InputError as error:
            self._place_on_the_page(error)
            raise
        self.first_foci = {
            material: self._first_focus(material, each) for material, each in self.problems.items()
        }

    @cached_property
    def fingerprint(self) -> str:
        """The same for two submissions whose plans would be. Prices and the time make no plan wrong."""
        asked = [self.inputs, self.stock, self.reading, self.options, self.objectives]
        return hashlib.sha256(repr(asked).encode()).hexdigest()

    def _make_problems(self, source: Source) -> dict[str, Problem]:
        """Too little stock is a fault where there is one material. Of several, the others are still cut."""
        reading = Reading(**self.reading, each_material=True)
        make = partial(make_problems, source, reading, stock=self.stock, on_note=self._note, **self.options)
        try:
            return make()
        except StockError as shortage:
            problems = make(on_shortage=self._go_without)
            if len(problems) + len(self.without_stock) == 1:
                raise
            if not self.without_stock:
                self._note(Note(": ".join([*shortage.places[-1:], shortage.cause]), option="stock"))
            return problems

    def _go_without(self, material: str, error: StockError) -> None:
        self.without_stock[material] = error.cause
        self._note(Note(f"{error.cause}, so that material gets no plan", option="stock"))

    def _objectives(self) -> tuple[str, ...] | None:
        if not (third := self._form.text("third_objective")):
            return None
        require_choice("the third objective", third, _THIRD_OBJECTIVES, option="third_objective")
        return "material", "cycles" if self.options.get("stack", 1) > 1 else "cuts", third

    def _saw(self) -> dict[str, Any]:
        form = self._form
        return {name: size for name in ("kerf", "trim") if (size := _size(form.text(name)))} | {
            "cut_mode": form.text("cut_mode") or "guillotine",
            "first_cut": form.text("first_cut") or "any",
            "stages": form.whole("stages", "the number of stages"),
        }

    def _roll(self) -> dict[str, Any]:
        if not (width := _size(self._form.text("width"))):
            raise InputError("enter the width of the roll", option="width")
        return {"width": width, "defects": self._form.text("defects") or None}

    def _sheet_options(self) -> dict[str, Any]:
        share = self._form.number("leftover_value", "the worth of the last sheet's rest")
        stack = self._form.whole("stack", "the number of sheets in a stack")
        return {
            "leftover_value": 1 if share is None else share,
            "stack": 1 if stack is None else stack,
            "least_offcut": self._form.text("least_offcut") or None,
        }

    def _filled_stock_rows(self) -> dict[int, list[str]]:
        """Return the cells of each row by the number that the page shows."""
        rows = ([row.text(name) for name in STOCK_COLUMNS] for row in self._form.rows("stock"))
        return {number: cells for number, cells in enumerate(rows, 1) if any(cells)}

    def _stock(self) -> list[Source | str]:
        """Return bare sizes as they are, and anything more as a stock file."""
        rows = list(self._stock_rows.values())
        if not rows:
            raise InputError("add a size of sheet, or choose a roll", option="stock")
        if all(
            _is_positive(length) and _is_positive(width) and not any(rest) for length, width, *rest in rows
        ):
            return [f"{_size(length)}x{_size(width)}" for length, width, *_ in rows]
        return [Source(f"{self.name}-stock.csv", format_csv(STOCK_COLUMNS, rows).encode())]

    def _first_focus(self, material: str, problem: Problem) -> Focus:
        """Return the prices of the settings, if both are known."""
        cut, price = _price(self._form, "cut_price", "the price of a cut"), self._price_of(material, problem)
        return Focus() if cut is None or price is None else Focus(material_price=price, cut_price=cut)

    def _price_of(self, material: str, problem: Problem) -> float | None:
        """Return the price for each unit of the first objective."""
        if has_prices(problem):
            return 1
        if not problem.stock:
            price = _price(self._form, "material_price", "the roll's price")
            sold_by = "ft" if problem.unit in ("in", "ft") else "m"
            return price and price * float(Measure(Fraction(1), problem.unit).to(sold_by))
        kept = {row.text("material"): row for row in self._form.rows("sheet_prices")}
        price = _price(kept[material], "price", "the price of a sheet") if material in kept else None
        return price and price / price_basis(problem)[1]

    def _note(self, text: str) -> None:
        if isinstance(text, Note) and text.option in NOTES_ON_THE_JOB and text not in self.notes:
            self.notes.append(text)

    def _note_fractions(self) -> None:
        unit = self._form.text("unit")
        for name in ("kerf", "trim"):
            if is_doubtful_fraction(text := self._form.text(name), unit):
                cause = f"the {name} of {text} is read in {unit}. For inches, write {text} in"
                self.notes.append(Note(cause, option=name))

    def _place_on_the_page(self, error: InputError) -> None:
        """The page shows tables where the readers saw files."""
        list_name, *stock_names = (source.name for source in self.inputs)
        if any(where.startswith(tuple(stock_names)) for where in error.places):
            # The file's first row is its header.
            error.option, error.row = "stock", dict(enumerate(self._stock_rows, 2)).get(error.row or 0)
        error.places = tuple(where for where in error.places if where not in (list_name, *stock_names))


def _named(source: Source, job: str) -> Source:
    """Give the list its job's name. One without any gets a mark, so that its files differ from the next's."""
    path = PurePath(source.name)
    if job:
        return source._replace(name=_NOT_IN_A_NAME.sub("-", job)[:_LONGEST_NAME] + (path.suffix or ".txt"))
    if source.name == UNNAMED:
        return source._replace(name=f"{path.stem}-{hashlib.sha256(source.data).hexdigest()[:4]}{path.suffix}")
    return source


def _price(form: Form, name: str, title: str) -> float | None:
    price = form.number(name, title)
    if price is not None:
        require_number(title, price, 0, MAX_SIZE, option=name)
    return price


def _is_positive(text: str) -> bool:
    return bool((size := rough_size(text)) and size.value)


def _size(text: str) -> str:
    """Write a size as one word where it can be, and 0 as none."""
    return "" if text == "0" else re.sub(r"(?<=\d) (?=[a-z]+$)", "", text)

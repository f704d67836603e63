"""From the page's cut list and settings to problems."""

import hashlib
import re
from fractions import Fraction
from functools import cached_property, partial
from pathlib import PurePath
from typing import Any

from deap_strip.errors import InputError, Note, StockError, require_choice, require_number
from deap_strip.exports.wording import has_prices, price_basis
from deap_strip.formats.order import Reading, Source
from deap_strip.formats.problems import make_problems
from deap_strip.formats.units import Measure
from deap_strip.model.focus import Focus
from deap_strip.model.problem import Problem
from deap_strip.support.limits import MAX_SIZE
from deap_strip.web.form import Form
from deap_strip.web.lists import (
    NOTES_ON_THE_JOB,
    UNNAMED,
    is_doubtful_fraction,
    reading_options,
)
from deap_strip.web.stock_table import StockTable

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
        on_sheets = form.text("supply") != "roll"
        self.name, self._form = PurePath(source.name).stem, form
        self.notes = _notes_on_fractions(form)
        self.without_stock: dict[str, str] = {}
        self.reading = reading_options(form)
        self.options = self._saw() | (self._sheet_options() if on_sheets else self._roll())
        self.objectives = self._objectives()
        table = StockTable(form.rows("stock"), f"{self.name}-stock.csv") if on_sheets else None
        self.stock = table.entries if table else []
        self.inputs = [source, *(entry for entry in self.stock if isinstance(entry, Source))]

        try:
            self.problems = self._make_problems(source)
        except InputError as error:
            error.places = tuple(where for where in error.places if where != source.name)
            if table:
                table.locate(error)
            raise
        if table:
            self.notes += table.notes_on_unread_rows(Reading(**self.reading))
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
        return {name: size for name in ("kerf", "trim") if (size := form.size(name))} | {
            "cut_mode": form.text("cut_mode") or "guillotine",
            "first_cut": form.text("first_cut") or "any",
            "stages": form.whole("stages", "the number of stages"),
        }

    def _roll(self) -> dict[str, Any]:
        if not (width := self._form.size("width")):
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


def _named(source: Source, job: str) -> Source:
    """Give the list its job's name. One without any gets a mark, so that its files differ from the next's."""
    path = PurePath(source.name)
    if job:
        return source._replace(name=_NOT_IN_A_NAME.sub("-", job)[:_LONGEST_NAME] + (path.suffix or ".txt"))
    if source.name == UNNAMED:
        return source._replace(name=f"{path.stem}-{hashlib.sha256(source.data).hexdigest()[:4]}{path.suffix}")
    return source


def _notes_on_fractions(form: Form) -> list[Note]:
    unit, sizes = form.text("unit"), {name: form.text(name) for name in ("kerf", "trim")}
    return [
        Note(f"the {name} of {text} is read in {unit}. For inches, write {text} in", option=name)
        for name, text in sizes.items()
        if is_doubtful_fraction(text, unit)
    ]


def _price(form: Form, name: str, title: str) -> float | None:
    price = form.number(name, title)
    if price is not None:
        require_number(title, price, 0, MAX_SIZE, option=name)
    return price

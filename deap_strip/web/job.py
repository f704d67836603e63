"""From the page's settings to problems, and to the `deap-strip solve` command that reads the same."""

import os
import re
import shlex
from collections.abc import Iterator
from fractions import Fraction
from pathlib import PurePath
from typing import Any

from deap_strip.errors import InputError
from deap_strip.exports.spreadsheets import format_csv
from deap_strip.exports.wording import full_sheet, has_prices
from deap_strip.formats.order import Reading, Source
from deap_strip.formats.problems import make_problems
from deap_strip.formats.units import Measure, rough_size
from deap_strip.model.focus import Focus
from deap_strip.model.problem import Problem
from deap_strip.support.sizes import show
from deap_strip.web.form import Form
from deap_strip.web.lists import reading_options

_STOCK_COLUMNS = ("length", "width", "quantity", "price", "material", "label")
_DEFAULTS = {"cut_mode": "guillotine", "first_cut": "any", "leftover_value": 1}


class Job:
    """A cut list with its material and its saw. `inputs` are the files that its command reads."""

    def __init__(self, source: Source, form: Form) -> None:
        self.name, self._form, self._unit = PurePath(source.name).stem, form, form.text("unit")
        self._reading, self._options = reading_options(form), self._saw()
        self._stock = self._sheets() if form.text("supply") != "roll" else []
        if not self._stock:
            self._options["width"] = self._size(form.text("width"))
            if not self._options["width"]:
                raise InputError("enter the width of the roll")
        self.inputs = [source, *(entry for entry in self._stock if isinstance(entry, Source))]
        try:
            reading = Reading(**self._reading, each_material=True)
            self.problems = make_problems(source, reading, stock=self._stock, **self._options)
        except InputError as error:
            raise InputError(self._without_file_names(str(error))) from None

    def first_focus(self, problem: Problem) -> Focus:
        """Return the prices of the settings, if both are known."""
        cut = self._form.number("cut_price", "the price of a cut")
        material = 1.0 if has_prices(problem) else None
        if (
            not problem.stock
            and (price := self._form.number("material_price", "the roll's price")) is not None
        ):
            sold_by = "ft" if self._unit in ("in", "ft") else "m"
            material = price * float(Measure(Fraction(1), problem.unit).to(sold_by))
        return Focus() if cut is None or material is None else Focus(material_price=material, cut_price=cut)

    def command(self, material: str, foci: dict[str, Focus], seconds: float) -> str:
        """Return the command for all materials if they are steered alike, or else for this one."""
        steering = {name: list(_focus_flags(self.problems[name], focus)) for name, focus in foci.items()}
        words = ["deap-strip", "solve", _as_path(self.inputs[0].name)]
        for entry in self._stock:
            words += ["--stock", _as_path(entry.name) if isinstance(entry, Source) else entry]
        for name, value in (self._options | self._reading).items():
            if name == "rotation":
                words += [] if value else ["--no-rotation"]
            elif value not in (None, _DEFAULTS.get(name)):
                words += _flag("cuts" if name == "cut_mode" else name, value)
        if material and any(flags != steering[material] for flags in steering.values()):
            words += _flag("material", material)
        elif len(foci) > 1:
            words.append("--each-material")
        words += [*steering[material], *_flag("time", seconds), "--out", "plans"]
        return " ".join(map(quote_for_windows if os.name == "nt" else shlex.quote, words))

    def _saw(self) -> dict[str, Any]:
        form = self._form
        options: dict[str, Any] = {
            name: size for name in ("kerf", "trim") if (size := self._size(form.text(name)))
        }
        options |= {name: form.text(name) or _DEFAULTS[name] for name in ("cut_mode", "first_cut")}
        share = form.number("leftover_value", "the worth of the last sheet's rest")
        if share is not None and form.text("supply") != "roll":
            options["leftover_value"] = share
        return options | {"stages": form.whole("stages", "the number of stages")}

    def _sheets(self) -> list[Source | str]:
        """Return bare sizes as they are, and anything more as a stock file."""
        rows = [[row.text(name) for name in _STOCK_COLUMNS] for row in self._form.rows("stock")]
        if not rows:
            raise InputError("add a size of sheet, or choose a roll")
        for row in rows:
            row[:2] = map(self._size, row[:2])
        if all(all(map(rough_size, row[:2])) and not any(row[2:]) for row in rows):
            return [f"{length}x{width}" for length, width, *_ in rows]
        return [Source(f"{self.name}-stock.csv", format_csv(_STOCK_COLUMNS, rows).encode())]

    def _size(self, text: str) -> str:
        """Give a bare number the page's unit, which need not be the list's."""
        size = rough_size(text)
        if size and not size.value:
            return "" if text == "0" else text
        return re.sub(r"(?<=\d) (?=[a-z]+$)", "", text + self._unit if size and not size.unit else text)

    def _without_file_names(self, message: str) -> str:
        for stock in self.inputs[1:]:  # Its first row is a header that the page's table does not count.
            place = rf"{re.escape(stock.name)}: (?:row (\d+))?"
            message = re.sub(place, lambda at: f"stock row {int(at[1]) - 1}" if at[1] else "stock: ", message)
        return message.removeprefix(f"{self.inputs[0].name}: ")


def quote_for_windows(word: str) -> str:
    """Quote for cmd and PowerShell, to which `&`, `(`, `;` and their like mean something."""
    if re.fullmatch(r"[\w./:=+-]+", word):
        return word
    # A backslash is special only before a quote. A doubled quote keeps the shell inside the text.
    escaped = re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'


def _focus_flags(problem: Problem, focus: Focus) -> Iterator[str]:
    for name in ("material_price", "cut_price", "most_cuts"):
        if getattr(focus, name) is not None:
            yield from _flag(name, getattr(focus, name))
    if focus.most_length is not None:
        if problem.stock:
            most = f"{show(focus.most_length / (full_sheet(problem).price or 1))} sheets"
        else:
            most = show(focus.most_length) + problem.unit
        yield from _flag("most_length", most)


def _flag(name: str, value: object) -> list[str]:
    flag, text = "--" + name.replace("_", "-"), f"{value:.10g}" if isinstance(value, float) else str(value)
    return [f"{flag}={text}"] if text.startswith("-") else [flag, text]


def _as_path(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name

"""Reading the cells of a row, by their roles."""

import re
from functools import cache

from deap_strip.errors import InputError, shorten
from deap_strip.formats.cut_list.choices import IGNORE
from deap_strip.formats.cut_list.columns import Layout
from deap_strip.formats.cut_list.grid import Formula, Number, Refusal, Row
from deap_strip.formats.cut_list.tables import unit_of_titles
from deap_strip.formats.cut_list.values import count_in, unit_named
from deap_strip.formats.cut_list.vocabulary import answer, concepts
from deap_strip.formats.materials import Material
from deap_strip.formats.units import Measure, Notation, decimal_marks, parse_measure, split_sizes

TWO_SIDES = ("length", "width")

_LEGEND = re.compile(r"(\w+)\s*=\s*([^/,;|()=]+?)\s*(?=[/,;|)]|\w+\s*=|$)")
_TICKS = {"x", "✓", "✔", "☑", "✅", "√", "+", "○", "〇"}
_SPREADSHEET_ERROR = re.compile(r"#(?:[A-Z/0]+[!?]|N/A)|Err:\d+")
_CURRENCY = re.compile(r"^[^\d.,+-]{1,5}|[^\d/²]{1,6}$")
_ANSWERS = {
    "grain": ({"yes", "no", "free", "locked", "along", "across", "upright"}, "yes, no, length or width"),
    "rotate": ({"yes", "no", "free", "locked"}, "yes or no"),
    "enabled": ({"yes", "no"}, "yes or no"),
    "skip": ({"yes", "no"}, "yes or no"),
}


class Cells:
    """Each method raises a Refusal that names the row and the value."""

    def __init__(self, layout: Layout, usual_decimal: str, stated_decimal: str) -> None:
        self.layout, self._roles, self._language = layout, layout.roles, layout.table.language
        sizes = (self._roles[side].column.text(row) for side in TWO_SIDES for row in layout.table.rows)
        seen = decimal_marks(size for size in sizes if not isinstance(size, Number))
        self.notation = Notation(usual_decimal, seen, stated_decimal)
        self.title_unit = unit_of_titles(layout.table)
        self._parse, self._answer = cache(parse_measure), cache(self._answer_to)

    def text(self, row: Row, role: str) -> str:
        text = self.layout.text(row, role)
        if isinstance(text, Formula):
            advice = "open the workbook in a spreadsheet program and save it"
            raise self.fault(row, role, f"the {role} is a formula without a saved value: {advice}")
        if text[:1] in "#E" and _SPREADSHEET_ERROR.fullmatch(text):
            raise self.fault(row, role, f"the {role} is the error {shorten(text)}: mend its formula")
        return text

    def fault(self, row: Row, role: str, message: str) -> Refusal:
        return Refusal(message, row=row.number, column=self._roles[role].column.index)

    def size(self, row: Row, side: str) -> Measure:
        text, column = self.text(row, side), self._roles[side].column
        if not text:
            raise self.fault(row, side, f"the {side} is missing: fill it in")
        if column.parts > 1 and len(split_sizes(cell := row.cell(column.index))) != column.parts:
            example = " x ".join(["900", "450", "18"][: column.parts])
            raise self.fault(row, side, f"the size is {shorten(cell)}: write it as {example}")
        unit = self._unit(row)
        if unit and column.unit and unit != column.unit:
            raise self.fault(row, "unit", f"the unit is {unit}, but the header says {column.unit}")
        notation = Notation(stated=".") if isinstance(text, Number) else self.notation
        try:
            return self._parse(text, f"the {side}", notation, unit or column.unit or self.title_unit)
        except InputError as error:
            raise self.fault(row, side, str(error)) from None

    def quantity(self, row: Row) -> int:
        if "quantity" not in self._roles:
            return 1
        text = self.text(row, "quantity")
        count = count_in(text, self._language)
        if count is None:
            message = f"the quantity is {shorten(text)}: write a whole number, or 0 to leave the row out"
            raise self.fault(row, "quantity", message)
        return count

    def sheets(self, row: Row) -> int | None:
        """Return the quantity of a stock row, which is None for any number."""
        text = self.text(row, "quantity")
        if not text.strip("-–—") or answer(text, self._language) in ("unlimited", "free"):
            return None
        return self.quantity(row)

    def price(self, row: Row) -> float | None:
        text = self.text(row, "price")
        if not text.strip("-–—"):
            return None
        notation = Notation(stated=".") if isinstance(text, Number) else self.notation
        try:
            return float(parse_measure(_CURRENCY.sub("", text), "the price", notation).value)
        except InputError:
            raise self.fault(
                row, "price", f"the price is {shorten(text)}: write that of one sheet, as 38.50"
            ) from None

    def material(self, row: Row) -> Material:
        names = [self.text(row, "material"), *(column.text(row) for column in self.layout.more_material)]
        thickness = self.text(row, "thickness").strip("-–—")
        unit = (self._roles["thickness"].column.unit or self._unit(row)) if thickness else ""
        return Material(" ".join(name for name in names if name.strip("-–—")), thickness, unit)

    def answer(self, row: Row, role: str) -> str:
        """Return the concept of a cell that says yes or no, or how the grain runs. A blank one has none."""
        if role not in self._roles:
            return ""
        text = self.text(row, role)
        found, (allowed, choices) = self._answer(role, text), _ANSWERS[role]
        if found is not None and (not found or found in allowed):
            return found
        column = self._roles[role].column
        ways = [f"leave the column out with {self.layout.flag({IGNORE: column})}"] * (
            not self.layout.for_stock
        )
        ways += ["lock all pieces with --no-rotation"] * (role == "rotate")
        raise self.fault(
            row, role, ", or ".join([f"{shorten(column)} is {shorten(text)}: write {choices}", *ways])
        )

    def _answer_to(self, role: str, text: str) -> str | None:
        column = self._roles[role].column
        values = set(column.filled)
        if not text.strip("-–—"):
            # Where the others are ticked, a blank is a no.
            return "no" if values and {value.lower() for value in values} <= _TICKS else ""
        if role == "grain":
            if text in ("X", "Y", "L", "l") and ({"X", "Y"} <= values or {"L", "l"} <= values):
                return None
            named = set(concepts(text, self._language)) if len(text) > 1 else set()
            if named == {"height"} and self._roles["width"].meaning.role == "height":
                return "across"
        legend = dict(_LEGEND.findall(column.header))
        return answer(legend.get(text, text), self._language) or None

    def _unit(self, row: Row) -> str:
        text = self.text(row, "unit")
        unit = unit_named(text) if text.strip("-–—") else ""
        if text.strip("-–—") and not unit:
            raise self.fault(row, "unit", f"the unit is {shorten(text)}: write mm, cm, m, in, ft or yd")
        return unit

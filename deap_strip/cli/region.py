"""`--most-length`, from a shop's words to an amount of the first objective."""

import math
import re

from deap_strip.cli.console import note
from deap_strip.errors import InputError, shorten
from deap_strip.exports.wording import full_sheet
from deap_strip.formats.order import Reading
from deap_strip.formats.units import Notation, parse_measure
from deap_strip.model.problem import Problem
from deap_strip.support.sizes import positive

_NAME = "--most-length"
_IN_SHEETS = re.compile(r"(.*?) ?sheets?", re.IGNORECASE)
_ROUNDING = 1 + 1e-12  # A sum of prices may round upwards.


def most_material(text: str, problem: Problem, decimal: str | None) -> float:
    """Return the material that a length takes, or a number of sheets. Sheets are counted end to end."""
    in_sheets = _IN_SHEETS.fullmatch(text.strip())
    notation = Notation(stated=Reading(decimal=decimal).decimal_mark)
    measure = parse_measure(in_sheets[1] if in_sheets else text, _NAME, notation)
    positive(measure.value, _NAME)
    if in_sheets and (measure.unit or not problem.stock):
        raise InputError(f"{_NAME} is {shorten(text)}: give a length, or with --stock a number of sheets")
    if measure.unit and not problem.unit:
        raise InputError(f"{_NAME} is in {measure.unit}, but the file names no unit: add --unit")
    if not problem.stock:
        return float(measure.to(problem.unit))
    sheet = full_sheet(problem)
    sheets = measure.value if in_sheets else measure.to(problem.unit) / sheet.length
    if not in_sheets and not measure.unit and measure.value < min(sheet.length, sheet.width) / 10:
        note(f'{_NAME} {text} is taken for a length. For a number of sheets, write "{text} sheets"')
    begun, worth = math.ceil(sheets), 1 if in_sheets else problem.leftover_value
    return (begun - worth * float(begun - sheets)) * sheet.price * _ROUNDING

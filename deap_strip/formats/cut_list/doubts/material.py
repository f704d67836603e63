"""Doubts about columns that tell apart rows which we would cut from one board."""

import re
from collections.abc import Callable

from deap_strip.errors import shorten
from deap_strip.formats.cut_list.choices import IGNORE
from deap_strip.formats.cut_list.grid import Refusal, is_void
from deap_strip.formats.cut_list.headers import HARMLESS, SIDES, Stage
from deap_strip.formats.cut_list.layout import TWO_SIDES, Candidate, ColumnLayout
from deap_strip.formats.cut_list.values import (
    MOST_CENTIMETRES,
    Column,
    is_only_a_board,
    is_thickness_beside,
    magnitude,
)
from deap_strip.formats.cut_list.vocabulary import mentions
from deap_strip.formats.units import rough_size

_DECOR = re.compile(r"(?:\w+ )?[HUWFK]\d{3,4}(?: ?[A-Z]{2}\d*)?")  # Such as `H1334 ST9`.
_NAME_AND_NUMBER = re.compile(r"(\d\d?) ?mm\D+|[^\W\d]{2}\D{0,30}(\d\d?)(?: ?mm)?")  # Such as `WHT-18`.
_THICKNESSES = {3, 4, 5, 6, 8, 9, 10, 12, 15, 16, 18, 19, 22, 25}


def check_spare(layout: ColumnLayout, candidate: Candidate) -> None:
    column = candidate.column
    if _is_ticked(column) and sum(_is_ticked(other) for other, _ in layout.spare) > 1:
        doubt = "marks the pieces of one material: name each row's material in one column"
        raise layout.refusal(column, doubt, {IGNORE: column})
    if _could_be_material(layout, candidate):
        if not layout.is_chosen("material") and _divides(layout, column, str.casefold):
            raise _doubt(layout, column, "material")
    elif _could_be_thickness(layout, candidate) and _divides(layout, column, magnitude):
        raise _doubt(layout, column, "thickness")


def _is_ticked(column: Column) -> bool:
    return is_only_a_board(column.header, column.language) and "yes" in column.answers


def _could_be_material(layout: ColumnLayout, candidate: Candidate) -> bool:
    column, meaning = candidate
    if meaning.role in ("material", "colour"):
        return "note" not in column.words
    if meaning.role in ("label", HARMLESS):  # Such as `Code` or `Product`.
        return all(is_only_a_board(cell, column.language) for cell in column.filled)
    if meaning.role or column.mostly(str.isdigit):
        return False
    by_codes = "material" not in layout.roles and _holds_codes(column)
    by_header = column.words & {"sheet", "board"} and not column.fits("length") and "" in column.answers
    return bool(by_codes or by_header or column.names_materials())


def _holds_codes(column: Column) -> bool:
    if all(map(_DECOR.fullmatch, column.filled)):
        return True
    matches = [_NAME_AND_NUMBER.fullmatch(cell) for cell in column.filled]
    numbers = {int(match[1] or match[2]) if match else 0 for match in matches}
    counts_others = column.mostly(lambda cell: mentions(cell, column.language, "group", "part", HARMLESS))
    return numbers <= _THICKNESSES and max(numbers) >= 12 and not counts_others


def _could_be_thickness(layout: ColumnLayout, candidate: Candidate) -> bool:
    column, meaning = candidate
    taken = layout.roles.get("thickness")
    if taken and taken.meaning.rank <= Stage.RAW:
        return False
    if meaning.role == "thickness":
        return meaning.rank != Stage.FINISHED
    if not column.filled or not column.fits("thickness"):
        return False
    is_thin = is_thickness_beside(column, layout.sides)
    if meaning.role in SIDES:
        is_another_kind = all(meaning.role != layout.roles[side].meaning.role for side in TWO_SIDES)
        return is_thin and is_another_kind and meaning.rank <= Stage.PLAIN
    if meaning.role or taken or column.counts_rows() or "total" in column.words:
        return False
    if column.unit or column.mostly(lambda cell: (size := rough_size(cell)) and size.unit):
        return is_thin
    # Beside sides in millimetres, the smallest numbers are more likely areas or weights.
    in_millimetres = max(layout.sides[0].sizes) > MOST_CENTIMETRES
    return column.holds_thicknesses() and not (in_millimetres and max(column.sizes) <= 5)


def _divides(layout: ColumnLayout, column: Column, value_of: Callable[[str], object]) -> bool:
    seen: dict[tuple[str, str], object] = {}
    for row in column.rows:
        cell = column.text(row)
        if is_void(cell) or cell.startswith(("#", "=")):  # A spreadsheet's error, or its formula.
            continue
        board = layout.text(row, "material").casefold(), layout.text(row, "thickness")
        if seen.setdefault(board, value_of(cell)) != value_of(cell):
            return True
    return False


def _doubt(layout: ColumnLayout, column: Column, role: str) -> Refusal:
    if role == "material" and role in layout.roles:
        taken = layout.roles[role].column
        doubt = f"may divide {shorten(taken)} into more materials ({column.examples()})"
        return layout.refusal(column, doubt, [(role, taken), (role, column)], {IGNORE: column})
    doubt = f"looks like a {role} that differs between rows ({column.examples()})"
    return layout.refusal(column, doubt, {role: column}, {IGNORE: column})

"""Doubts about columns that tell apart rows which we would cut from one board."""

import re
from collections.abc import Callable

from deap_strip.errors import shorten
from deap_strip.formats.cut_list.choices import IGNORE
from deap_strip.formats.cut_list.grid import Refusal, is_void
from deap_strip.formats.cut_list.headers import HARMLESS, SIDES, Stage
from deap_strip.formats.cut_list.layout import TWO_SIDES, Candidate, Layout
from deap_strip.formats.cut_list.values import Column, is_only_a_board, is_thickness_beside, magnitude
from deap_strip.formats.units import rough_size

# A decor's code such as `H1334 ST9`, or a code that ends in a thickness, such as `WHT-18`.
_BOARD_CODE = re.compile(r"[HUWFK]\d{3,4}(?: ?[A-Z]{2}\d*)?|[A-Z]{2,8}[-_ /]?(?:0?[34689]|1[02569]|18|2[25])")


def check_spare(layout: Layout, candidate: Candidate) -> None:
    column = candidate.column
    if _could_be_material(layout, candidate):
        if not layout.is_chosen("material") and _divides(layout, column, str.casefold):
            raise _doubt(layout, column, "material")
    elif _could_be_thickness(layout, candidate) and _divides(layout, column, magnitude):
        raise _doubt(layout, column, "thickness")


def _could_be_material(layout: Layout, candidate: Candidate) -> bool:
    column, meaning = candidate
    if meaning.role in ("material", "colour"):
        return "note" not in column.words
    if meaning.role in ("label", HARMLESS):  # Such as `Code` or `Product`.
        return all(is_only_a_board(cell, column.language) for cell in column.filled)
    if meaning.role or column.mostly(str.isdigit):
        return False
    by_codes = "material" not in layout.roles and all(map(_BOARD_CODE.fullmatch, column.filled))
    by_header = column.words & {"sheet", "board"} and not column.fits("length") and "" in column.answers
    return bool(by_codes or by_header or column.names_materials())


def _could_be_thickness(layout: Layout, candidate: Candidate) -> bool:
    column, meaning = candidate
    taken = layout.roles.get("thickness")
    if taken and taken.meaning.rank <= Stage.RAW:
        return False
    if meaning.role == "thickness":
        return meaning.rank != Stage.FINISHED
    if not column.filled or not column.fits("thickness") or not is_thickness_beside(column, layout.sides):
        return False
    if meaning.role in SIDES:
        is_another_kind = all(meaning.role != layout.roles[side].meaning.role for side in TWO_SIDES)
        return is_another_kind and meaning.rank <= Stage.PLAIN
    if meaning.role or taken or column.counts_rows() or "total" in column.words:
        return False
    has_unit = column.unit or column.mostly(lambda cell: (size := rough_size(cell)) and size.unit)
    return bool(has_unit) or column.holds_thicknesses()


def _divides(layout: Layout, column: Column, value_of: Callable[[str], object]) -> bool:
    seen: dict[tuple[str, str], object] = {}
    for row in column.rows:
        cell = column.text(row)
        if is_void(cell) or cell.startswith(("#", "=")):  # A spreadsheet's error, or its formula.
            continue
        board = layout.text(row, "material").casefold(), layout.text(row, "thickness")
        if seen.setdefault(board, value_of(cell)) != value_of(cell):
            return True
    return False


def _doubt(layout: Layout, column: Column, role: str) -> Refusal:
    if role == "material" and role in layout.roles:
        taken = layout.roles[role].column
        doubt = f"may divide {shorten(taken)} into more materials ({column.examples()})"
        return layout.refusal(column, doubt, [(role, taken), (role, column)], {IGNORE: column})
    doubt = f"looks like a {role} that differs between rows ({column.examples()}), for --material to pick"
    return layout.refusal(column, doubt, {role: column}, {IGNORE: column})

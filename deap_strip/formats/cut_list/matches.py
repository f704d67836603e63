"""Which rows follow each other on the sheet, so that the grain runs on."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from deap_strip.errors import shorten
from deap_strip.formats.cut_list.cells import saved_text
from deap_strip.formats.cut_list.grid import Refusal, Row, as_whole, is_void
from deap_strip.formats.cut_list.layout import ColumnLayout
from deap_strip.formats.cut_list.values import Column
from deap_strip.formats.cut_list.vocabulary import UNKNOWN, answer, words_of
from deap_strip.formats.materials import name_key

# HOMAG's template, the part's row and column in it, an instance of it, and the grain.
_IN_A_TEMPLATE = re.compile(r"([^:]+):(\d{1,3})\.(\d{1,3}):(\d{1,6})(?::[^:]*)?")
_SHAPE = re.compile(r"\((\d+) ?[x×] ?(\d+)\)")
_OF_A_MATCH = {"grain", "group", "filler", "name", "number", "id", UNKNOWN}
_ONLY_RUNS = "only one row or one column of parts can be matched, with a row of the list for each"


class _Place(NamedTuple):
    match: str = ""
    position: tuple[int, int] = (0, 0)


def is_about_matches(column: Column, headers: Sequence[str]) -> bool:
    """`Grain match` above yes and no, or above directions, only locks the parts."""
    if "pattern" in column.details:
        return column.is_blank or any(":" in cell for cell in column.filled)
    if "match" not in column.details or not column.words <= _OF_A_MATCH | {"sets"}:
        return False
    if column.words - {"filler"} != {"grain"}:
        return True
    grain_columns = sum("grain" in words_of(header, column.language) for header in headers)
    if grain_columns > 1 and column.counts and 0 not in column.counts:
        return True
    words = (cell for cell in column.filled if len(cell) > 1)
    return "" in column.answers and not any(answer(word, column.language) for word in words)


def read_matches(layout: ColumnLayout, rows: Sequence[Row]) -> tuple[list[str], list[int]]:
    """Return each row's match, and an order of the rows in which every template's parts follow it."""
    order = list(range(len(rows)))
    if (column := layout.details.get("match")) is None:
        return [""] * len(rows), order
    places = [_place(as_whole(saved_text(row, column, "match")), row, column) for row in rows]
    sets = defaultdict(list)
    for index, place in enumerate(places):
        if place.match:
            sets[name_key(place.match)].append(index)
    names = [""] * len(rows)
    for members in sets.values():
        positions = [places[index].position for index in members]
        if all(len(set(axis)) > 1 for axis in zip(*positions, strict=True)):
            raise _refusal(places[members[0]].match, rows[members[0]], column)
        for index, member in zip(members, sorted(members, key=lambda i: places[i].position), strict=True):
            order[index], names[index] = member, places[members[0]].match
    return names, order


def _place(cell: str, row: Row, column: Column) -> _Place:
    # A single letter, be it N or F, is the name of a set.
    if is_void(cell) or cell == "0" or (len(cell) > 1 and answer(cell, column.language) == "no"):
        return _Place()
    if not (found := _IN_A_TEMPLATE.fullmatch(cell)):
        if "pattern" in column.details:
            raise _refusal(cell, row, column)
        return _Place(cell)
    template, down, across, instance = found.groups()
    if (shape := _SHAPE.search(template)) and "1" not in shape.groups():
        raise _refusal(template, row, column)
    return _Place(f"{template} no. {instance}", (int(down), int(across)))


def _refusal(template: str, row: Row, column: Column) -> Refusal:
    cause = f"{shorten(column)} has the template {shorten(template)}: {_ONLY_RUNS}"
    return Refusal(cause, row=row.number, column=column.index)

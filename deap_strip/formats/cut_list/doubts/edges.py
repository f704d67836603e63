"""Doubts about columns that may be edge banding, and do not say which edge has which tape."""

from collections.abc import Sequence

from deap_strip.formats.cut_list.choices import EDGE_ROLES, IGNORE
from deap_strip.formats.cut_list.edge_columns import LETTER_AND_NUMBER
from deap_strip.formats.cut_list.grid import Refusal
from deap_strip.formats.cut_list.headers import SIDES
from deap_strip.formats.cut_list.layout import Candidate, ColumnLayout, Way
from deap_strip.formats.cut_list.values import Column
from deap_strip.formats.cut_list.vocabulary import details, words_of

_LONGEST_EDGE_HEADER = 4


def check_unknown(layout: ColumnLayout) -> None:
    if layout.unknown_edges:
        raise _doubt(layout, layout.unknown_edges, "is about edge banding")


def check_spare(layout: ColumnLayout, candidate: Candidate) -> None:
    """Under a header that tells nothing, the cells may name tapes or tick edges."""
    column = candidate.column
    if layout.has_edges and candidate.meaning.role in SIDES and LETTER_AND_NUMBER.fullmatch(column.header):
        raise _doubt(layout, [column], "may be a size, or edge banding")
    if layout.for_stock or layout.has_edges or not _looks_like_an_edge(layout, candidate):
        return
    columns = [other.column for other in layout.spare if _looks_like_an_edge(layout, other)]
    raise _doubt(layout, columns, "looks like edge banding")


def is_ticked_edge(layout: ColumnLayout, column: Column) -> bool:
    """Edge banding is ticked in several columns side by side, under short headers."""
    beside = [other for other, _ in layout.spare if abs(other.index - column.index) == 1]
    alike = [other for other in beside if bool(other.header) == bool(column.header)]
    return _is_ticked(column) and any(map(_is_ticked, alike))


def _is_ticked(column: Column) -> bool:
    return len(column.header) <= _LONGEST_EDGE_HEADER and column.answers <= {"yes", "no"}


def _looks_like_an_edge(layout: ColumnLayout, candidate: Candidate) -> bool:
    column, meaning = candidate
    if meaning.role or column.index in layout.used():
        return False
    is_ticked = "yes" in column.answers and is_ticked_edge(layout, column) and len(set(column.filled)) <= 2
    # A column that is all 1, or all x, is more likely something else.
    is_partly_ticked = is_ticked and ("no" in column.answers or len(column.filled) < len(column.sample))
    return is_partly_ticked or column.mostly(lambda cell: _names_tape(cell, column.language))


def _names_tape(cell: str, language: str) -> bool:
    return "edge" in details(cell, language) and "example" not in words_of(cell, language)


def _doubt(layout: ColumnLayout, columns: Sequence[Column], doubt: str) -> Refusal:
    free = [role for role in EDGE_ROLES if role not in layout.details]
    ways: list[Way] = [[(IGNORE, column) for column in columns]]
    if len(columns) <= len(free):
        ways.insert(0, list(zip(free, columns, strict=False)))
    examples = f" ({columns[0].examples()})" if columns[0].filled else ""
    doubt += (
        f", and does not say which edge has which tape{examples}. "
        "L1 and L2 are the edges along the length, W1 and W2 those along the width, and 2L-1W counts them"
    )
    return layout.refusal(columns[0], doubt, *ways)

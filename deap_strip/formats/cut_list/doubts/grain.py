"""Doubts about columns of yes and no, which may lock a piece or leave it out."""

from deap_strip.errors import shorten
from deap_strip.formats.cut_list.choices import IGNORE
from deap_strip.formats.cut_list.doubts.edges import is_ticked_edge
from deap_strip.formats.cut_list.headers import HARMLESS
from deap_strip.formats.cut_list.layout import Candidate, ColumnLayout
from deap_strip.formats.cut_list.values import Column
from deap_strip.formats.cut_list.vocabulary import DIGITS, UNKNOWN, mentions

_SWITCHES = ("rotate", "grain", "enabled", "skip")


def check_roles(layout: ColumnLayout) -> None:
    """An unknown word may turn a header round, as `irrelevant` does `Grain`."""
    for role in () if layout.for_stock else ("rotate", "grain"):
        if role not in layout.roles or layout.is_chosen(role):
            continue
        column, meaning = layout.roles[role]
        if not meaning.sure and "yes" in column.answers:
            doubt = "does not say plainly whether a yes locks a piece or lets it rotate"
            raise layout.refusal(column, doubt, {"grain": column}, {"rotate": column})


def check_match(layout: ColumnLayout) -> None:
    """Ticks do not say which parts go together."""
    column = layout.details.get("match")
    if column is None or any(choice.role == "match" for choice in layout.choices):
        return
    if "yes" in column.answers and column.answers <= {"yes", "no"} and not column.mostly(str.isdigit):
        doubt = f"does not name the sets whose grain is matched ({column.examples()})"
        raise layout.refusal(column, doubt, {"match": column}, {"grain": column}, {IGNORE: column})


def check_spare(layout: ColumnLayout, candidate: Candidate) -> None:
    column, meaning = candidate
    if layout.for_stock or meaning.role not in ("", *_SWITCHES):
        return
    ignore = {IGNORE: column}
    if taken := layout.roles.get(meaning.role):
        if not taken.chosen and meaning.rank == taken.meaning.rank and column.filled != taken.column.filled:
            doubt = f"says something else than {shorten(taken.column)}"
            raise layout.refusal(column, doubt, ignore, {IGNORE: taken.column})
    elif column.answers == {"yes", "no"} and column.words & {"enabled", "skip", "raw"}:
        raise layout.refusal(column, "could say which pieces to cut", {"enabled": column}, ignore)
    elif layout.roles.keys() & {"grain", "rotate"}:
        return
    elif column.words & {"grain", "rotate"} and HARMLESS not in column.words:
        doubt = f"is about the grain, in words that are not known here ({column.examples()})"
        raise layout.refusal(column, doubt, ignore)
    elif _could_lock(layout, column):
        doubt = f"could say which pieces may rotate ({column.examples()})"
        raise layout.refusal(column, doubt, {"grain": column}, {"rotate": column}, ignore)


def _could_lock(layout: ColumnLayout, column: Column) -> bool:
    if not column.filled or "" in column.answers:
        return column.mostly(lambda cell: mentions(cell, column.language, "grain", "rotate"))
    if column.answers - {"yes", "no"}:
        return True
    if column.words and (UNKNOWN not in column.words or DIGITS in column.words):
        return False
    first, last = sorted(side.index for side in layout.sides)
    is_times_sign = not column.header and first < column.index < last
    is_numbering = column.index == 0 and column.counts_rows()
    return not (is_times_sign or is_numbering or set(column.counts) == {1} or is_ticked_edge(layout, column))

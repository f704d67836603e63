"""Doubts about how many of each piece to cut."""

import re
from collections.abc import Iterable

from deap_strip.errors import shorten
from deap_strip.formats.cut_list.choices import IGNORE
from deap_strip.formats.cut_list.grid import Refusal, Row
from deap_strip.formats.cut_list.layout import Candidate, Layout
from deap_strip.formats.cut_list.values import Column, ratios
from deap_strip.formats.cut_list.vocabulary import DIGITS, words_of

# Beyond this, a whole number is more likely a code than a count of one piece.
_MOST_COPIES = 999
# Fewer rows may count up by chance.
_LEAST_NUMBERED_ROWS = 4
_TIMES = re.compile(
    r"(?:^|\()(?!1\D)\d{1,2} ?(?:[x×]|off|pcs)(?!\w| ?\d)|(?:[^\W\d] |\()[x×] ?(?!1\b)\d{1,2}\)?$",
    re.IGNORECASE,
)
_SETS = {"sets", "number", "quantity", "wanted", "filler", DIGITS}


def check_roles(layout: Layout) -> None:
    if layout.is_chosen("quantity"):
        return
    if not layout.table.head and "quantity" in layout.roles:
        _check_bare_numbers(layout)
    if "quantity" in layout.roles:
        _check_amount(layout)
    label = layout.roles.get("label")
    if not label or label.chosen or "quantity" in layout.roles:
        return
    _check_unread(layout, label, way_out="label")
    for row in label.column.rows:
        if _TIMES.search(text := label.column.text(row)):
            raise Refusal(
                f"{shorten(text)} seems to hold a quantity: give that a column of its own. "
                f"If each row is one piece, add {layout.flag({'label': label.column})}",
                row=row.number,
                column=label.column.index,
            )


def check_spare(layout: Layout, candidate: Candidate) -> None:
    if "quantity" not in layout.roles:
        _check_unread(layout, candidate, way_out=IGNORE)
    elif not layout.is_chosen("quantity") and candidate.column.fits("quantity"):
        _check_beside(layout, candidate, layout.roles["quantity"])


def check_headings(layout: Layout, headings: Iterable[Row]) -> None:
    """Refuse a heading such as `Base unit x3` or `Sets: 4`, which may multiply the rows below it."""
    if layout.is_chosen("quantity"):
        return
    for row in headings:
        text = " ".join(row.filled)
        words = words_of(text, layout.table.language)
        counts_sets = {"sets", DIGITS} <= words <= _SETS and re.findall(r"\d+", text) != ["1"]
        if row.is_comment or not (counts_sets or (len(row.filled) == 1 and _TIMES.search(text))):
            continue
        advice = "delete it"
        if "quantity" in layout.roles:
            advice = f"add {layout.flag({'quantity': layout.roles['quantity'].column})}"
        raise Refusal(
            f"{shorten(text)} may multiply the quantities below it. If they are the totals, {advice}",
            row=row.number,
        )


def _check_bare_numbers(layout: Layout) -> None:
    """With no header the columns are the width, the length and the quantity, unless they look otherwise."""
    (length, width), quantity = layout.sides, layout.roles["quantity"].column
    as_usual = {"quantity": quantity}
    if quantity.counts and 10 * max(width.sizes) < min(*length.sizes, *quantity.sizes):
        way = {"quantity": width, "length": length, "width": quantity}
        raise layout.refusal(width, "looks like the quantity, which usually comes last", way, as_usual)
    if len(quantity.counts) > 1 and set(quantity.counts) <= {16, 18, 19}:
        raise layout.refusal(quantity, "looks like a thickness", {"thickness": quantity}, as_usual)


def _check_amount(layout: Layout) -> None:
    """On an invoice, `Amount` is the price of a row."""
    column = layout.roles["quantity"].column
    for price, meaning in layout.spare if "quantity" not in column.words else ():
        factors = ratios(column, price) if meaning.role == "price" and min(price.sizes, default=0) > 1 else []
        if len(factors) > 1 and len(set(price.sizes)) > 1 and all(factor.is_integer() for factor in factors):
            ways = {"quantity": column}, {IGNORE: column}
            raise layout.refusal(column, "could be money as well as the quantity", *ways)


def _check_unread(layout: Layout, candidate: Candidate, way_out: str) -> None:
    """No column is the quantity, so this one might be."""
    column = candidate.column
    if not column.fits("quantity") or _is_explained(layout, candidate):
        return
    counts = column.counts
    if not counts or (max(counts) > 1 and min(counts) <= _MOST_COPIES):
        doubt = "looks like a quantity, and no other column is one"
        raise layout.refusal(column, doubt, {"quantity": column}, {way_out: column})


def _is_explained(layout: Layout, candidate: Candidate) -> bool:
    """Tell whether whole numbers are plainly something else than a quantity."""
    column, meaning = candidate
    in_front = column.index < min(side.index for side in layout.sides)
    if meaning.role == "label":
        return _is_numbering(column, in_front)
    if column.words == {"axis"}:  # Without a `y`, `x` means times.
        return sum(other.words == {"axis"} for other, _ in layout.spare) > 1
    if meaning.role or not column.filled:
        return bool(meaning.role) or not column.words & {"total", "wanted"}
    return column.counts_rows() and (in_front or len(column.counts) >= _LEAST_NUMBERED_ROWS)


def _is_numbering(column: Column, in_front: bool) -> bool:
    """`No.` heads the numbers of rows in some lists, and the quantity in others."""
    if column.words & {"id", "name", "description"} or column.words >= {"number", "part"}:
        return True
    if "number" not in column.words:
        return in_front or column.rises()
    counts = column.counts
    return column.rises() or (column.index == 0 and counts == sorted(set(counts)))


def _check_beside(layout: Layout, spare: Candidate, taken: Candidate) -> None:
    column, quantity = spare.column, taken.column
    ways = {"quantity": column}, {"quantity": quantity}
    if "total" in quantity.words and "total" not in column.words:
        return
    multiplies = "sets" in column.words or {"group", "quantity"} <= column.words
    multiplies |= "per" in quantity.words and spare.meaning.role == "quantity"
    if multiplies and "per" not in column.words and set(column.counts) != {1}:
        raise layout.refusal(column, f"may multiply {shorten(quantity)}, which must hold the totals", *ways)
    if "spare" in column.words and any(column.counts):
        raise layout.refusal(column, f"may add to {shorten(quantity)}, which must hold the totals", ways[1])
    if column.counts == quantity.counts:
        return
    if "per" in column.words:
        is_rival = spare.meaning.role == "quantity" and not _divides(column, quantity)
    elif spare.meaning.role == "quantity":
        is_rival = spare.meaning.rank == taken.meaning.rank or bool(column.words & {"total", "wanted"})
    else:
        is_rival = "per" in quantity.words and "total" in column.words
    if is_rival:
        raise layout.refusal(column, f"could be the quantity as well as {shorten(quantity)}", *ways)


def _divides(column: Column, totals: Column) -> bool:
    pairs = zip(column.counts, totals.counts, strict=False)
    return "quantity" in totals.words and all(each and total % each == 0 for each, total in pairs)

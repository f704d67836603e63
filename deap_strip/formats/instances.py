"""The benchmark layouts of the literature, recognised from their content.

W is the strip's width, H a known length that we ignore, n the number of rows, w across and h along.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from deap_strip.errors import InputError, place, shorten
from deap_strip.formats.order import Line, Order
from deap_strip.model.item import Item
from deap_strip.support.limits import MAX_PIECES, MAX_ROWS
from deap_strip.support.sizes import exact

_NUMBERS = re.compile(r"\s*\d[\d.eE+-]*(?:\s+\d[\d.eE+-]*)?\s*", re.ASCII)
_CLASS_HEADER = re.compile(r"\s*\d+\s+PROBLEM CLASS", re.IGNORECASE)
# The columns of a piece's row, by their number.
_ROWS = {2: "w h", 3: "id w h", 6: "id w h demand copies profit"}


class _Line(NamedTuple):
    number: int
    words: list[str]


def is_instance(text: str) -> bool:
    """Tell whether `text` starts as a benchmark file does: with two lines of one or two numbers."""
    head = [line for line in text[:4096].splitlines() if line.strip()][:2]
    if len(head) < 2:
        return False
    return bool(_CLASS_HEADER.match(head[0]) or all(_NUMBERS.fullmatch(line) for line in head))


def read_instance(text: str, instance: int | None = None) -> Order:
    """Read a benchmark file. `instance` picks one, from 1, in a file of several."""
    rows = text.splitlines()
    if len(rows) > MAX_ROWS:
        raise InputError(f"the file has {len(rows):,} lines, above the limit of {MAX_ROWS:,}")
    lines = [_Line(number, words) for number, row in enumerate(rows, 1) if (words := row.split())]
    starts = [index for index, line in enumerate(lines) if _CLASS_HEADER.match(rows[line.number - 1])]
    count = len(starts) or 1
    if instance is None and count > 1:
        raise InputError(
            f"the file holds {count} instances: pick one",
            option="instance",
            advice=" with --instance K, or FILE#K in a study",
        )
    if instance is not None and not 1 <= instance <= count:
        raise InputError(f"there is no instance {instance}: the file holds {count}", option="instance")
    if not starts:
        return _read_single(lines)
    index = (instance or 1) - 1
    return _read_class_block(lines[starts[index] : [*starts, len(lines)][index + 1]])


def format_instance(items: Sequence[Item], width: Fraction) -> str:
    """Write items in the layout `n / W / id w h`."""
    pieces = [item for item in items for _ in range(item.quantity)]
    rows = [f"{i} {float(item.width):.10g} {float(item.length):.10g}" for i, item in enumerate(pieces)]
    return "\n".join([str(len(rows)), f"{float(width):.10g}", *rows, ""])


def _read_single(lines: list[_Line]) -> Order:
    first, second, *rows = lines
    if len(first.words) == 1:  # n / W H, or n / W
        count, width = _Line(first.number, first.words), second
    elif len(second.words) == 1:  # W H / n
        count, width = second, first
    elif first.words[0] == "1":  # 1 n / W H
        count, width = _Line(first.number, first.words[1:]), second
    else:
        raise InputError(
            f"lines {first.number} and {second.number} are not the head of a known benchmark layout. "
            "If this is a cut list, put a header such as 'width length' above it"
        )
    _check_count(count, rows)
    columns = len(rows[0].words)
    if columns not in _ROWS:
        raise InputError(f"line {rows[0].number}: a row must be one of: {', '.join(_ROWS.values())}")
    pieces = []
    for row in rows:
        if len(row.words) != columns:
            text = shorten(" ".join(row.words))
            raise InputError(
                f"line {row.number}: expected '{_ROWS[columns]}' as in the first row, not {text}"
            )
        pieces.append(_Line(row.number, row.words[columns > 2 :][:3]))
    return _order(width, pieces)


def _read_class_block(lines: list[_Line]) -> Order:
    """Read `class / n / numbers / H W / h w`, where words may follow the numbers."""
    if len(lines) < 5:
        raise InputError(f"line {lines[0].number}: the instance that starts here is cut short")
    _check_count(lines[1], lines[4:])
    for line in lines[3:]:
        if len(line.words) < 2:
            raise InputError(
                f"line {line.number}: expected a height and a width, not {shorten(line.words[0])}"
            )
    strip, *pieces = (_Line(line.number, line.words[1::-1]) for line in lines[3:])
    return _order(strip, pieces)


def _check_count(header: _Line, rows: list[_Line]) -> None:
    with place(f"line {header.number}"):
        count = _whole(header.words[0], "the number of pieces")
        if count != len(rows):
            raise InputError(f"{count} pieces are announced, but {len(rows)} rows follow")


def _whole(word: str, name: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= MAX_PIECES:
        raise InputError(f"{name} must be a whole number from 1 to {MAX_PIECES:,}, not {shorten(word)}")
    return int(word)


def _order(strip: _Line, pieces: list[_Line]) -> Order:
    """Make an order from rows of a width, a length and perhaps a quantity."""
    with place(f"line {strip.number}"):
        width = exact(strip.words[0], "the strip's width")
    lines = []
    for number, (across, along, *quantity) in pieces:
        with place(f"line {number}"):
            item = Item(across, along, _whole(quantity[0], "the demand") if quantity else 1)
        lines.append(Line(item, f"line {number}"))
    return Order(lines, width=width)

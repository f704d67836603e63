"""Finding the header among a file's first rows. It may be two rows high, and have a row of units."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from deap_strip.formats.cut_list.choices import Choice
from deap_strip.formats.cut_list.grid import Grid, Refusal, Row
from deap_strip.formats.cut_list.headers import DIMENSIONS, HARMLESS, SIDES, meanings, unit_in
from deap_strip.formats.cut_list.vocabulary import DIGITS, UNKNOWN, concepts, language_of
from deap_strip.formats.units import MILLIMETRES, UNIT_WORDS, looks_like_size, split_sizes

MOST_TITLE_ROWS = 50
# Enough rows to find a header in, with some pieces under the last possible one.
HEAD_ROWS = MOST_TITLE_ROWS + 20

_BARE_HEADER = ["width", "length", "quantity"]
_QUALIFIERS = {"raw", "finished", "size", "filler", "axis", *MILLIMETRES}


class Header(NamedTuple):
    """`start` and `end` are indices of rows. `strength` is 0 for a guess, and higher the surer it is."""

    start: int
    end: int
    cells: list[str]
    strength: int


class Table(NamedTuple):
    titles: list[Row]
    head: list[Row]  # The rows of the header. A list of bare numbers has none.
    headers: list[str]
    rows: list[Row]
    language: str

    @property
    def header_row(self) -> int | None:
        return self.head[0].number if self.head else None


def find_header(rows: Sequence[Row], choices: Sequence[Choice] = ()) -> Header | None:
    """Return the header that has sizes under it, or else one that names them plainly, or else a guess."""
    rows = rows[:HEAD_ROWS]
    plain = None
    for index, row in enumerate(rows[:MOST_TITLE_ROWS]):
        cells = _header_cells(row, rows[index + 1 : index + 2])
        sides, sure = _side_columns(cells, choices)
        following = rows[index + 1] if index + 1 < len(rows) else Row(0, [""])
        if not sides or (len(row.filled) < len(following.filled) and names_sides(following)):
            continue
        if any(_has_sizes(other, sides) for other in rows[index + 1 :]):
            return _widened(rows, Header(index, index + 1, cells, 3))
        if sure and not plain:
            plain = _widened(rows, Header(index, index + 1, cells, 2))
    return plain or _guess(rows)


def make_table(grid: Grid, header: Header | None) -> Table:
    if header is None:
        raise Refusal(
            f"no header in the first {MOST_TITLE_ROWS} rows names both a length and a width. "
            "Put a row such as 'label,length,width,quantity' above the pieces"
        )
    rows, cells = grid.rows[header.end :], header.cells
    if not grid.separators or not cells:  # Only in text can cells slip out from under their header.
        cells = cells + [""] * (max((len(row.cells) for row in rows), default=0) - len(cells))
    head = grid.rows[header.start : header.end]
    return Table(grid.rows[: header.start], head, cells, rows, language_of(cells))


def names_sides(row: Row) -> bool:
    """Tell whether a row among the pieces is a header again."""
    return not row.is_comment and _side_columns(row.cells, ())[1]


def unit_of_titles(table: Table) -> str:
    """Return the unit of a remark such as `All sizes in cm`, if all such remarks agree."""
    remarks = [
        " ".join(row.filled)
        for row in table.titles + table.rows[:3] + table.rows[-3:]
        if not row.count_sizes()
    ]
    units = set()
    for remark in remarks + table.headers:
        words = concepts(remark, table.language)
        about_sizes = {"size", "unit"} & set(words) or words[-2:-1] == ("filler",) or remark.endswith(")")
        measured = any(word in MILLIMETRES for before, word in itertools.pairwise(words) if before == DIGITS)
        if about_sizes and not measured and not set(words) & {"thickness", HARMLESS, "price", *SIDES}:
            units.add(unit_in(remark, table.language))
    units -= {""}
    return units.pop() if len(units) == 1 else ""


def _header_cells(row: Row, following: Sequence[Row]) -> list[str]:
    """A comment is the header only if its words line up with the cells below, as in `# width length`."""
    if not row.is_comment or (row.cells[0] == "#" and any(len(o.cells) == len(row.cells) for o in following)):
        return row.cells
    cells = row.cells[1:] if row.cells[0] in ("#", "//") else row.cells
    language = language_of(cells)
    known = sum(bool(meanings(cell, language)) for cell in cells)
    if all(len(other.cells) <= len(cells) for other in following) and 2 * known > len(cells):
        first = cells[0].lstrip("#/ ")
        return [
            first
            if "length" in concepts(first, language) or "width" in concepts(first, language)
            else cells[0],
            *cells[1:],
        ]
    return []


def _side_columns(cells: Sequence[str], choices: Sequence[Choice]) -> tuple[list[int], bool]:
    """Return the columns that a row names as sides if they are enough, and whether its words prove two."""
    language = language_of(cells)
    sides, sure, both_in_one = [], 0, False
    for index, cell in enumerate(cells):
        if not cell or looks_like_size(cell):
            continue
        chosen = [choice.role for choice in choices if choice.matches(cell)]
        first = next(iter(meanings(cell, language)), None)
        role = chosen[0] if chosen else first.role if first else ""
        if role in SIDES or role == "size":
            sides.append(index)
            sure += role != "size" and bool(first and first.sure)
            both_in_one |= role == "size"
    return sides if len(sides) > 1 or both_in_one else [], sure > 1


def _has_sizes(row: Row, sides: list[int]) -> bool:
    return Row(0, [row.cell(index) for index in sides]).count_sizes() > 1


def _guess(rows: Sequence[Row]) -> Header | None:
    """Without known words, the header is the row above the first numbers."""
    first = next((i for i, row in enumerate(rows) if not row.is_comment and row.count_sizes() > 1), None)
    if first is None:
        return None
    cells = rows[first].cells
    above = [index for index in range(first) if not rows[index].is_comment and not rows[index].is_rule]
    if not above and len(cells) in (2, 3) and all(re.fullmatch(r"\d[\d.,]*", cell) for cell in cells):
        return Header(first, first, _BARE_HEADER[: len(cells)], 1)
    named = [index for index in above if len(rows[index].filled) > 1 and not _is_lower_row(rows[index], [])]
    if not named:
        return Header(first, first, [], 0)
    return _widened(rows, Header(named[-1], named[-1] + 1, rows[named[-1]].cells, 0))


def _widened(rows: Sequence[Row], header: Header) -> Header:
    """Take in the row of groups above a header, and the rows of units or qualifiers below it."""
    start, end, cells, strength = header
    above = rows[start - 1] if start else None
    if above and above.number + 1 == rows[start].number and _is_upper_row(above, cells):
        start, cells = start - 1, _joined(above.cells, cells)
    while end < len(rows) and (rows[end].is_rule or _is_lower_row(rows[end], cells)):
        if not rows[end].is_rule:
            cells = _joined(cells, rows[end].cells)
        end += 1
    return Header(start, end, cells, strength)


def _is_upper_row(row: Row, cells: list[str]) -> bool:
    if row.is_comment or row.is_rule or row.count_sizes() or any(c.endswith((":", "：")) for c in row.cells):
        return False
    language = language_of(cells + row.cells)
    lower = Row(0, cells)
    if len(row.filled) == 1 and row.cells[0]:  # A title, unless it qualifies the sizes under it.
        return set(concepts(row.cells[0], language)) <= _QUALIFIERS and _is_size(lower.cell(0), language)
    sizes = [cell for cell in cells if _is_size(cell, language)]
    return len(set(sizes)) < len(sizes) or any(
        set(concepts(cell, language)) <= _QUALIFIERS or lower.cell(index) in ("", cell)
        for index, cell in enumerate(row.cells)
        if cell and (meanings(cell, language) or UNKNOWN not in concepts(cell, language))
    )


def _is_lower_row(row: Row, cells: list[str]) -> bool:
    if row.count_sizes() or row.is_comment:
        return False
    language = language_of(cells + row.cells)
    under_sizes = [
        cell
        for index, cell in enumerate(row.cells)
        if cell.strip("-–— ")
        and (index >= len(cells) or not cells[index] or _is_size(cells[index], language))
    ]
    if not cells:
        return sum(cell.strip("()[]. ").lower() in UNIT_WORDS for cell in under_sizes) > 1
    qualifying = [
        set(concepts(f"x {cell}", language)) <= _QUALIFIERS | set(DIMENSIONS) for cell in under_sizes
    ]
    if len(row.filled) == 1 and row.cells[0] and not _is_size(cells[0], language):
        return False
    return row.cells != cells and 2 * sum(qualifying) > len(qualifying)


def _is_size(cell: str, language: str) -> bool:
    return any(meaning.role in (*DIMENSIONS, "size") for meaning in meanings(cell, language)[:1])


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Join two rows of a header. A group's name also covers the columns to its right."""
    language = language_of(upper + lower)
    cells, group = [], ""
    for index in range(max(len(upper), len(lower))):
        top, bottom = Row(0, upper).cell(index), Row(0, lower).cell(index).strip("-–— ")
        own_role = not _is_size(bottom, language) and any(
            m.role != HARMLESS for m in meanings(bottom, language)
        )
        group = top or ("" if own_role or not bottom else group)
        if split_sizes(bottom) or bottom == group:
            bottom = ""
        # Under a header that has a role of its own, `pcs` or `y/n` is only a remark.
        is_remark = (
            top
            and not _is_size(bottom, language)
            and not _is_size(top, language)
            and meanings(top, language)
            and not _is_group(top, language)
        )
        cells.append(f"{group} ({bottom})" if is_remark and bottom else f"{group} {bottom}".strip())
    return cells


def _is_group(cell: str, language: str) -> bool:
    return set(concepts(cell, language)) <= {
        "part",
        "pieces",
        "material",
        "sheet",
        "group",
        "finished",
        "total",
    }

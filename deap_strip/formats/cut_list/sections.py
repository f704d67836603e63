"""Dividing a table's rows at its headings and at further headers."""

import itertools
import re
from dataclasses import dataclass, field
from functools import lru_cache

from deap_strip.formats.cut_list.findings import Findings
from deap_strip.formats.cut_list.grid import Formula, Row
from deap_strip.formats.cut_list.headers import DIMENSIONS, meanings
from deap_strip.formats.cut_list.tables import Table, names_sides
from deap_strip.formats.cut_list.values import names_material
from deap_strip.formats.cut_list.vocabulary import DIGITS, answer, concepts
from deap_strip.formats.units import MILLIMETRES, rough_size, split_sizes

_DITTO_MARKS = {
    '"',
    "''",
    "”",
    "“",
    "″",
    "〃",
    "„",
    "»",
    ",,",
    '-"-',
    '—"—',
    '- " -',
    "-//-",
    "-||-",
    "^",
    "々",
}
_NUMERIC = re.compile(r"[~\s]*[\d.¼-¾⅐-⅞]")
# Rows of words are slow to judge, and no real list has this many headers.
_MOST_HEADERS = 1000
_LAST_HEADINGS = 3
_OF_A_BOARD = {"board", "material", "thickness", "colour", "sheet", "filler", "size", DIGITS, *MILLIMETRES}


@dataclass
class Section:
    """Rows under the same headings. `header` is None under the table's own header."""

    headings: list[Row] = field(default_factory=list)
    header: Row | None = None
    has_header: bool = False  # Its own, be it a repeated one.
    rows: list[Row] = field(default_factory=list)

    def titles(self) -> list[str]:
        return [" ".join(row.filled).lstrip("#/ ") for row in self.headings[-_LAST_HEADINGS:]]


def split_sections(table: Table, findings: Findings) -> list[Section]:
    """Return the sections that have rows, with each ditto mark replaced by the cell above it."""
    for row in table.titles:
        findings.leave_out(row, "above the header" if table.head else "a comment")
    sections = [Section([row for row in table.titles if row.count_sizes() < 2], has_header=True)]
    own_header = [row.filled for row in table.head]
    # Where every label starts with a hash, that is how they are written.
    has_comments = not all(row.is_comment for row in table.rows if not row.is_rule)
    judged, above = 0, Row(0, [])
    for row in table.rows:
        section = sections[-1]
        has_numbers = any(map(_NUMERIC.match, row.cells))
        judged += not has_numbers
        if not has_numbers and row.is_rule:
            findings.leave_out(row, "a rule")
            continue
        is_header = row.filled in own_header or (
            not has_numbers and judged < _MOST_HEADERS and names_sides(row)
        )
        is_comment = has_comments and row.is_comment
        if not (is_header or is_comment or _is_heading(row, table)):
            above = _without_dittos(row, above, table.language, findings)
            section.rows.append(above)
            continue
        if section.rows:
            sections.append(section := Section(header=section.header))
        if is_header:
            section.header, section.has_header = None if row.filled in own_header else row, True
            findings.leave_out(row, "another header" if section.header else "a repeated header")
        else:
            section.headings.append(row)
            findings.leave_out(row, "a comment" if is_comment else "no sizes")
    return [section for section in sections if section.rows]


def material_of(section: Section, language: str) -> str:
    """Return a heading such as `18 mm MDF` or `Material: W980`, which names the rows' material."""
    for title in reversed(section.titles()):
        words = concepts(title, language)
        if words[:1] in (("material",), ("thickness",)) and re.search("[:：=]", title):
            return re.split("[:：=]", title, maxsplit=1)[1].strip()
        measured = any(a == DIGITS and b in MILLIMETRES for a, b in itertools.pairwise(words))
        plain = set(words) <= _OF_A_BOARD
        is_board = "board" in words and (
            measured or plain or (DIGITS in words and names_material(title, language))
        )
        if (is_board or (measured and plain)) and not re.search(r"\d ?[x×] ?\d{2}", title):
            return title.strip(":-=* ")
    return ""


def _is_heading(row: Row, table: Table) -> bool:
    filled = row.filled
    if len(filled) == 2 and filled[0].endswith((":", "：")):
        return not split_sizes(filled[1]) or row.cells[0] == filled[0]
    if len(filled) != 1 or isinstance(filled[0], Formula):
        return False
    if not _NUMERIC.match(filled[0]) or names_material(filled[0], table.language):
        return True
    header = Row(0, table.headers).cell(row.cells.index(filled[0]))
    under_numbers = any(m.role in (*DIMENSIONS, "size", "quantity") for m in meanings(header, table.language))
    size = rough_size(filled[0])
    return bool(header) and not under_numbers and not split_sizes(filled[0]) and (not size or bool(size.unit))


def _without_dittos(row: Row, above: Row, language: str, findings: Findings) -> Row:
    marked = [
        index for index, cell in enumerate(row.cells) if _is_ditto(cell, language) and above.cell(index)
    ]
    if not marked:
        return row
    findings.remark(row, "a ditto mark stands for the cell above it")
    return Row(row.number, [above.cell(i) if i in marked else cell for i, cell in enumerate(row.cells)])


@lru_cache(maxsize=2**14)
def _is_ditto(cell: str, language: str) -> bool:
    return cell in _DITTO_MARKS or (
        0 < len(cell) < 15 and not re.search(r"\d", cell) and answer(cell, language) == "ditto"
    )

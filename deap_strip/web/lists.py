"""A cut list or a stock file that the browser sent, and how it is understood."""

import re
from typing import Any

from deap_strip.exports.wording import counted, size_text
from deap_strip.formats.order import Source
from deap_strip.formats.preview import preview
from deap_strip.formats.units import rough_size
from deap_strip.web.faults import fault_view
from deap_strip.web.form import Form
from deap_strip.web.stock_table import offered_row, rows_of_file

UNNAMED = "cut-list.txt"
# Notes on these options stand beside the Start button, and all others under the list.
NOTES_ON_THE_JOB = ("stock", "sizes", "tapes")

_MOST_SHOWN = 50
_FRACTION = re.compile("[/¼-¾⅐-⅞]")
# Bare numbers start with the width in a file of the literature, and with the length on the page.
_LENGTH_FIRST = {"A": "length", "B": "width"}


def reading_options(form: Form) -> dict[str, Any]:
    """Return the keywords of `read_problem` that say how to read the list."""
    texts = ("sheet", "columns", "unit", "decimal", "encoding", "sizes")
    copies = form.whole("copies", "the number of copies")
    return {name: form.text(name) or None for name in texts} | {
        "instance": form.whole("instance", "the instance"),
        "rotation": form.text("rotation") != "no",
        "tapes": [_tape(row) for row in form.rows("tapes") if row.text("thickness") or row.text("price")],
        "pre_mill": form.text("pre_mill") or None,
        "copies": 1 if copies is None else copies,
        "only": [label.strip() for label in form.text("only").split(";") if label.strip()],
    }


def understand(source: Source, form: Form) -> dict[str, Any]:
    """Return the `preview` in the page's words, cut down to the rows that the page shows.

    `assumed` has the roles that the page gives by itself, by the columns' letters.
    """
    found, assumed = _preview(source, reading_options(form))
    pieces, unit, shown = found["pieces"], found["unit"], {row["row"] for row in found["rows"]}
    hints = [hint for hint in found["hints"] if hint["option"] not in NOTES_ON_THE_JOB]
    if assumed:
        hints.insert(0, {"cause": "there is no header, so the length is taken to come first"})
    if any(is_doubtful_fraction(cell, unit) for cell in _size_cells(found)):
        doubt = f"fractions are read in {unit}. If they are inches, choose so under “Sizes without a unit”"
        hints.insert(0, {"cause": doubt})
    if shown and pieces and pieces[-1]["row"] not in shown:
        hints.insert(0, {"cause": f"only the first {len(shown)} rows are shown here, and all are read"})
    listed = [piece for piece in pieces if piece["row"] in shown] if shown else pieces[:_MOST_SHOWN]
    return found | {
        "summary": _summary(found),
        "assumed": assumed,
        "pieces": [piece | {"read_as": _describe(piece, unit)} for piece in listed],
        "left_out": [entry for entry in found["left_out"] if entry["row"] in shown],
        "stock": [offered_row(row, unit) for row in found["stock"]],
        "hints": hints,
        "error": found["error"] and found["error"] | fault_view(found["error"]),
    }


def stock_rows(source: Source) -> list[dict[str, str]]:
    """Return a stock file as rows for the page's table."""
    rows, (_, assumed) = rows_of_file(source), _preview(source, {"columns": None})
    return [row | {"length": row["width"], "width": row["length"]} for row in rows] if assumed else rows


def is_doubtful_fraction(text: str, unit: str) -> bool:
    """Tell whether a size such as 1/8 has no unit, where bare numbers are metric."""
    size = rough_size(text)
    return bool(size and not size.unit and _FRACTION.search(text) and unit in ("mm", "cm", "m"))


def _size_cells(found: dict[str, Any]) -> list[str]:
    """Return the sizes that are shown, unless the list names its unit."""
    sides = [index for index, column in enumerate(found["columns"]) if column["role"] in ("length", "width")]
    rows = [] if found["stated_unit"] else found["rows"]
    return [cell for row in rows for index, cell in enumerate(row["cells"]) if index in sides]


def _tape(row: Form) -> str:
    price = row.text("price")
    return f"{row.text('name')}={row.text('thickness')}" + (f"@{price}" if price else "")


def _preview(source: Source, options: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    found = preview(source.data, **options)
    # Rows of two numbers are first taken for the head of a benchmark file.
    may_be_bare = found["is_bare"] or (found["error"] and not found["columns"])
    if may_be_bare and not options["columns"]:
        columns = ",".join(f"{role}=column {letter}" for letter, role in _LENGTH_FIRST.items())
        turned = preview(source.data, **options | {"columns": columns})
        if turned["is_bare"]:
            return turned, _LENGTH_FIRST
    return found, {}


def _summary(found: dict[str, Any]) -> str:
    pieces = found["pieces"]
    parts = [
        f"{counted(sum(piece['quantity'] for piece in pieces), 'piece')} in {counted(len(pieces), 'row')}"
    ]
    if len(found["materials"]) > 1:
        parts.append(counted(len(found["materials"]), "material"))
    if found["left_out"]:
        parts.append(f"{counted(len(found['left_out']), 'row')} left out")
    return ", ".join(parts)


def _describe(piece: dict[str, Any], unit: str) -> str:
    def sides(length: float, width: float) -> str:
        return f"{size_text(length, unit)} × {size_text(width, unit)}"

    parts = [f"{piece['quantity']} of {sides(piece['length'], piece['width'])} {unit}".strip()]
    if taped := sum(map(bool, piece["edges"])):
        finished = f" to {sides(*piece['finished'])}" if piece["finished"] else ""
        parts.append(f"{counted(taped, 'edge')} taped{finished}")
    if piece["match"]:
        parts.append("matched")
    elif not piece["rotatable"]:
        parts.append("not turned")
    return ", ".join(parts)

"""Results that others measured, from the `reference` and `cases` folders. They hold no plans to check."""

import csv
from pathlib import Path

from deap_strip.errors import place
from deap_strip.formats.files import decode, read_bytes
from deap_strip.support.limits import MAX_INPUT_BYTES
from harness.orders import read_cases, short_name
from harness.solvers import Point


def stored_points(path: Path, solver: str) -> dict[str, list[Point]]:
    """Return a solver's point for each order of a file. Its columns are named SOLVER_FIGURE."""
    if path.suffix == ".json":
        return {case["name"]: [Point(case["sheets"], sheets=case["sheets"])] for case in read_cases(path)}
    with place(path):
        text, _ = decode(read_bytes(path, MAX_INPUT_BYTES))
    rows = csv.DictReader(text.splitlines())
    if not any(column.startswith(f"{solver}_") for column in rows.fieldnames or ()):
        return {}
    return {short_name(row["instance"]): _points(row, solver) for row in rows}


def _points(row: dict[str, str], solver: str) -> list[Point]:
    area, length, cuts, sheets, patterns = (
        int(cell) if (cell := row.get(f"{solver}_{figure}")) else None
        for figure in ("area", "length", "cuts", "sheets", "patterns")
    )
    material = area or (length and length * int(row.get("sheet_width", 1))) or sheets
    return [Point(material, cuts, length, sheets, patterns)] if material else []

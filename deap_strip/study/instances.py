"""The instances of a study: shipped, generated or read from files."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from deap_strip.errors import InputError, shorten
from deap_strip.formats.reading import read_problem
from deap_strip.generator import generate
from deap_strip.problem import Problem
from deap_strip.study.keys import check_keys, check_name
from deap_strip.study.sweeps import expand

DATA = Path(__file__).parent / "data"

_FILE_OPTIONS: dict[str, Any] = {
    **dict.fromkeys(("width", "kerf", "trim", "tolerance"), int | float | str),
    **dict.fromkeys(("material", "sheet", "unit", "decimal", "encoding"), str),
    "rotation": bool,
    "instance": int,
}


def read_instances(
    entries: Iterable[object], folder: Path, on_note: Callable[[str], object] | None
) -> dict[str, Problem]:
    """Return the problems of a study's `instances` by name. Paths are relative to `folder`."""
    return _named([_instance(each, folder, on_note) for entry in entries for each in _combinations(entry)])


def shipped_instances() -> dict[str, Path]:
    return {path.stem: path for path in sorted((DATA / "instances").glob("*.txt"))}


def _combinations(entry: object) -> list[object]:
    """Lists in the table of a generated instance give an instance for each combination."""
    if isinstance(entry, dict) and "generate" in entry:
        return [table for _, table in expand("", entry, lambda *_: True)]
    return [entry]


def _instance(entry: object, folder: Path, on_note: Callable[[str], object] | None) -> Problem:
    table: dict[str, Any] = dict(entry) if isinstance(entry, dict) else {"file": entry}
    if "generate" in table:
        check_keys(table, ("generate", "pieces", "seed", "name"))
        problem = generate(table["generate"], table.get("pieces", 0), seed=table.get("seed", 0))
    else:
        kinds = {"file": str, "name": str, **_FILE_OPTIONS}
        check_keys(table, (*kinds, "generate"))
        for key, value in ({"file": None} | table).items():
            if not isinstance(value, kinds[key]):
                raise InputError(f"an instance's {key!r} cannot be {shorten(value)}")
        file, _, number = table["file"].rpartition("#")
        if file and number.isascii() and number.isdigit() and len(number) < 10:
            table |= {"file": file, "instance": int(number)}
        path = shipped_instances().get(table["file"], folder / table["file"])
        notes: list[str] = []
        problem = read_problem(
            path, **{key: table[key] for key in _FILE_OPTIONS if key in table}, on_note=notes.append
        )
        if on_note:
            for note in notes[:-1]:  # The last one only counts the pieces.
                on_note(f"{path.name}: {note}")
    return problem.replace(name=table["name"]) if "name" in table else problem


def _named(problems: list[Problem]) -> dict[str, Problem]:
    """Key problems by their names. Of two files with one name, the second gets a number."""
    named: dict[str, Problem] = {}
    for problem in problems:
        check_name(problem.name)
        name, count = problem.name, 1
        while name in named:
            count += 1
            name = f"{problem.name}-{count}"
        named[name] = problem
    return named

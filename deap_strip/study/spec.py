"""A study file: instances, seeds, a budget and variants, all checked before any run starts."""

import difflib
import tomllib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from deap_strip.errors import InputError, place, require_choice, require_whole, shorten
from deap_strip.evolution.options import Options
from deap_strip.formats.files import PathLike, decode, read_bytes
from deap_strip.formats.reading import read_problem
from deap_strip.generator import generate
from deap_strip.problem import Problem
from deap_strip.study.slots import SLOTS, Replacement, read_replacement
from deap_strip.support.choices import CUT_MODES
from deap_strip.support.limits import MAX_RUNS, MAX_SEED, MAX_STUDY_BYTES
from deap_strip.support.sizes import Size

FORMAT = 1

_DATA = Path(__file__).parent / "data"
_BUDGETS = ("generations", "time")
_SETTINGS = ("method", "algorithm", "population", "pc", "pm", "indicator", "cuts", *_BUDGETS)
_FILE_OPTIONS: dict[str, Any] = {
    **dict.fromkeys(("width", "kerf", "trim", "tolerance"), int | float | str),
    **dict.fromkeys(("material", "sheet", "unit", "decimal", "encoding"), str),
    "rotation": bool,
    "instance": int,
}


@dataclass(frozen=True)
class Variant:
    options: Options
    cut_mode: str
    slots: dict[str, Replacement | None]


@dataclass(frozen=True)
class Study:
    problems: dict[str, Problem]
    variants: dict[str, Variant]
    seeds: Sequence[int]

    @property
    def run_count(self) -> int:
        return len(self.problems) * len(self.variants) * len(self.seeds)


def read_study(
    path: PathLike | None = None,
    *,
    instances: Sequence[PathLike] = (),
    width: Size | None = None,
    runs: int | None = None,
    generations: int | None = None,
    seed: int | None = None,
    on_note: Callable[[str], object] | None = None,
) -> Study:
    """Read a study file, by default the shipped one. The options replace the file's own values.

    `width` is that of the `instances`. `generations` also caps the budget of a variant that has its own.
    """
    file = Path(path or _DATA / "default.toml")
    if width is not None and not instances:
        raise InputError("--width is for --instances. In a study file, write { file = ..., width = ... }")
    strip = {} if width is None else {"width": str(width)}
    problems = _named([_instance({"file": str(entry), **strip}, Path(), on_note) for entry in instances])
    with place(path or "the default study"):
        text, _ = decode(read_bytes(file, MAX_STUDY_BYTES))
        try:
            data = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid TOML: {error}") from None
        return parse_study(
            data, file.parent, problems, runs=runs, generations=generations, seed=seed, on_note=on_note
        )


def parse_study(
    data: dict[str, Any],
    folder: Path,
    problems: dict[str, Problem],
    *,
    runs: int | None = None,
    generations: int | None = None,
    seed: int | None = None,
    on_note: Callable[[str], object] | None = None,
) -> Study:
    """Make a study from a file's tables. Its own instances are read only if no `problems` are given."""
    _check_keys(data, ("format", "instances", "seeds", "runs", "seed", "variants", *_SETTINGS))
    require_whole("the format", data.get("format", FORMAT), 1, FORMAT)
    if not problems:
        entries = data.get("instances")
        if not entries or not isinstance(entries, list):
            raise InputError('it needs a list of instances, such as instances = ["stand-in-5"]')
        problems = _named([_instance(entry, folder, on_note) for entry in entries])
    tables = data.get("variants")
    if (
        not tables
        or not isinstance(tables, dict)
        or not all(isinstance(table, dict) for table in tables.values())
    ):
        raise InputError("it needs one or more tables such as [variants.baseline]")
    shared = {key: data[key] for key in _SETTINGS if key in data}
    variants = {}
    for name, table in tables.items():
        with place(f"variant {shorten(name)}"):
            _check_name(name)
            variants[name] = _variant(table, shared, generations, folder, next(iter(problems.values())))
    study = Study(problems, variants, _seeds(data, runs, seed))
    require_whole("the number of runs in all", study.run_count, 1, MAX_RUNS)
    return study


def shipped_instances() -> dict[str, Path]:
    return {path.stem: path for path in sorted((_DATA / "instances").glob("*.txt"))}


def _variant(
    table: dict[str, Any], shared: dict[str, Any], generations: int | None, folder: Path, problem: Problem
) -> Variant:
    _check_keys(table, (*_SETTINGS, *SLOTS))
    own_budget = any(key in table for key in _BUDGETS)
    inherited = {key: value for key, value in shared.items() if key not in _BUDGETS or not own_budget}
    settings: dict[str, Any] = (
        {"method": "paper"} | inherited | {key: table[key] for key in _SETTINGS if key in table}
    )
    cut_mode = settings.pop("cuts", CUT_MODES[0])
    require_choice("cuts", cut_mode, CUT_MODES)
    options = Options(**settings)
    if generations is not None:
        capped = min(generations, table.get("generations", generations))
        options = replace(options, time=None, generations=capped)
    slots = {}
    for slot in SLOTS:
        if slot in table:
            with place(slot):
                slots[slot] = read_replacement(slot, table[slot], folder, problem)
    return Variant(options, cut_mode, slots)


def _seeds(data: dict[str, Any], runs: int | None, first: int | None) -> Sequence[int]:
    listed = data.get("seeds", [])
    if "seeds" in data and (not listed or not isinstance(listed, list) or "runs" in data or "seed" in data):
        raise InputError("give a list such as seeds = [1, 2, 3], or else `runs` and a first `seed`")
    for seed in listed:
        require_whole("a seed", seed, 0, MAX_SEED)
    if len(set(listed)) < len(listed):
        raise InputError("a seed is listed twice")
    if listed and runs is None and first is None:
        return listed
    runs = data.get("runs", len(listed) or 10) if runs is None else runs
    first = data.get("seed", listed[0] if listed else 1) if first is None else first
    require_whole("the number of runs", runs, 1, MAX_RUNS)
    require_whole("the seed", first, 0, MAX_SEED - runs)
    return range(first, first + runs)


def _instance(entry: object, folder: Path, on_note: Callable[[str], object] | None) -> Problem:
    table: dict[str, Any] = dict(entry) if isinstance(entry, dict) else {"file": entry}
    if "generate" in table:
        _check_keys(table, ("generate", "pieces", "seed", "name"))
        problem = generate(table["generate"], table.get("pieces", 0), seed=table.get("seed", 0))
    else:
        kinds = {"file": str, "name": str, **_FILE_OPTIONS}
        _check_keys(table, (*kinds, "generate"))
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
        _check_name(problem.name)
        name, count = problem.name, 1
        while name in named:
            count += 1
            name = f"{problem.name}-{count}"
        named[name] = problem
    return named


def _check_name(name: object) -> None:
    if not isinstance(name, str) or not name.strip() or len(name) > 100 or not name.isprintable():
        raise InputError(f"a name must be 1 to 100 printable characters, not {shorten(name)}")


def _check_keys(table: dict[str, Any], known: Iterable[str]) -> None:
    known = list(known)
    for key in table:
        if key not in known:
            close = difflib.get_close_matches(key[:100], known, 1)
            hint = f"Did you mean {close[0]!r}?" if close else f"The keys are {', '.join(known)}"
            raise InputError(f"unknown key {shorten(key)}. {hint}")

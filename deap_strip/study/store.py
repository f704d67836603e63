"""A study's folder: a file for each finished run, and `study.json`, which lists the runs that belong to it.

A run's file is named by digests of all that decides its result, so a changed study never reads an old one.
"""

import hashlib
import json
import re
from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import NamedTuple

from deap_strip.errors import InputError, place
from deap_strip.evolution.logbook import LOGBOOK_COLUMNS
from deap_strip.formats.files import PathLike
from deap_strip.formats.front_json import parse_problem, problem_data, read_json
from deap_strip.measures.runs import Results, Run
from deap_strip.model.problem import Problem
from deap_strip.support.atomic import write_files

FORMAT = 1
# So that version 1.0 takes no sheets and no limit on stages for a plain strip.
_SAW_FORMAT = 2
INDEX, SUMMARY, FAILURES = "study.json", "summary.csv", "failures.txt"


class RunFile(NamedTuple):
    """`run` names the instance, the variant and the seed. Files of version 1.0 have no `code`."""

    run: str
    settings: str
    code: str

    @property
    def name(self) -> str:
        return f"{self.run}--{self.settings}{'-' * bool(self.code)}{self.code}.json"


def digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True, default=str).encode()).hexdigest()[:16]


def file_name(*names: str) -> str:
    """Join names into one that is safe on every file system, and differs whenever they do."""
    safe = [re.sub(r"[^A-Za-z0-9_.-]+|^\.|--+", "_", name)[:60] for name in names]
    return "--".join(safe) + (f"-{digest(names)[:6]}" if safe != list(names) else "")


def run_files(folder: Path) -> dict[str, list[RunFile]]:
    """Return the files that a folder has for each `run`, the newest first."""
    files: dict[str, list[RunFile]] = {}
    for path in sorted((folder / "runs").iterdir(), key=lambda path: -path.lstat().st_mtime_ns):
        if match := re.fullmatch(r"(.+)--([0-9a-f]{16})(?:-([0-9a-f]{8}))?\.json", path.name):
            files.setdefault(match[1], []).append(RunFile(*match.groups("")))
    return files


def write_index(folder: Path, problems: dict[str, Problem], files: Iterable[str]) -> None:
    index = {
        "format": _SAW_FORMAT if any(p.stock or p.stages for p in problems.values()) else FORMAT,
        "problems": {name: problem_data(p) for name, p in problems.items()},
        "runs": list(files),
    }
    write_files({folder / INDEX: json.dumps(index)})


def write_run(folder: Path, name: str, run: Run) -> None:
    write_files({folder / "runs" / name: json.dumps({"format": FORMAT, **asdict(run)}, default=str)})


def read_run(folder: Path, name: str) -> Run:
    path = folder / "runs" / name
    with place(path):
        data = read_json(path, FORMAT)
        try:
            fronts = {
                int(number): [(float(a), float(b)) for a, b in front]
                for number, front in data["fronts"].items()
            }
            rows = list(zip(*(data["logbook"][column] for column in LOGBOOK_COLUMNS), strict=True))
            run = replace(Run(**{key: data[key] for key in Run.__dataclass_fields__}), fronts=fronts)
            whole = sum(map(sum, rows)) > 0 and len(run.genes) == len(run.front()) and all(fronts.values())
        except (KeyError, TypeError, ValueError, AttributeError):
            whole = False
        if not whole:
            raise InputError("the file is not a complete run. Run the study again to replace it")
        return run


def read_results(folder: PathLike) -> Results:
    """Read the finished runs of the study that last ran in a folder."""
    folder = Path(folder)
    with place(folder / INDEX):
        index = read_json(folder / INDEX, _SAW_FORMAT)
        try:
            problems = {name: parse_problem(data) for name, data in index["problems"].items()}
            files = [name for name in index["runs"] if (folder / "runs" / name).exists()]
        except (KeyError, TypeError, AttributeError):
            raise InputError("the file is not the index of a study") from None
    runs = [read_run(folder, name) for name in files]
    if not runs:
        raise InputError(f"{folder} holds no finished run")
    used = {run.instance for run in runs}
    return Results({name: problem for name, problem in problems.items() if name in used}, runs)

"""A result's folder: where each material goes, and which files an earlier result left there."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict
from itertools import count
from pathlib import Path

from deap_strip.errors import InputError, place
from deap_strip.exports.files import (
    FRONT,
    PLAN_FILES,
    STOCK_FILES,
    SUMMARY,
    Files,
    result_files,
    summary_files,
)
from deap_strip.formats.front_json import read_json
from deap_strip.model.focus import Focus
from deap_strip.model.front import Front
from deap_strip.support.atomic import write_files

# It lists the materials' folders, so that the next result can tell them from the user's own.
MATERIALS = "materials.json"
_FORMAT = 1
_FOLDER_NAME = re.compile(r"[\w-]+")
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def material_folders(materials: Iterable[str]) -> dict[str, str]:
    """Give each material a folder's name that is safe, and its own, on every system.

    >>> material_folders(["Oak 3/4", "oak 3:4", "../..", "AUX"])
    {'Oak 3/4': 'Oak-3-4', 'oak 3:4': 'oak-3-4-2', '../..': 'material', 'AUX': 'AUX-2'}
    """
    folders: dict[str, str] = {}
    for material in materials:
        stem = re.sub(r"\W+", "-", material)[:50].strip("-") or "material"
        taken = {name.casefold() for name in folders.values()}
        names = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
        folders[material] = next(
            name
            for name in names
            if name.casefold() not in taken and not _RESERVED_ON_WINDOWS.fullmatch(name)
        )
    return folders


def format_materials(folders: Mapping[str, str]) -> str:
    return json.dumps({"format": _FORMAT, "folders": dict(folders)}, indent=1) + "\n"


def read_materials(path: Path) -> dict[str, str]:
    """Undo `format_materials`."""
    with place(path):
        folders = read_json(path, _FORMAT).get("folders")
        if not isinstance(folders, dict):
            raise InputError("this is not a list of the materials' folders")
    return {
        key: name for key, name in folders.items() if isinstance(name, str) and _FOLDER_NAME.fullmatch(name)
    }


def materials_files(name: str, fronts: Mapping[str, Front], foci: Mapping[str, Focus]) -> Files:
    """Return each material's files in its folder, and those that sum them up under a `name`."""
    files: Files = {}
    folders, chosen = material_folders(fronts), {}
    for material, front in fronts.items():
        chosen[material] = front.problem, front.choose(**asdict(foci[material]))
        own = result_files(front, foci[material], material)
        files |= {f"{folders[material]}/{file}": content for file, content in own.items()}
    return files | summary_files(name, chosen, folders) | {MATERIALS: format_materials(folders)}


def result_paths(folder: Path, *, on_sheets: bool, folders: Iterable[str] | None = None) -> list[Path]:
    """Return every file that a result has: of one front, or else of the materials in `folders`."""
    stock = STOCK_FILES if on_sheets else ()
    if folders is None:
        return [folder / name for name in (*PLAN_FILES, *stock, FRONT)]
    inner = [path for name in folders for path in result_paths(folder / name, on_sheets=on_sheets)]
    return [*inner, *(folder / name for name in (SUMMARY, *stock, MATERIALS))]


def earlier_paths(folder: Path) -> list[Path]:
    """Return the files of the result that the folder holds now. No other file is ours to remove."""
    paths = result_paths(folder, on_sheets=_is_on_sheets(folder)) if (folder / FRONT).is_file() else []
    with suppress(InputError):  # Then it is not our list.
        names = read_materials(folder / MATERIALS).values()
        on_sheets = any(_is_on_sheets(folder / name) for name in names)
        paths += result_paths(folder, on_sheets=on_sheets, folders=names)
    return paths


def replace_result(folder: Path, files: Mapping[str, str | bytes]) -> list[Path]:
    """Write these files and remove the rest of the earlier result, all or nothing."""
    contents = {folder / name: content for name, content in files.items()}
    stale = [path for path in earlier_paths(folder) if path not in contents]
    write_files(contents, remove=stale)
    for emptied in {path.parent for path in stale} - {folder}:
        with suppress(OSError):
            emptied.rmdir()
    return list(contents)


def _is_on_sheets(folder: Path) -> bool:
    with suppress(OSError), (folder / FRONT).open("rb") as file:
        return re.match(rb'\{\s*"format": ?2\b', file.read(32)) is not None
    return False

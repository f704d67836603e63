"""A result's folder: where each material goes, and which files an earlier result left there."""

import json
import os
import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from deap_strip.errors import InputError, place, require_whole
from deap_strip.exports.files import (
    JOB_FILES,
    PLAN_FILES,
    STOCK_FILES,
    SUMMARY,
    Files,
    result_files,
    stock_files,
)
from deap_strip.exports.html import summary_html
from deap_strip.exports.picks import Pick, plans_of
from deap_strip.exports.receipts import FRONT, MATERIALS, own_files, read_receipt, with_receipt
from deap_strip.formats.front_json import format_front, read_front, read_json
from deap_strip.model.check import check_plan
from deap_strip.model.focus import Focus
from deap_strip.model.front import Front
from deap_strip.support.atomic import leftover_drafts, write_files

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


def read_materials(path: Path) -> dict[str, str]:
    """Return each material's folder. The list is how we tell these folders from the user's own."""
    with place(path):
        folders = read_json(path, _FORMAT).get("folders")
        if not isinstance(folders, dict):
            raise InputError("this is not a list of the materials' folders")
    return {
        key: name for key, name in folders.items() if isinstance(name, str) and _FOLDER_NAME.fullmatch(name)
    }


def read_picks(folder: Path) -> tuple[str, dict[str, Pick], dict[str, str]]:
    """Return the name of the result in a folder, the plans that its files show, and the missing materials."""
    if (folder / MATERIALS).is_file():
        receipt, names = read_receipt(folder / MATERIALS), read_materials(folder / MATERIALS)
        picks = {material: _read_pick(folder / name / FRONT) for material, name in names.items()}
        missing = receipt["missing"] if isinstance(receipt.get("missing"), dict) else {}
        reasons = {material: str(why) for material, why in missing.items()}
        return str(receipt.get("name", folder.resolve().name)), picks, reasons
    if not (folder / FRONT).is_file():
        raise InputError(f"{folder} holds no result: it has neither {FRONT} nor {MATERIALS}")
    pick = _read_pick(folder / FRONT)
    return pick.problem.name, {str(read_receipt(folder / FRONT).get("material", "")): pick}, {}


def materials_files(name: str, picks: Mapping[str, Pick], missing: Mapping[str, str] | None = None) -> Files:
    """Return each material's files in its folder, and those that sum them up under a `name`.

    `missing` says why a material has no plan.
    """
    folders, chosen, missing = material_folders(picks), plans_of(picks), dict(missing or {})
    each = {material: result_files(pick, material, of_job=False) for material, pick in picks.items()}
    beside = {SUMMARY: summary_html(name, chosen, folders, missing), **stock_files(chosen)}
    return _in_folders(each, folders, beside, name=name, missing=missing)


def checkpoint_files(fronts: Mapping[str, Front], folders: Mapping[str, str] | None) -> Files:
    """Return only what stores the fronts: each in its folder, or without `folders` the only one."""
    each: dict[str, Files] = {
        material: {FRONT: with_receipt(format_front(front), {})} for material, front in fronts.items()
    }
    return _in_folders(each, folders, {}) if folders else next(iter(each.values()))


def result_paths(folder: Path, *, on_sheets: bool, folders: Iterable[str] | None = None) -> list[Path]:
    """Return every file that a result has: of one front, or else of the materials in `folders`."""
    stock, job = (STOCK_FILES, JOB_FILES) if on_sheets else ((), ())
    own = (*PLAN_FILES, *stock, FRONT)
    if folders is None:
        return [folder / name for name in (*own, *job)]
    inner = [folder / material / name for material in folders for name in own]
    return [*inner, *(folder / name for name in (SUMMARY, *stock, *job, MATERIALS))]


def earlier_paths(folder: Path) -> set[Path]:
    """Return the files of the result that the folder holds now, as far as they are as we wrote them."""
    paths = own_files(folder)
    if folder / MATERIALS in paths:
        with suppress(InputError):
            paths = paths.union(
                *(own_files(folder / name) for name in read_materials(folder / MATERIALS).values())
            )
    return paths


def refuse_others_files(paths: Collection[Path]) -> None:
    """Raise InputError if writing to the paths would replace anything that we did not write."""
    own = set[Path]().union(*map(own_files, {path.parent for path in paths}))
    others = [str(path) for path in paths if os.path.lexists(path) and path not in own]
    others += {str(path.parent) for path in paths if path.parent.is_file()}
    if others:
        raise InputError(
            f"a result would replace {', '.join(others)}, which deap-strip did not write or which has been "
            "changed since: move it away, or choose another folder"
        )


def replace_result(folder: Path, files: Mapping[str, str | bytes]) -> list[Path]:
    """Write these files and remove the rest of the earlier result, all or nothing."""
    contents = {folder / name: content for name, content in files.items()}
    refuse_others_files(contents)
    earlier = earlier_paths(folder)
    folders = {folder, *(path.parent for path in [*earlier, *contents])}
    drafts = [draft for each in folders for draft in leftover_drafts(each)]
    write_files(contents, remove=[*sorted(earlier - set(contents)), *drafts])
    for each in folders - {folder}:
        with suppress(OSError):  # Only an empty one goes.
            each.rmdir()
    return list(contents)


def _read_pick(path: Path) -> Pick:
    front, receipt = read_front(path), read_receipt(path)
    with place(path):
        focus = Focus(material_price=receipt.get("material_price"), cut_price=receipt.get("cut_price"))
        if "plan" in receipt:
            require_whole("the marked plan", receipt["plan"], 1, len(front.plans))
            pick = Pick(front, front.plans[receipt["plan"] - 1], focus)
        else:  # A checkpoint, or the result of an earlier release.
            pick = Pick.marked(front, focus)
        with place(f"plan {pick.number}"):
            check_plan(front.problem, pick.plan)
    return pick


def _in_folders(
    each: Mapping[str, Files], folders: Mapping[str, str], beside: Files, **facts: object
) -> Files:
    files = {
        f"{folders[material]}/{name}": content
        for material, own in each.items()
        for name, content in own.items()
    }
    listed = {"format": _FORMAT, "folders": {material: folders[material] for material in each}}
    return files | beside | {MATERIALS: with_receipt(json.dumps(listed, indent=1) + "\n", beside, **facts)}

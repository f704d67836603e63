"""What `deap-strip solve` prints and writes."""

import os
import re
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from deap_strip.cli.console import note
from deap_strip.errors import InputError
from deap_strip.exports import front_table, wording
from deap_strip.exports.files import result_files
from deap_strip.exports.folders import (
    checkpoint_files,
    earlier_paths,
    material_folders,
    materials_files,
    refuse_others_files,
    replace_result,
    result_paths,
)
from deap_strip.exports.picks import Pick
from deap_strip.exports.receipts import FRONT
from deap_strip.exports.text_tables import TextTable
from deap_strip.model.focus import Focus
from deap_strip.model.front import Front
from deap_strip.model.problem import Problem
from deap_strip.support.atomic import prepare_folder

_EXPORTED = re.compile(r"(plan-\d+|cutting-plan)[-.].+")


def table(front: Front, focus: Focus) -> str:
    pick, priced = Pick.marked(front, focus), focus.cut_price is not None
    header, rows = front_table.plan_table(front)
    remarks = front_table.remarks(front)
    remarks[pick.number - 1] = ", ".join(
        filter(None, [front_table.mark(front, focus), remarks[pick.number - 1]])
    )
    for row, point, remark in zip(rows, front_table.priced_points(front), remarks, strict=True):
        if priced:
            row.append(f"{focus.cost(*point):.2f}")
        row.append(remark and f"<- {remark}")
    header += ["cost", ""] if priced else [""]
    lines = [TextTable(header, rows).aligned(), front_table.bounds(front)]
    if pick.plan.sheets:
        taken = wording.sheet_lines(front.problem, wording.sheets_taken(front.problem, pick.plan))
        lines.append(f"plan {pick.number} takes {', and '.join(taken)}")
    return "\n".join(filter(None, [*lines, front_table.missed_region(front, focus)]))


class Destination:
    """The folder of `--out`: for one front, or with `each_material` for a folder of each."""

    def __init__(
        self, folder: Path, problems: Mapping[str, Problem], *, name: str, each_material: bool
    ) -> None:
        self._folder, self._name = folder, name
        self._folders = material_folders(problems) if each_material else None
        self._on_sheets = any(problem.stock for problem in problems.values())

    def prepare(self, inputs: Iterable[Path]) -> None:
        """Refuse now what could not be written later, or would replace an input or a user's file."""
        prepare_folder(self._folder)
        names = self._folders.values() if self._folders else None
        paths = result_paths(self._folder, on_sheets=self._on_sheets, folders=names)
        given = list(filter(os.path.exists, inputs))
        for path in [*paths, *earlier_paths(self._folder)]:
            if path.exists() and any(map(path.samefile, given)):
                raise InputError(f"a result would replace {path}: choose another folder with --out")
        refuse_others_files(paths)

    def save_fronts(self, fronts: Mapping[str, Front]) -> None:
        """Write a checkpoint. An earlier result's drawings and lists go: they are not of these plans."""
        replace_result(self._folder, checkpoint_files(fronts, self._folders))

    def write(
        self, fronts: Mapping[str, Front], foci: Mapping[str, Focus], missing: Mapping[str, str]
    ) -> None:
        """Write the marked plans. `missing` says why each other material has none."""
        picks = {material: Pick.marked(front, foci[material]) for material, front in fronts.items()}
        if self._folders:
            contents = materials_files(self._name, picks, missing)
        else:
            ((material, pick),) = picks.items()
            contents = result_files(pick, material)
        try:
            files = replace_result(self._folder, contents)
        except (OSError, InputError):
            with suppress(OSError):
                rescue = Path(tempfile.mkdtemp(prefix="deap-strip-"))
                rescued = replace_result(rescue, checkpoint_files(fronts, self._folders))
                saved = [path for path in rescued if path.name == FRONT]
                note(f"the plans are saved in {', '.join(map(str, saved))}, for `deap-strip export`")
            raise
        names = dict.fromkeys(path.relative_to(self._folder).parts[0] for path in files)
        note(f"wrote {', '.join(names)} to {self._folder}")
        beside = (
            path for folder in sorted({file.parent for file in files}) for path in sorted(folder.iterdir())
        )
        if exported := [str(path) for path in beside if _EXPORTED.fullmatch(path.name)]:
            note(f"warning: exported from an earlier result, so not these plans: {', '.join(exported)}")

"""One reader for every kind of input, recognised from its content."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from deap_strip.errors import InputError, place, require_choice
from deap_strip.formats.cut_list.rows import read_cut_list
from deap_strip.formats.cut_list.tables import is_workbook, text_table, workbook_table
from deap_strip.formats.files import PathLike, decode, read_bytes
from deap_strip.formats.instances import is_instance, read_instance
from deap_strip.formats.order import Order
from deap_strip.formats.units import (
    MILLIMETRES,
    Measure,
    Notation,
    common_unit,
    leave_bare_numbers_open,
    parse_measure,
)
from deap_strip.problem import Item, MisfitError, Problem
from deap_strip.support.limits import MAX_INPUT_BYTES
from deap_strip.support.sizes import Size, exact, show

DECIMAL_MARKS = {"point": ".", "comma": ","}


def read_problem(
    path: PathLike,
    *,
    width: Size | None = None,
    kerf: Size = 0,
    trim: Size = 0,
    tolerance: Size | None = None,
    rotation: bool = True,
    cut_mode: str = "guillotine",
    instance: int | None = None,
    material: str | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    on_note: Callable[[str], object] | None = None,
) -> Problem:
    """Read a cut list (CSV, TSV, text or XLSX) or a benchmark file. The options are those of `solve FILE`.

    Sizes may be text such as "122cm" or "1/8". `on_note` gets each note on how the file was understood.
    """
    for name, value, choices in (
        ("the unit", unit, MILLIMETRES),
        ("the decimal mark", decimal, DECIMAL_MARKS),
    ):
        if value is not None:
            require_choice(name, value, tuple(choices))
    mark = DECIMAL_MARKS.get(decimal or "", "")
    given = {"width": width, "kerf": kerf, "trim": trim, "tolerance": tolerance}
    measures = {name: _measure(size, f"the {name}", mark) for name, size in given.items() if size is not None}
    note = on_note or (lambda _: None)
    with place(path):
        data = read_bytes(path, MAX_INPUT_BYTES)
        order = _read_order(data, instance, material, sheet, unit, mark, encoding)
        unit, unit_notes = _settle_unit(order.unit or unit, measures)
        for text in order.notes + unit_notes:
            note(text)
        sizes: dict[str, Any] = {name: measure.to(unit) for name, measure in measures.items()}
        strip = sizes.pop("width", order.width)
        if strip is None:
            raise InputError("the file does not say how wide the strip is: give it with --width")
        items = order.items if rotation else [_locked(item) for item in order.items]
        name = Path(path).stem + (f"-{instance}" if instance else "")
        try:
            problem = Problem(items, strip, cut_mode=cut_mode, unit=unit, name=name, **sizes)
        except MisfitError as error:
            raise InputError("; ".join([f"{order.places[error.item]}: {error}", *unit_notes])) from None
    note(_summary(problem))
    return problem


def _read_order(
    data: bytes,
    instance: int | None,
    material: str | None,
    sheet: str | None,
    unit: str | None,
    mark: str,
    encoding: str | None,
) -> Order:
    if is_workbook(data):
        table = workbook_table(data, sheet)
    else:
        text, encoding = decode(data, encoding)
        if sheet is not None:
            raise InputError("the file is not a workbook, so --sheet picks nothing")
        if is_instance(text):
            if material is not None:
                raise InputError("a benchmark file names no materials, so --material picks nothing")
            return read_instance(text, instance)
        table = text_table(text, encoding)
    if instance not in (None, 1):
        raise InputError(f"there is no instance {instance}: a cut list holds one order")
    return read_cut_list(table, material=material, unit=unit, decimal=mark)


def _measure(size: Size, name: str, mark: str) -> Measure:
    if isinstance(size, str):
        return parse_measure(size, name, Notation(stated=mark))
    return Measure(exact(size, name), "")


def _settle_unit(unit: str | None, measures: dict[str, Measure]) -> tuple[str, list[str]]:
    """Return the unit of bare numbers, with a note if it had to come from the options."""
    named = {measure.unit for measure in measures.values()} - {""}
    if unit or not named:
        return unit or "", []
    if leave_bare_numbers_open(named):
        raise InputError(
            f"the file names no unit, and the options use {' and '.join(sorted(named))}: add --unit"
        )
    unit = common_unit(named)
    return unit, [f"the file names no unit, so it takes that of the options, {unit} (--unit changes that)"]


def _locked(item: Item) -> Item:
    return Item(item.width, item.length, item.quantity, label=item.label, rotatable=False)


def _summary(problem: Problem) -> str:
    locked = sum(item.quantity for item in problem.items if not item.rotatable)
    sizes = {"strip width": problem.width, "kerf": problem.kerf, "trim": problem.trim}
    return (
        f"pieces: {problem.piece_count:,} in {len(problem.items):,} rows, {locked:,} of them may not rotate; "
        + ", ".join(f"{name} {show(size)}" for name, size in sizes.items())
        + f"; unit: {problem.unit or 'not stated'}"
    )

"""From the content of files and the user's options to problems. Nothing here opens a path."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from deap_strip.errors import InputError, Note, StockError, blame, place, shorten
from deap_strip.formats.banding import deduct_tape
from deap_strip.formats.cut_list.findings import Findings
from deap_strip.formats.cut_list.reader import read_order
from deap_strip.formats.materials import Material
from deap_strip.formats.order import Line, Order, Reading, Source, StockLine
from deap_strip.formats.stock_list import (
    DefectChoices,
    defect_of,
    line_sizes,
    no_sheet_for,
    read_defects,
    read_least_offcut,
    read_stock,
    share_out,
)
from deap_strip.formats.units import Measure, common_unit, leave_bare_numbers_open, measure_of
from deap_strip.model.item import Item
from deap_strip.model.problem import MisfitError, Problem
from deap_strip.model.stock import Stock
from deap_strip.model.tape import tape_names
from deap_strip.support.sizes import Size, show

_MOST_SHEETS_NAMED = 5


def make_problems(
    source: Source,
    reading: Reading,
    *,
    width: Size | None = None,
    stock: Sequence[Stock | Source | str] = (),
    kerf: Size = 0,
    trim: Size = 0,
    tolerance: Size | None = None,
    defects: DefectChoices = (),
    least_offcut: str | Iterable[Size] | None = None,
    on_note: Callable[[str], object] | None = None,
    on_shortage: Callable[[str, StockError], object] | None = None,
    **rules: Any,
) -> dict[str, Problem]:
    """Return a problem for each material that `reading` asks for, by its full name.

    Text in `stock` is a size, never a path. `rules` are further keywords of `Problem`.
    With `on_shortage`, too little stock is no error. It hears of each material that has no sheet at all,
    which is left out. One that has too few is kept: its search ends in a StockError that says what to buy.
    """
    if width is not None and stock:
        cause = "a width is for a strip, and stock is for sheets: give one of them"
        raise InputError(cause, option="stock", advice=", --width or --stock")
    note = on_note or (lambda _: None)
    given = {"width": width, "kerf": kerf, "trim": trim, "tolerance": tolerance}
    measures = {
        name: measure_of(size, name, reading.decimal_mark) for name, size in given.items() if size is not None
    }
    patches, least = read_defects(defects), read_least_offcut(least_offcut, reading.decimal_mark)
    with place(source.name):
        order = read_order(source.data, reading, findings := Findings())
    for text in order.notes:
        note(text)
    # Another file may have the list's very text, and mean sheets by it.
    carried = {source.data: findings.stock} if findings.stock or source in stock else {}
    with blame("stock"):
        sheets = read_stock(stock, reading, note, carried)
    if stock and not sheets:
        advice = ", as with --stock 2440x1220"
        raise InputError("the stock holds no sheets: add some", option="stock", advice=advice)

    with place(source.name):
        every_size = [*measures.values(), *least, *(size for patch in patches for size in patch)]
        every_size += [size for line in sheets for size in line_sizes(line)]
        unit, unit_notes = _settle_unit(order.unit or reading.unit, every_size)
        for text in unit_notes:
            note(text)
        sizes: dict[str, Any] = {name: measure.to(unit) for name, measure in measures.items()}
        strip = None if sheets else sizes.pop("width", order.width)
        if strip is None and not sheets:
            advice = ": give a strip with --width, or sheets with --stock"
            raise InputError("the file does not say what to cut from", option="stock", advice=advice)
        banded = deduct_tape(order, reading, unit)
        for text in banded.notes:
            note(text)
        batches = _by_material(replace(order, lines=banded.lines), reading, sheets)
    with blame("stock"):
        shares = share_out(sheets, list(batches), unit, note) if sheets else {}
    with blame("defects"):
        if patches and len(batches) > 1 and not sheets:
            raise InputError("defects are those of one roll, and the list has several materials: pick one")
        rules["defects"] = [defect_of(patch, unit) for patch in patches]
    rules |= {
        "width": strip,
        "unit": unit,
        "least_offcut": [size.to(unit) for size in least] or None,
        **sizes,
    }

    name = PurePath(source.name).stem + (f"-{reading.instance}" if reading.instance else "")
    problems = {}
    for material, lines in batches.items():
        items = [
            line.item if reading.rotation or not line.item.rotatable else _locked(line.item) for line in lines
        ]
        tapes = {tape: banded.tapes[tape] for tape in tape_names(items)}
        own, other = shares.get(material, ([], []))
        if sheets and not own:
            if not on_shortage or not any(share.own for share in shares.values()):
                raise no_sheet_for(material, sheets)
            on_shortage(str(material), no_sheet_for(material, sheets))
            continue
        if on_grain := _note_on_grain(items, own):
            note(on_grain)
        title = f"{name} {material}".strip() if reading.each_material else name
        with place(source.name):
            try:
                problem = Problem(items, stock=own, other_stock=other, tapes=tapes, name=title, **rules)
            except MisfitError as error:
                line = lines[error.item]
                with place(line.place, row=line.row):
                    raise InputError("; ".join([str(error), *unit_notes])) from None
            except StockError as error:
                if not on_shortage:
                    with place(shorten(material)) if str(material) else nullcontext():
                        raise
                problem = error.problem
        note((f"{shorten(material)}: " if len(batches) > 1 else "") + _summary(problem))
        problems[str(material)] = problem
    return problems


def _settle_unit(unit: str | None, measures: list[Measure]) -> tuple[str, list[str]]:
    """Return the unit of bare numbers, with a note if it had to come from the options."""
    named = {measure.unit for measure in measures} - {""}
    if unit or not named:
        return unit or "", []
    if leave_bare_numbers_open(named):
        cause = f"the file names no unit, and the options use {' and '.join(sorted(named))}"
        raise InputError(cause, option="unit", advice=": add --unit")
    unit = common_unit(named)
    cause = f"the file names no unit, so it takes that of the options, {unit}"
    return unit, [Note(cause, option="unit", advice=" (--unit changes that)")]


def _by_material(order: Order, reading: Reading, sheets: list[StockLine]) -> dict[Material, list[Line]]:
    batches = defaultdict(list)
    for line in order.lines:
        batches[line.material].append(line)
    if reading.material and not any(str(line.material) for line in order.lines[:1]):
        # Then the flag says what the whole list is made of, which only the stock can care about.
        if not any(str(line.material) for line in sheets):
            advice = f", so --material {shorten(reading.material)} picks nothing"
            raise InputError("the list names no materials", option="material", advice=advice)
        return {Material(reading.material): order.lines}
    return batches


def _locked(item: Item) -> Item:
    return replace(item, rotatable=False)


def _note_on_grain(items: Sequence[Item], sheets: Sequence[Stock]) -> Note | None:
    """A sheet that is wider than long was probably given the wrong way round. An offcut may well be so."""
    wide = next((sheet for sheet in sheets if sheet.width > sheet.length and not sheet.offcut), None)
    if wide is None or all(item.rotatable for item in items):
        return None
    length, width = show(wide.length), show(wide.width)
    cause = (
        f"the sheet of {wide} is wider than long, and its grain is taken to run along the {length}. "
        f"If it runs along the {width}, give that size first"
    )
    return Note(cause, option="stock", advice=f", as with --stock {width}x{length}")


def _summary(problem: Problem) -> str:
    locked = sum(item.quantity for item in problem.items if not item.may_turn)
    sheets = [f"{sheet} ({sheet.quantity or 'any number'})" for sheet in problem.stock]
    if len(sheets) > _MOST_SHEETS_NAMED:
        sheets[_MOST_SHEETS_NAMED:] = [f"{len(sheets) - _MOST_SHEETS_NAMED} more sizes"]
    supply = f"sheets {', '.join(sheets)}" if sheets else f"strip width {show(problem.width)}"
    if count := len(problem.defects) + sum(len(sheet.defects) for sheet in problem.stock):
        supply += f", defects: {count:,}"
    return (
        f"pieces: {problem.part_count:,} in {len(problem.items):,} rows, {locked:,} of them may not rotate; "
        f"{supply}, kerf {show(problem.kerf)}, trim {show(problem.trim)}; "
        f"unit: {problem.unit or 'not stated'}"
    )

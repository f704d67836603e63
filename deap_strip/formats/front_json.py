"""`front.json`, the stored form of a front."""

import json
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any

import msgspec

from deap_strip.errors import InputError, place, require_choice, require_number, require_whole, shorten
from deap_strip.formats.files import PathLike, read_bytes
from deap_strip.kernels.grid import MAX_GRID_LENGTH
from deap_strip.model.defects import Defect
from deap_strip.model.front import Front
from deap_strip.model.grid import ACROSS
from deap_strip.model.item import Item
from deap_strip.model.matching import differ_only_in_width, groups_of
from deap_strip.model.objectives import DEFAULT_NAMES, MOST_OBJECTIVES, Point, is_finite
from deap_strip.model.plan import AXIS_NAMES, Pattern, Piece, Plan, Step
from deap_strip.model.problem import Problem
from deap_strip.model.stock import Estimate, Stock
from deap_strip.model.tape import Tape
from deap_strip.support.limits import MAX_FRONT_BYTES, MAX_PRICE
from deap_strip.support.sizes import Size, native, plain

# Formats 1 to 3 lack fields that have defaults, so one reader serves all.
FORMAT = 4

_ITEM_TEXTS = ("match", "assembly", "number", "note")
_DEFECT_FIELDS = ("x", "y", "length", "width")

_KINDS = {dict: "an object", list: "a list", str: "text", bool: "true or false"}


# A front may have a million of these. As dicts they would take twice the time and the memory.
class _StoredPiece(msgspec.Struct, gc=False):
    item: int
    x: float
    y: float
    rotated: bool


class _StoredStep(msgspec.Struct, gc=False, rename={"start": "from", "stop": "to"}):
    axis: str
    at: float
    start: float
    stop: float
    offset: float


def format_front(front: Front) -> str:
    # The material is no part of `problem_data`, whose digest names a study's runs.
    problem = problem_data(front.problem) | {"material": front.problem.material}
    encode = msgspec.json.Encoder(enc_hook=native).encode
    # One at a time, since a plan's fields take far more memory than its text.
    plans = [
        msgspec.Raw(encode({"values": list(map(plain, point)), **_plan_fields(plan)}))
        for point, plan in zip(front.points, front.plans, strict=True)
    ]
    data = {
        "format": FORMAT,
        # A name that came from the file system may be no valid Unicode, which only `json` can write.
        "problem": msgspec.Raw(json.dumps(problem, separators=(",", ":"))),
        "run": front.run,
        "objectives": front.objectives,
        "plans": plans,
    }
    return encode(data).decode() + "\n"


def read_front(path: PathLike) -> Front:
    """Read a `front.json`. This checks its form; `check_front` checks its plans."""
    with place(path):
        return parse_front(read_json(path, FORMAT))


def parse_front(data: dict[str, Any]) -> Front:
    receipt = data.get("written")
    # Release 1.2 had the material in the receipt alone.
    material = receipt.get("material", "") if isinstance(receipt, dict) else ""
    with place("problem"):
        problem = parse_problem({"material": material} | _field(data, "problem", dict))
    names = _parse_names(data)
    plans = []
    for number, entry in enumerate(_field(data, "plans", list), 1):
        with place(f"plan {number}"):
            plan = parse_plan(entry, problem)
            plans.append(
                plan if names == DEFAULT_NAMES else replace(plan, values=_parse_values(entry, names))
            )
    if not plans:
        raise InputError("there are no plans")
    return Front(problem, tuple(plans), _field(data, "run", dict, {}), objectives=names)


def read_json(path: PathLike, newest: int) -> dict[str, Any]:
    """Read one of our JSON files, whose format number is at most `newest`."""
    content = read_bytes(path, MAX_FRONT_BYTES)
    try:
        data = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the file is not valid JSON: {error}") from None
    require_whole("its format number", _field(data, "format"), 1, 10**6)
    if data["format"] > newest:
        raise InputError(f"the file has format {data['format']}, which needs a newer deap-strip")
    return data


def problem_data(problem: Problem) -> dict[str, Any]:
    """Return a problem as plain data. Every size that is cut is a whole multiple of 1 / `scale`."""
    stock = [_sheet_data(sheet) for sheet in problem.stock]
    sheets = {"stock": stock, "leftover_value": plain(problem.leftover_value)}
    where_set = {
        "tapes": {name: _tape_data(tape) for name, tape in problem.tapes.items()},
        "defects": _defects_data(problem.defects),
        "stack": problem.stack if problem.stack > 1 else None,
        "least_offcut": [plain(side) for side in problem.least_offcut or ()],
        "other_stock": [_sheet_data(sheet) for sheet in problem.other_stock],
    }
    return {
        "name": problem.name,
        "unit": problem.unit,
        "scale": problem.grid.scale,
        **(sheets if stock else {"width": plain(problem.width)}),
        **{name: plain(getattr(problem, name)) for name in ("kerf", "trim", "tolerance")},
        "cut_mode": problem.cut_mode,
        "stages": problem.stages,
        "first_cut": problem.first_cut,
        "items": [_item_data(item) for item in problem.items],
        **{name: value for name, value in where_set.items() if value},
    }


def _item_data(item: Item) -> dict[str, Any]:
    data: dict[str, Any] = {
        "label": item.label,
        "width": plain(item.width),
        "length": plain(item.length),
        "quantity": item.quantity,
        "rotatable": item.rotatable,
    }
    if item.finished:
        data["finished"] = [plain(side) for side in item.finished]
    if item.is_banded:
        data["edges"] = list(item.edges)
    if item.match:
        data["side_by_side"] = item.side_by_side
    return data | {name: getattr(item, name) for name in _ITEM_TEXTS if getattr(item, name)}


def _sheet_data(sheet: Stock) -> dict[str, Any]:
    data: dict[str, Any] = {
        "label": sheet.label,
        "width": plain(sheet.width),
        "length": plain(sheet.length),
        "quantity": sheet.quantity,
        "price": plain(sheet.price),
    }
    if sheet.has_price == (sheet.price == sheet.area):
        data["has_price"] = sheet.has_price
    if sheet.trim is not None:
        data["trim"] = plain(sheet.trim)
    where_set = {"defects": _defects_data(sheet.defects), "offcut": sheet.offcut, "material": sheet.material}
    return data | {name: value for name, value in where_set.items() if value}


def _defects_data(defects: tuple[Defect, ...]) -> list[dict[str, float]]:
    return [dict(zip(_DEFECT_FIELDS, map(plain, defect.sizes), strict=True)) for defect in defects]


def _tape_data(tape: Tape) -> dict[str, Any]:
    values = {"thickness": tape.thickness, "price": tape.price}
    return {name: None if value is None else plain(value) for name, value in values.items()}


def parse_problem(data: dict[str, Any]) -> Problem:
    """Undo `problem_data`."""
    scale = data.get("scale")
    if scale is not None:
        require_whole("'scale'", scale, 1, MAX_GRID_LENGTH)

    def size(entry: Any, key: str) -> Size:
        value = _number(entry, key)
        if scale and float(on_grid := Fraction(round(Fraction(value) * scale), scale)) == value:
            return on_grid
        return Fraction(repr(round(value, 12)))

    items = []
    for number, entry in enumerate(_field(data, "items", list)):
        with place(f"item {number}"):
            items.append(_parse_item(entry, size))
    if not any("side_by_side" in entry for entry in data["items"]):
        items = _laid_by_cutting_sizes(items)
    tapes = {}
    for name, entry in _field(data, "tapes", dict, {}).items():
        with place(f"the tape {shorten(name)}"):
            tapes[name] = _parse_tape(entry, size)
    stock = _parse_stock(data, "stock", size)
    least_offcut = _field(data, "least_offcut", list, [])
    return Problem(
        items,
        None if stock else size(data, "width"),
        stock=stock,
        leftover_value=_field(data, "leftover_value", default=1),
        stages=data.get("stages"),
        first_cut=_field(data, "first_cut", str, "any"),
        kerf=size(data, "kerf"),
        trim=size(data, "trim"),
        tolerance=size(data, "tolerance"),
        cut_mode=_field(data, "cut_mode", str),
        unit=_field(data, "unit", str, ""),
        name=_field(data, "name", str, ""),
        material=_field(data, "material", str, ""),
        tapes=tapes,
        defects=_parse_defects(data, size),
        stack=_field(data, "stack", default=1),
        least_offcut=[size({"least_offcut": side}, "least_offcut") for side in least_offcut] or None,
        other_stock=_parse_stock(data, "other_stock", size),
    )


def _parse_stock(data: Any, key: str, size: Callable[[Any, str], Size]) -> list[Stock]:
    stock = []
    for number, entry in enumerate(_field(data, key, list, [])):
        with place(f"{key} {number}"):
            sheet = Stock(
                size(entry, "width"),
                size(entry, "length"),
                entry.get("quantity"),
                price=_field(entry, "price"),
                label=_field(entry, "label", str, ""),
                trim=None if entry.get("trim") is None else size(entry, "trim"),
                defects=_parse_defects(entry, size),
                offcut=_field(entry, "offcut", bool, False),
                material=_field(entry, "material", str, ""),
            )
            has_price = _field(entry, "has_price", bool, sheet.price != sheet.area)
        stock.append(sheet if has_price else replace(sheet, price=Estimate(sheet.price)))
    return stock


def _parse_defects(data: Any, size: Callable[[Any, str], Size]) -> list[Defect]:
    entries = _field(data, "defects", list, [])
    return [Defect(*(size(entry, name) for name in _DEFECT_FIELDS)) for entry in entries]


def _parse_item(entry: Any, size: Callable[[Any, str], Size]) -> Item:
    texts = {name: _field(entry, name, str, "") for name in ("label", *_ITEM_TEXTS)}
    finished = None
    if entry.get("finished") is not None:
        finished = [size({"finished": side}, "finished") for side in _field(entry, "finished", list)]
    return Item(
        size(entry, "width"),
        size(entry, "length"),
        _field(entry, "quantity"),
        rotatable=_field(entry, "rotatable", bool),
        finished=finished,
        edges=entry.get("edges"),
        side_by_side=entry.get("side_by_side"),
        **texts,
    )


def _laid_by_cutting_sizes(items: list[Item]) -> list[Item]:
    """Keep the sets of a file without `side_by_side` as its plans have them: their cutting sizes decided."""
    ways = {}
    for group in groups_of(items, Fraction(0)):
        parts = [items[index] for index in group.items]
        stored = differ_only_in_width((part.length, part.width) for part in parts)
        if stored != (group.axis == ACROSS):
            ways[parts[0].match] = stored
    return [replace(item, side_by_side=ways[item.match]) if item.match in ways else item for item in items]


def _parse_tape(entry: Any, size: Callable[[Any, str], Size]) -> Tape:
    if not isinstance(entry, dict):
        raise InputError(f"expected an object with 'thickness' and 'price', not {shorten(entry)}")
    return Tape(None if entry.get("thickness") is None else size(entry, "thickness"), entry.get("price"))


def plan_data(plan: Plan) -> dict[str, Any]:
    """Return a plan as plain data, which `parse_plan` reads."""
    return msgspec.to_builtins(_plan_fields(plan), enc_hook=native)


def _plan_fields(plan: Plan) -> dict[str, Any]:
    head = {"length": plain(plan.length), "cuts": plan.cuts, "gene": plan.gene}
    number = cache(plain)  # A plan has few different sizes.
    if not plan.sheets:
        return head | _pattern_data(plan.patterns[0], number)
    sheets = [
        {"stock": each.stock, "count": each.count, **_pattern_data(each, number)} for each in plan.sheets
    ]
    return {"material": plain(plan.material), **head, "sheets": sheets}


def _pattern_data(pattern: Pattern, number: Callable[[float], float]) -> dict[str, Any]:
    pieces = [
        _StoredPiece(item, number(x), number(y), bool(rotated)) for item, x, y, rotated in pattern.pieces
    ]
    steps = [
        _StoredStep(axis, number(at), number(start), number(stop), number(offset))
        for axis, at, start, stop, offset in pattern.steps
    ]
    return {"pieces": pieces, "steps": steps}


def _parse_names(data: Any) -> tuple[str, ...]:
    names = _field(data, "objectives", list, list(DEFAULT_NAMES))
    are_text = all(isinstance(name, str) for name in names)
    if not are_text or not 1 <= len(set(names)) == len(names) <= MOST_OBJECTIVES:
        raise InputError(f"'objectives' must be 1 to {MOST_OBJECTIVES} different names, not {shorten(names)}")
    return tuple(names)


def _parse_values(data: Any, names: tuple[str, ...]) -> Point:
    values = _field(data, "values", list)
    if len(values) != len(names) or not all(map(is_finite, values)):
        raise InputError(
            f"'values' must be {len(names)} numbers, one for each objective, not {shorten(values)}"
        )
    return tuple(map(float, values))


def parse_plan(data: Any, problem: Problem) -> Plan:
    require_whole("'cuts'", _field(data, "cuts"), 0, MAX_GRID_LENGTH)
    head = _number(data, "length"), data["cuts"], _field(data, "gene", str, "")
    if not problem.stock:
        return Plan(*head, *_parse_pattern(data, problem), problem=problem)
    sheets = []
    for number, entry in enumerate(_field(data, "sheets", list), 1):
        with place(f"pattern {number}"):
            require_whole("its 'stock'", _field(entry, "stock"), 0, len(problem.stock) - 1)
            require_whole("its 'count'", _field(entry, "count"), 1, problem.piece_count)
            sheets.append(Pattern(entry["stock"], entry["count"], *_parse_pattern(entry, problem)))
    if not sheets:
        raise InputError("it has no sheets")
    require_number("'material'", _field(data, "material"), 0, MAX_PRICE * problem.piece_count)
    return Plan(*head, (), (), sheets=tuple(sheets), material=float(data["material"]), problem=problem)


def _parse_pattern(data: Any, problem: Problem) -> tuple[tuple[Piece, ...], tuple[Step, ...]]:
    pieces = []
    steps = []
    for entry in _field(data, "pieces", list):
        require_whole("a piece's 'item'", _field(entry, "item"), 0, len(problem.items) - 1)
        pieces.append(
            Piece(entry["item"], _number(entry, "x"), _number(entry, "y"), _field(entry, "rotated", bool))
        )
    for entry in _field(data, "steps", list):
        require_choice("a step's 'axis'", _field(entry, "axis"), AXIS_NAMES)
        keys = ("at", "from", "to", "offset" if "offset" in entry else "at")
        steps.append(Step(entry["axis"], *(_number(entry, key) for key in keys)))
    return tuple(pieces), tuple(steps)


def _field(data: Any, key: str, kind: type = object, default: Any = None) -> Any:
    if not isinstance(data, dict):
        raise InputError(f"expected an object with {key!r}, not {shorten(data)}")
    value = data.get(key, default)
    if value is None:
        raise InputError(f"{key!r} is missing")
    if not isinstance(value, kind):
        raise InputError(f"{key!r} must be {_KINDS[kind]}, not {shorten(value)}")
    return value


def _number(data: Any, key: str) -> float:
    value = _field(data, key)
    require_number(repr(key), value, -MAX_GRID_LENGTH, MAX_GRID_LENGTH)
    return float(value)

"""`front.json`, the stored form of a front."""

import json
from fractions import Fraction
from typing import Any

from deap_strip.errors import InputError, place, require_choice, require_number, require_whole, shorten
from deap_strip.formats.files import PathLike, decode, read_bytes
from deap_strip.front import Front
from deap_strip.plan import AXIS_NAMES, Piece, Plan, Step
from deap_strip.problem import Item, Problem
from deap_strip.support.limits import MAX_FRONT_BYTES, MAX_GRID_LENGTH
from deap_strip.support.sizes import Size, plain

FORMAT = 1

_KINDS = {dict: "an object", list: "a list", str: "text", bool: "true or false"}


def format_front(front: Front) -> str:
    """Write the problem and the run on a line each, and each plan on a line of its own."""
    head = {"format": FORMAT, "problem": problem_data(front.problem), "run": front.run}
    lines = [f"{json.dumps(key)}:{_compact(value)}," for key, value in head.items()]
    plans = ",\n".join(_compact(_plan_data(plan)) for plan in front.plans)
    return "\n".join(["{", *lines, '"plans":[', plans, "]}", ""])


def read_front(path: PathLike) -> Front:
    """Read a `front.json`. This checks its form; `check_front` checks its plans."""
    with place(path):
        data = read_json(path, FORMAT)
        with place("problem"):
            problem = parse_problem(_field(data, "problem", dict))
        plans = []
        for number, entry in enumerate(_field(data, "plans", list), 1):
            with place(f"plan {number}"):
                plans.append(_parse_plan(entry, problem))
        if not plans:
            raise InputError("there are no plans")
        return Front(problem, tuple(plans), _field(data, "run", dict, {}))


def read_json(path: PathLike, newest: int) -> dict[str, Any]:
    """Read one of our JSON files, whose format number is at most `newest`."""
    text, _ = decode(read_bytes(path, MAX_FRONT_BYTES))
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the file is not valid JSON: {error}") from None
    require_whole("its format number", _field(data, "format"), 1, 10**6)
    if data["format"] > newest:
        raise InputError(f"the file has format {data['format']}, which needs a newer deap-strip")
    return data


def problem_data(problem: Problem) -> dict[str, Any]:
    """Return a problem as plain data. Every size but the tolerance is a whole multiple of 1 / `scale`."""
    return {
        "name": problem.name,
        "unit": problem.unit,
        "scale": problem.grid.scale,
        **{name: plain(getattr(problem, name)) for name in ("width", "kerf", "trim", "tolerance")},
        "cut_mode": problem.cut_mode,
        "items": [
            {
                "label": item.label,
                "width": plain(item.width),
                "length": plain(item.length),
                "quantity": item.quantity,
                "rotatable": item.rotatable,
            }
            for item in problem.items
        ],
    }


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
            label, rotatable = _field(entry, "label", str, ""), _field(entry, "rotatable", bool)
            sizes = size(entry, "width"), size(entry, "length")
            items.append(Item(*sizes, _field(entry, "quantity"), label=label, rotatable=rotatable))
    return Problem(
        items,
        size(data, "width"),
        kerf=size(data, "kerf"),
        trim=size(data, "trim"),
        tolerance=size(data, "tolerance"),
        cut_mode=_field(data, "cut_mode", str),
        unit=_field(data, "unit", str, ""),
        name=_field(data, "name", str, ""),
    )


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _plan_data(plan: Plan) -> dict[str, Any]:
    return {
        "length": plain(plan.length),
        "cuts": plan.cuts,
        "gene": plan.gene,
        "pieces": [
            {"item": item, "x": plain(x), "y": plain(y), "rotated": bit} for item, x, y, bit in plan.pieces
        ],
        "steps": [
            {"axis": axis, "at": plain(at), "from": plain(start), "to": plain(stop), "offset": plain(offset)}
            for axis, at, start, stop, offset in plan.steps
        ],
    }


def _parse_plan(data: Any, problem: Problem) -> Plan:
    pieces, steps = [], []
    for entry in _field(data, "pieces", list):
        require_whole("a piece's 'item'", _field(entry, "item"), 0, len(problem.items) - 1)
        pieces.append(
            Piece(entry["item"], _number(entry, "x"), _number(entry, "y"), _field(entry, "rotated", bool))
        )
    for entry in _field(data, "steps", list):
        require_choice("a step's 'axis'", _field(entry, "axis"), AXIS_NAMES)
        keys = ("at", "from", "to", "offset" if "offset" in entry else "at")
        steps.append(Step(entry["axis"], *(_number(entry, key) for key in keys)))
    require_whole("'cuts'", _field(data, "cuts"), 1, MAX_GRID_LENGTH)
    return Plan(
        _number(data, "length"), data["cuts"], _field(data, "gene", str, ""), tuple(pieces), tuple(steps)
    )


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

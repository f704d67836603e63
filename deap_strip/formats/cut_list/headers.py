"""What one header may mean, by its words."""

import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from deap_strip.formats.cut_list.vocabulary import DIGITS, UNKNOWN, concepts, fold
from deap_strip.formats.units import MILLIMETRES

SIDES = ("length", "width", "height", "depth")
DIMENSIONS = (*SIDES, "thickness")
HARMLESS = "harmless"

_AXES = {"x": "length", "y": "width", "z": "height", "1": "length", "2": "width", "3": "height"}
_LABELS = ("name", "part", "pieces", "description", "id", "number")
_NEUTRAL = {"filler", "part", "pieces", "size", "axis", "wanted", *MILLIMETRES}
_BRACKET = re.compile(r"[(\[（]")


class Stage(IntEnum):
    """What a size is the size of. The lowest is the one to cut."""

    CHOSEN = 0  # By the user.
    RAW = 1
    PLAIN = 2
    VAGUE = 3  # Its header has words that we do not know.
    FINISHED = 4
    OTHER = 5  # Of a sheet, or of a whole cabinet.


class Meaning(NamedTuple):
    """A possible role. Of two columns with one role, the lower rank fits better.

    A meaning is `sure` if the header alone proves it, so that a cell which disagrees is the cell's fault.
    """

    role: str
    rank: int = 0
    sure: bool = False


@lru_cache(maxsize=4096)
def meanings(header: str, language: str) -> tuple[Meaning, ...]:
    """Return the roles that a header may have, the likeliest first. The column's values decide among them.

    >>> [meaning.role for meaning in meanings("Unit length", "en")]
    ['length', 'unit']
    """
    main, remark = _main_and_remark(header, language)
    words = set(main)
    if "price" in words:
        return (Meaning("price", len(words & {"total", "per", HARMLESS}), sure=True),)
    if HARMLESS in words:
        # Face grain may lock a piece and edge grain does not, so only the values can tell.
        return () if words & {"grain", "rotate"} else (Meaning(HARMLESS, sure=True),)
    found = [*_dimension(header, main, remark), *_quantity(main), *_switch(words), *_material(words)]
    if "unit" in words:
        found.append(Meaning("unit"))
    if not found or words & {"pieces", "unit"}:
        found += _label(main)
    if not found and words & {"group", "total", "finished"} and not words & {UNKNOWN, "sets"}:
        return (Meaning(HARMLESS),)
    return tuple(found)


def unit_in(header: str, language: str) -> str:
    """Return the unit that a header names anywhere, if it names one."""
    units = {concept for part in _BRACKET.split(header) for concept in concepts(f"x {part}", language)}
    units &= MILLIMETRES.keys()
    return units.pop() if len(units) == 1 else ""


def order_in(header: str, language: str) -> list[str]:
    """Return the sizes that a header such as `Size (W x H)` lists, or none if it does not list them."""
    listed = [concept for concept in concepts(header, language) if concept in DIMENSIONS]
    return listed if len(set(listed)) == len(listed) > 1 else []


def _main_and_remark(header: str, language: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """A remark in brackets, as in `Rotate (no = locked)`, does not change the role."""
    main, *remarks = _BRACKET.split(header, maxsplit=1)
    words, remark = concepts(main, language), concepts("".join(remarks), language)
    if set(words) <= {"raw", "finished", "size", "filler"}:
        return words + remark, ()
    return words, remark


def _dimension(header: str, main: tuple[str, ...], remark: tuple[str, ...]) -> list[Meaning]:
    named = [word for word in main if word in DIMENSIONS]
    axes = [_AXES[word] for word in fold(header).split() if word in _AXES]
    others = set(main + remark) - _NEUTRAL - set(DIMENSIONS)
    if len(named) > 1 and (len(set(named)) > 1 or "axis" in main):
        role = "size"
    elif named:
        role = named[0]
    elif len(axes) == 1 and ("size" in main or others <= {"raw", "finished"}) and set(main) != {DIGITS}:
        role, others = axes[0], others - {DIGITS} | {"axis"}
    elif "size" in main:
        role = "size"
    else:
        return []
    if "total" in others and role != "thickness":
        return [Meaning(HARMLESS)]
    if role == "thickness":
        others -= {"material", "sheet", "stock", "board"}
    if others & {"stock", "sheet", "group", "material"} and "raw" not in others:
        stage = Stage.OTHER
    elif others & {"raw", "finished"}:
        stage = Stage.RAW if "raw" in others else Stage.FINISHED
    else:
        stage = Stage.VAGUE if others else Stage.PLAIN
    sure = not others & set(main) - {"raw", "finished"} and "axis" not in others and role != "size"
    return [Meaning(role, stage, sure)]


def _quantity(main: tuple[str, ...]) -> list[Meaning]:
    words = set(main)
    counted = "number" in words and (
        "wanted" in words or ("pieces" in words and main.index("number") < main.index("pieces"))
    )
    others = words - {"quantity", "number", "total", "raw", "unit", "per"} - _NEUTRAL
    if "quantity" in words or counted:
        return [Meaning("quantity", 2 * bool(others) + ("per" in words), sure=not others)]
    if "pieces" in words or (words <= {"unit", "wanted", "filler"} and words & {"unit", "wanted"}):
        return [] if words & {"number", "id", "name"} else [Meaning("quantity", 3 if others else 1)]
    return []


def _switch(words: set[str]) -> list[Meaning]:
    """The roles whose cells are yes or no. Under `grain`, a yes locks the piece."""
    negated = bool(words & {"not", "number", "skip"})  # "No" is also a number.
    sure = not words - {"rotate", "grain", "lock", "not", "number", "enabled", "skip", DIGITS} - _NEUTRAL
    if "rotate" in words:
        return [Meaning("grain" if negated != ("lock" in words) else "rotate", not sure, sure)]
    if words & {"grain", "lock"}:
        if "width" in words:
            return []
        return [Meaning("rotate" if negated else "grain", not sure, sure)]
    if "enabled" in words and sure:
        return [Meaning("skip" if negated else "enabled", sure=True)]
    return [Meaning("skip")] if "skip" in words and sure else []


def _material(words: set[str]) -> list[Meaning]:
    if "material" in words:
        if "description" in words or words & {"group", "quantity", "size"}:
            return [Meaning("material", 4)]
        return [Meaning("material", 0 if "name" in words else 3 if "type" in words else 1 + (len(words) > 1))]
    if words & {"sheet", "stock", "board"} and words <= {
        "sheet",
        "stock",
        "board",
        "type",
        "name",
        "id",
        "filler",
    }:
        return [Meaning("material", 5), *([Meaning("label", len(_LABELS))] if "type" not in words else [])]
    return [Meaning("colour")] if "colour" in words else []


def _label(main: tuple[str, ...]) -> list[Meaning]:
    words = set(main)
    ranks = [rank for rank, word in enumerate(_LABELS) if word in words]
    if not ranks or ("type" in words and "name" not in words):
        return []
    rank = max(ranks) if words & {"id", "number", "description"} else min(ranks)
    if "group" in words:
        return [Meaning("label", 2 * len(_LABELS))] if "name" in words else [Meaning(HARMLESS)]
    return [Meaning("label", rank + len(_LABELS) * bool(words - set(_LABELS) - _NEUTRAL))]

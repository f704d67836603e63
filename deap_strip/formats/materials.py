"""Telling materials apart. Two thicknesses of one board are two materials."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from deap_strip.errors import InputError, shorten
from deap_strip.formats.units import Measure, Notation, parse_measure

_NUMBER = r"\d+(?:[.,]\d+|(?:[ -]\d+)?/\d+)?|\d*[¼-¾⅐-⅞]"
_THICKNESS = rf"""(?:{_NUMBER}) ?(?:[^\W\d]{{2,6}}|["″])?"""
_THICKNESS_INSIDE = (
    re.compile(rf"(?:(?P<name>.*?)[ ,/-]+~? ?)??(?P<thickness>{_THICKNESS})"),
    re.compile(rf"(?P<thickness>{_THICKNESS}) (?P<name>.*)"),
)
_LONGEST_NAME = 200


class Material(NamedTuple):
    """A name and a thickness as they are written. `unit` is that of a bare thickness, if it is known.

    >>> str(Material("MDF", "18.0")), str(Material("WHT-18", "18"))
    ('MDF 18', 'WHT-18')
    """

    name: str = ""
    thickness: str = ""
    unit: str = ""

    def __str__(self) -> str:
        """The full name."""
        numbers = re.findall(_NUMBER, self.name)
        if len(numbers) == 1 and _same_thickness(Material("", numbers[0]), self):
            return self.name
        return " ".join(filter(None, [self.name, re.sub(r"(?<=\d)[.,]0+(?!\d)", "", self.thickness)]))

    def serves(self, wanted: "Material") -> bool:
        """Tell whether all that this material states is true of `wanted`."""
        return any(
            (not mine.name or name_key(mine.name) == name_key(other.name))
            and (not mine.thickness or _same_thickness(mine, other))
            for mine in (self, _split(self))
            for other in (wanted, _split(wanted))
        )

    def may_be(self, other: "Material") -> bool:
        """Tell whether nothing that both materials state differs."""
        first, second = _split(self), _split(other)
        return (not first.name or not second.name or name_key(first.name) == name_key(second.name)) and (
            not first.thickness or not second.thickness or _same_thickness(first, second)
        )


def unify(materials: Sequence[Material]) -> list[Material]:
    """Give all spellings of a material its first one. What a row leaves blank is the only one named."""
    named = _with_first_names(list(dict.fromkeys(materials)))
    thicknesses: defaultdict[str, dict[object, Material]] = defaultdict(dict)
    for material in named.values():
        if material.thickness:
            thicknesses[material.name].setdefault(_thickness_key(material), material)
    unified: dict[Material, Material] = {}
    by_full_name: dict[str, Material] = {}
    for old, material in named.items():
        known = thicknesses[material.name]
        key = next(iter(known)) if len(known) == 1 else _thickness_key(material)
        first = known.get(key, material)
        unified[old] = by_full_name.setdefault(str(first), first)
    return [unified[material] for material in materials]


def choose(materials: Sequence[Material], wanted: str | None) -> Material:
    """Return the only one of these distinct materials, or the one that `--material` means."""
    if wanted is None:
        if len(materials) == 1:
            return materials[0]
        raise InputError(
            f"the list has {len(materials)} materials or thicknesses, {listed(materials)}",
            option="material",
            advice=": pick one with --material, or cut them all with --each-material",
        )
    matches = [material for material in materials if name_key(str(material)) == name_key(wanted)]
    matches = matches or [material for material in materials if name_key(material.name) == name_key(wanted)]
    matches = matches or [material for material in materials if Material(wanted.strip()).serves(material)]
    if len(matches) == 1:
        return matches[0]
    found = "several materials that fit" if matches else "no material"
    advice = f": give --material one of {listed(materials)}"
    raise InputError(f"the list has {found} {shorten(wanted)}", option="material", advice=advice)


def listed(materials: Sequence[Material]) -> str:
    """Name distinct materials for a message, each with its thickness where the name alone is not enough."""
    counts = Counter(material.name for material in materials)
    return ", ".join(shorten(m.name if m.name and counts[m.name] == 1 else m) for m in materials[:20])


def _with_first_names(materials: Sequence[Material]) -> dict[Material, Material]:
    """Give each material the first spelling of its name, and the unit that other thicknesses have."""
    names: dict[str, str] = {}
    for material in materials:
        if material.name:
            names.setdefault(name_key(material.name), material.name)
    if len(names) == 1:
        names[""] = next(iter(names.values()))
    units = {size.unit for material in materials if (size := _measure(material))} - {""}
    unit = units.pop() if len(units) == 1 else ""
    return {
        old: Material(names.get(name_key(old.name), ""), old.thickness, old.unit or unit) for old in materials
    }


def name_key(text: str) -> str:
    """Return what all spellings of a name share. Case and spaces do not count."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".")


@lru_cache(maxsize=1024)
def _split(material: Material) -> Material:
    """Take the thickness out of a name such as `MDF 18` or `18 mm MDF`."""
    for pattern in () if material.thickness or len(material.name) > _LONGEST_NAME else _THICKNESS_INSIDE:
        if match := pattern.fullmatch(material.name):
            parts = Material(match["name"] or "", match["thickness"])
            if _measure(parts):
                return parts
    return material


@lru_cache(maxsize=1024)
def _measure(material: Material) -> Measure | None:
    try:  # No board is a thousand thick, so any mark is a decimal one.
        return parse_measure(material.thickness.replace(",", "."), "", Notation(stated="."), material.unit)
    except InputError:
        return None


def _thickness_key(material: Material) -> object:
    size = _measure(material)
    return name_key(material.thickness) if size is None else size.to("mm")


def _same_thickness(first: Material, second: Material) -> bool:
    one, other = _measure(first), _measure(second)
    if one and other and not (one.unit and other.unit):
        return one.value == other.value
    return _thickness_key(first) == _thickness_key(second)

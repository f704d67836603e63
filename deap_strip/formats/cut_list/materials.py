"""Choosing the rows of one material. Two thicknesses of one board are two materials."""

from collections import defaultdict
from collections.abc import Sequence

from deap_strip.errors import InputError, shorten


def choose_material(stock: Sequence[tuple[str, str]], wanted: str | None) -> tuple[str, list[str]]:
    """From each row's material and thickness, return the material to cut and each row's full material.

    A row that names none belongs to the only one that is named.
    """
    spellings: dict[str, str] = {}
    names = [spellings.setdefault(_key(name), name) for name, _ in stock]
    if len(named := set(names) - {""}) == 1:
        names = [*named] * len(names)
    thicknesses: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for name, (_, thickness) in zip(names, stock, strict=True):
        if thickness:
            thicknesses[name].setdefault(_key(thickness), thickness)
    materials = [
        f"{name} {thicknesses[name].get(_key(thickness), '')}".strip() if len(thicknesses[name]) > 1 else name
        for name, (_, thickness) in zip(names, stock, strict=True)
    ]
    choices = list(dict.fromkeys(materials))
    matches = [choice for choice in choices if wanted is None or _key(choice) == _key(wanted)]
    if len(matches) == 1:
        return matches[0], materials
    listed = ", ".join(map(shorten, choices[:20]))
    if wanted is None:
        raise InputError(
            f"the list has {len(choices)} materials or thicknesses, {listed}: pick one with --material"
        )
    if choices == [""]:
        raise InputError(f"the list names no materials, so --material {shorten(wanted)} picks nothing")
    raise InputError(f"the list has no material {shorten(wanted)}: give --material one of {listed}")


def _key(text: str) -> str:
    return "".join(text.casefold().split())

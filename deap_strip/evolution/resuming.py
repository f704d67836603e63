"""Going on from a stored front."""

from collections import Counter
from fractions import Fraction
from typing import Any

from deap_strip.errors import InputError, place
from deap_strip.model.front import Front
from deap_strip.model.problem import Item, Problem
from deap_strip.slicing.gene import Individual, check_gene, parse_gene
from deap_strip.support.sizes import show

_SETTINGS = {
    "width": "the width",
    "kerf": "the kerf",
    "trim": "the trim",
    "tolerance": "the tolerance",
    "cut_mode": "the cut mode",
    "stages": "the limit on stages",
    "first_cut": "the first cut",
    "leftover_value": "the leftover value",
}
_MOST_NAMED = 5

Shape = tuple[Fraction, Fraction, bool]


def stored_individuals(front: Front, problem: Problem) -> list[Individual]:
    """Return the genes of a front of this problem, whose rows may have another order and other labels."""
    if differences := _differences(front.problem, problem):
        more = f"; and {len(differences) - _MOST_NAMED} more" * (len(differences) > _MOST_NAMED)
        raise InputError(
            f"the front to start from is of another order: {'; '.join(differences[:_MOST_NAMED])}{more}"
        )
    numbers = dict(zip(_sorted_pieces(front.problem), _sorted_pieces(problem), strict=True))
    individuals = []
    for number, plan in enumerate(front.plans, 1):
        with place(f"plan {number} of the front to start from"):
            stored = parse_gene(plan.gene)
            check_gene(stored, problem.piece_count)
        individuals.append(_renumbered(stored, numbers))
    return individuals


def _renumbered(stored: Individual, numbers: dict[int, int]) -> Individual:
    individual = Individual([numbers.get(token, token) for token in stored], stored.rotations)
    for before, after in numbers.items():
        individual.rotations[after] = stored.rotations[before]
    if stored.stock:
        individual.stock = {numbers.get(piece, piece): size for piece, size in stored.stock.items()}
    return individual


def _differences(stored: Problem, problem: Problem) -> list[str]:
    there, here = _quantities(stored), _quantities(problem)
    found = [
        f"it has {there[shape]} of {_describe(shape)}, not {here[shape]}"
        for shape in {**there, **here}
        if there[shape] != here[shape]
    ]
    if _stock(stored) != _stock(problem):
        return [f"it is cut from {_stock(stored)}, not from {_stock(problem)}", *found]
    for name, words in _SETTINGS.items():
        if (before := getattr(stored, name)) != (now := getattr(problem, name)):
            found.append(f"{words} is {_show(before)} there and {_show(now)} here")
    return found


def _shape(item: Item) -> Shape:
    return item.length, item.width, item.rotatable


def _quantities(problem: Problem) -> Counter[Shape]:
    quantities: Counter[Shape] = Counter()
    for item in problem.items:
        quantities[_shape(item)] += item.quantity
    return quantities


def _sorted_pieces(problem: Problem) -> list[int]:
    shapes = [(*sizes, item.rotatable) for sizes, item in zip(problem.item_sizes, problem.items, strict=True)]
    return sorted(range(problem.piece_count), key=lambda piece: shapes[problem.piece_items[piece]])


def _describe(shape: Shape) -> str:
    length, width, rotatable = shape
    return f"{show(length)} × {show(width)}{'' if rotatable else ' with a grain'}"


def _stock(problem: Problem) -> str:
    rows = (f"{sheet.quantity or 'any number'} of {sheet} at {show(sheet.price)}" for sheet in problem.stock)
    return " and ".join(rows) or "a strip"


def _show(setting: Any) -> str:
    return show(setting) if isinstance(setting, Fraction | float) else str(setting or "none")

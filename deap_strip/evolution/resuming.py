"""Going on from a stored front."""

from collections import Counter, defaultdict
from fractions import Fraction
from typing import Any

from deap_strip.errors import InputError, place
from deap_strip.model.front import Front
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Item, Problem
from deap_strip.slicing.decoding import make_plan
from deap_strip.slicing.from_pieces import plan_from_pieces
from deap_strip.slicing.gene import Individual, check_gene, is_postfix, parse_gene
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


def require_same_order(stored: Problem, problem: Problem) -> None:
    """Raise InputError unless the two differ at most in their labels and in the sequence of their rows."""
    if differences := _differences(stored, problem):
        named = differences[:_MOST_NAMED]
        if len(differences) > _MOST_NAMED:
            named.append(f"and {len(differences) - _MOST_NAMED} more")
        raise InputError(f"the front to start from is of another order: {'; '.join(named)}", option="start")


def have_same_plans(one: Problem, other: Problem) -> bool:
    """Tell whether every plan and gene of one problem is also one of the other."""
    rows, others = ([(_shape(item), item.quantity) for item in each.items] for each in (one, other))
    return rows == others and not _differences(one, other)


def stored_plans(front: Front, problem: Problem) -> list[Plan]:
    """Return the plans of a front of this order, with the rows numbered as in `problem`."""
    require_same_order(front.problem, problem)
    if have_same_plans(front.problem, problem):
        return list(front.plans)
    numbers = dict(zip(_sorted_pieces(front.problem), _sorted_pieces(problem), strict=True))
    plans = []
    for number, plan in enumerate(front.plans, 1):
        with place(f"plan {number} of the front to start from"):
            if is_postfix(plan.gene):
                stored = parse_gene(plan.gene)
                check_gene(stored, problem.piece_count)
                plans.append(make_plan(problem, _renumbered(stored, numbers)))
            else:
                plans.append(_relabelled(plan, front.problem, problem))
    return plans


def _relabelled(plan: Plan, stored: Problem, problem: Problem) -> Plan:
    """Give each piece an item of the same shape from `problem`."""
    unplaced: defaultdict[Shape, list[int]] = defaultdict(list)
    for number, item in enumerate(problem.items):
        unplaced[_shape(item)] += [number] * item.quantity
    sheets = [
        (
            pattern.stock,
            [each._replace(item=unplaced[_shape(stored.items[each.item])].pop()) for each in pattern.pieces],
        )
        for pattern in plan.patterns
        for _ in range(pattern.count)
    ]
    return plan_from_pieces(problem, sheets if problem.stock else sheets[0][1])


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

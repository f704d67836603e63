"""Edge tape, and how much of it an order takes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from deap_strip.errors import InputError, require_number
from deap_strip.model.item import Item
from deap_strip.support.limits import MAX_PRICE
from deap_strip.support.sizes import Size, exact

if TYPE_CHECKING:
    from deap_strip.model.problem import Problem

# For an order's unit: what tape is sold by, and how many of the unit make one of that.
_SOLD_BY = {
    "mm": ("m", Fraction(1000)),
    "cm": ("m", Fraction(100)),
    "m": ("m", Fraction(1)),
    "in": ("ft", Fraction(12)),
    "ft": ("ft", Fraction(1)),
    "yd": ("ft", Fraction(1, 3)),
}


@dataclass(frozen=True, init=False)
class Tape:
    """Edge tape. `thickness` is in the order's unit, and `price` is for a metre, or with inches a foot.

    Either is None where it is not known.
    """

    thickness: Fraction | None
    price: float | None

    def __init__(self, thickness: Size | None = None, price: Size | None = None) -> None:
        if thickness is not None:
            thickness = exact(thickness, "the tape's thickness")
        if price is not None:
            if not isinstance(price, int | float):
                price = float(exact(price, "the tape's price"))
            require_number("the tape's price", price, 0, MAX_PRICE)
            price = float(price)
        vars(self).update(thickness=thickness, price=price)


class TapeTotal(NamedTuple):
    """What an order takes of one tape. `length` is in `unit`, which is "m" or "ft"."""

    name: str
    tape: Tape
    edges: int
    length: float
    unit: str

    @property
    def cost(self) -> float | None:
        return None if self.tape.price is None else self.length * self.tape.price


def tape_totals(*problems: "Problem") -> list[TapeTotal]:
    """Total each tape over the materials of a job, without overhang. Sizes with no unit count as mm.

    >>> from deap_strip import Problem
    >>> doors = Item(396, 716, 2, finished=(720, 400), edges=["oak", "oak", "oak", None])
    >>> (total,) = tape_totals(Problem([doors], 1220, tapes={"oak": Tape(2, price=0.5)}))
    >>> total.edges, total.length, total.unit, total.cost
    (6, 3.68, 'm', 1.84)
    """
    edges: defaultdict[tuple[str, Tape, str], int] = defaultdict(int)
    lengths: defaultdict[tuple[str, Tape, str], Fraction] = defaultdict(Fraction)
    for problem in problems:
        unit, per_unit = _SOLD_BY.get(problem.unit, _SOLD_BY["mm"])
        for item in problem.items:
            for name, length in zip(item.edges, item.edge_lengths, strict=True):
                if name:
                    key = name, problem.tapes[name], unit
                    edges[key] += item.quantity
                    lengths[key] += item.quantity * length / per_unit
    return [
        TapeTotal(name, tape, count, float(lengths[name, tape, unit]), unit)
        for (name, tape, unit), count in edges.items()
    ]


def tape_names(items: Iterable[Item]) -> list[str]:
    """Return the tapes that these items name, in the order of their first use."""
    return list(dict.fromkeys(name for item in items for name in item.edges if name))


def checked_tapes(tapes: Mapping[str, Tape] | None, items: Sequence[Item]) -> dict[str, Tape]:
    """Return `tapes`, with a blank Tape for each further one that the items name."""
    given = {} if tapes is None else tapes
    if not isinstance(given, Mapping) or not all(
        isinstance(name, str) and isinstance(tape, Tape) for name, tape in given.items()
    ):
        raise InputError("the tapes must map names to Tape objects, such as {'oak': Tape(2, price=0.8)}")
    return dict.fromkeys(tape_names(items), Tape()) | dict(given)

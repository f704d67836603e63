"""What the strong operators return."""

from collections.abc import Sequence
from typing import NamedTuple

from deap_strip.slicing.gene import Individual


class Step(NamedTuple):
    """One call of a slot, and the objectives of what it returned."""

    slot: str
    seconds: float
    points: tuple[tuple[float, int], ...] = ()


class Found(tuple[Individual, ...]):
    """A tuple of individuals, as DEAP expects, which also tells how they were found."""

    moves = 0
    steps: Sequence[Step] = ()

"""What the strong operators return."""

from collections.abc import Sequence
from typing import NamedTuple

from deap_strip.gene import Individual


class Step(NamedTuple):
    """One call of a slot, and the objectives that the gene had after it."""

    slot: str
    seconds: float
    point: tuple[float, int] | None


class Found(tuple[Individual, ...]):
    """A tuple of individuals, as DEAP expects, which also tells how they were found."""

    moves = 0
    steps: Sequence[Step] = ()

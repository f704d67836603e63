"""What a reader found in a file."""

from dataclasses import dataclass, field
from fractions import Fraction

from deap_strip.problem import Item


@dataclass(frozen=True)
class Order:
    """Items with their places in the file, and notes that say how the file was understood."""

    items: list[Item]
    places: list[str]
    width: Fraction | None = None
    unit: str = ""
    notes: list[str] = field(default_factory=list)

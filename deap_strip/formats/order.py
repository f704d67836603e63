"""What a reader is asked for, and what it found in a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from deap_strip.errors import require_choice
from deap_strip.formats.materials import Material
from deap_strip.formats.units import MILLIMETRES, Measure, Patch
from deap_strip.model.item import Item

DECIMAL_MARKS = {"point": ".", "comma": ","}

ColumnChoices = str | Mapping[str, str | list[str] | tuple[str, ...]]


class Source(NamedTuple):
    """A file's content. Its name is only shown, never opened."""

    name: str
    data: bytes


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The user's word on how to read a file. The fields are keywords of `read_problem`."""

    instance: int | None = None
    material: str | None = None
    each_material: bool = False
    sheet: str | None = None
    columns: ColumnChoices | None = None
    unit: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    rotation: bool = True

    def __post_init__(self) -> None:
        if self.unit is not None:
            require_choice("the unit", self.unit, tuple(MILLIMETRES))
        if self.decimal is not None:
            require_choice("the decimal mark", self.decimal, tuple(DECIMAL_MARKS))

    @property
    def decimal_mark(self) -> str:
        return DECIMAL_MARKS.get(self.decimal or "", "")


class Line(NamedTuple):
    """An item with its place in the file."""

    item: Item
    place: str
    material: Material = Material()
    row: int | None = None


class StockLine(NamedTuple):
    """A size of sheet as a file or a flag gives it, before the order's unit is known."""

    length: Measure
    width: Measure
    quantity: int | None = None
    price: float | None = None
    label: str = ""
    material: Material = Material()
    place: str = ""
    row: int | None = None
    trim: Measure | None = None
    defects: tuple[Patch, ...] = ()
    offcut: bool = False


@dataclass(frozen=True)
class Order:
    """Lines in one unit, and notes that say how the file was understood."""

    lines: list[Line]
    width: Fraction | None = None
    unit: str = ""
    notes: list[str] = field(default_factory=list)

"""An order: its pieces, its strip, and the integer grid on which it is solved."""

import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from deap_strip.errors import InputError, require_choice, require_whole, shorten
from deap_strip.support.arrays import Bits, Ints
from deap_strip.support.choices import CUT_MODES
from deap_strip.support.limits import MAX_GRID_LENGTH, MAX_PIECES
from deap_strip.support.sizes import Size, exact, show

# The two axes, as indices: x runs along the strip and y across it.
ALONG, ACROSS = 0, 1
# A piece's entry in `Grid.turns` is the rotation bit that it must have, or this.
EITHER_WAY = 2


@dataclass(frozen=True, init=False)
class Item:
    """A line of an order: `quantity` pieces, `width` across the strip and `length` along it."""

    width: Fraction
    length: Fraction
    quantity: int
    label: str
    rotatable: bool

    def __init__(
        self, width: Size, length: Size, quantity: int = 1, *, label: str = "", rotatable: bool = True
    ) -> None:
        sizes = {"width": exact(width, "the width"), "length": exact(length, "the length")}
        for name, size in sizes.items():
            if not size:
                raise InputError(f"the {name} is 0, but must be above 0")
        if isinstance(quantity, numbers.Integral) and not isinstance(quantity, bool):
            quantity = int(quantity)
        require_whole("the quantity", quantity, 1, MAX_PIECES)
        vars(self).update(sizes, quantity=quantity, label=str(label), rotatable=bool(rotatable))


class MisfitError(InputError):
    """An item fits the strip in no way that it may lie. Readers add its place in the file."""

    item: int


class Grid(NamedTuple):
    """A problem in whole steps, `scale` to the user's unit.

    Every piece and the usable width have grown by one kerf, which reduces it to the plain problem.
    """

    sizes: Ints  # A row for each piece: length, width.
    turns: Bits
    width: int
    tolerance: int
    kerf: int
    trim: int
    scale: int
    guillotine: bool

    def user_length(self, grown: int) -> float:
        """Convert the length of a pattern to the user's unit."""
        return (grown - self.kerf) / self.scale

    def mean_area(self) -> float:
        return float(np.mean(self.sizes[:, ALONG].astype(float) * self.sizes[:, ACROSS]))

    def lying_sizes(self) -> Ints:
        """Return the pieces' sizes, each turned to be as short along the strip as it may be."""
        free = self.turns == EITHER_WAY
        turned = np.where(free, self.sizes[:, ALONG] > self.sizes[:, ACROSS], self.turns)
        return np.where(turned[:, None], self.sizes[:, ::-1], self.sizes)


@dataclass(frozen=True, init=False)
class Problem:
    """Pieces to cut from a strip that is `width` across and endless along.

    `kerf` is the blade's width, `trim` a margin lost on both long edges, and `tolerance` the
    difference up to which two edges count as equal. `unit` and `name` only label the outputs.

    >>> problem = Problem([Item(4, 3, 2), Item(2, 6, rotatable=False)], 10)
    >>> problem.piece_count, problem.length_bound, problem.cuts_bound
    (3, 6.0, 3)
    """

    items: tuple[Item, ...]
    width: Fraction
    kerf: Fraction
    trim: Fraction
    tolerance: Fraction
    cut_mode: str
    unit: str
    name: str

    def __init__(
        self,
        items: Iterable[Item],
        width: Size,
        *,
        kerf: Size = 0,
        trim: Size = 0,
        tolerance: Size | None = None,
        cut_mode: str = "guillotine",
        unit: str = "",
        name: str = "",
    ) -> None:
        require_choice("the cut mode", cut_mode, CUT_MODES)
        vars(self).update(
            items=tuple(items),
            width=exact(width, "the strip's width"),
            kerf=exact(kerf, "the kerf"),
            trim=exact(trim, "the trim"),
            cut_mode=cut_mode,
            unit=unit,
            name=name,
        )
        self._check_order()
        vars(self)["tolerance"] = self._settle_tolerance(tolerance)
        vars(self)["_grid"] = self._build_grid()

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {self.piece_count} pieces, width {show(self.width)}>"

    def replace(self, **changes: Any) -> "Problem":
        """Return this problem with some of the constructor's arguments changed."""
        return Problem(**{field: getattr(self, field) for field in self.__dataclass_fields__} | changes)

    @property
    def grid(self) -> Grid:
        """The problem as the compiled code sees it. Not part of the stable interface."""
        return vars(self)["_grid"]

    @cached_property
    def piece_count(self) -> int:
        return sum(item.quantity for item in self.items)

    @cached_property
    def piece_items(self) -> list[int]:
        """For each piece number, the index of its item."""
        return [index for index, item in enumerate(self.items) for _ in range(item.quantity)]

    @cached_property
    def area(self) -> float:
        """The area of all pieces."""
        return math.fsum(float(item.width) * float(item.length) * item.quantity for item in self.items)

    @cached_property
    def length_bound(self) -> float:
        """No plan is shorter than this."""
        grid = self.grid
        # Every sum of sides is a multiple of their common divisor.
        step = int(np.gcd.reduce(grid.sizes, axis=None))
        room = (grid.width + grid.tolerance) // step * step
        area = sum(length * width for length, width in grid.sizes.tolist())
        lying = grid.lying_sizes()
        narrowest = np.where(grid.turns == EITHER_WAY, lying[:, ALONG], lying[:, ACROSS])
        single_file = lying[2 * narrowest > room, ALONG].sum()
        by_area = -(-area // (room * step)) * step
        return grid.user_length(max(by_area, int(lying[:, ALONG].max()), int(single_file)))

    @property
    def cuts_bound(self) -> int:
        """No plan has fewer cuts than this."""
        margins = 2 if self.trim else 0
        if self.grid.guillotine:
            return self.piece_count + margins
        # Each piece has its own far corner, where a cut across meets a cut along or the strip's side.
        return math.isqrt(4 * self.piece_count - 1) + margins

    def _check_order(self) -> None:
        if not self.items:
            raise InputError("the order has no pieces")
        if not all(isinstance(item, Item) for item in self.items):
            raise InputError("the items must be Item objects, such as Item(width=4, length=3)")
        if self.piece_count > MAX_PIECES:
            raise InputError(f"the order has {self.piece_count:,} pieces, above the limit of {MAX_PIECES:,}")
        if self.width <= 2 * self.trim:
            trim = f" after a trim of {show(self.trim)} on both edges" if self.trim else ""
            raise InputError(f"the strip's width of {show(self.width)} leaves no room{trim}")

    def _settle_tolerance(self, given: Size | None) -> Fraction:
        sides = [side for item in self.items for side in (item.width, item.length)]
        smallest = min([*sides, self.trim] if self.trim else sides)
        if given is None:
            whole = all(size.denominator == 1 for size in (*sides, self.width, self.kerf, self.trim))
            default = Fraction(math.floor(self.width * 10**6), 10**12)
            return Fraction(0) if whole or 2 * default >= smallest else default
        tolerance = exact(given, "the tolerance")
        if 2 * tolerance >= smallest:
            raise InputError(
                f"the tolerance of {show(tolerance)} must be under half the smallest size, {show(smallest)}"
            )
        return tolerance

    def _build_grid(self) -> Grid:
        sides = [side for item in self.items for side in (item.length, item.width)]
        scale = 1
        for denominator in {size.denominator for size in (*sides, self.width, self.kerf, self.trim)}:
            scale = min(math.lcm(scale, denominator), MAX_GRID_LENGTH)
        kerf = int(self.kerf * scale)
        steps = [side.numerator * (scale // side.denominator) + kerf for side in sides]
        quantities = [item.quantity for item in self.items]
        longest = sum(max(steps[2 * index : 2 * index + 2]) * count for index, count in enumerate(quantities))
        if max(scale, longest + int(self.width * scale)) >= MAX_GRID_LENGTH:
            raise InputError("the sizes have too many digits for an order this long: round them")

        width = int((self.width - 2 * self.trim) * scale) + kerf
        # Sizes differ by whole steps, so the rest of the tolerance changes nothing.
        tolerance = int(self.tolerance * scale)
        sizes = np.array(steps, np.int64).reshape(-1, 2)
        fits = sizes[:, ACROSS] <= width + tolerance
        fits_turned = (sizes[:, ALONG] <= width + tolerance) & [item.rotatable for item in self.items]
        if not (fits | fits_turned).all():
            raise self._misfit(int(np.argmin(fits | fits_turned)))
        turns = np.where(fits & fits_turned, EITHER_WAY, fits_turned).astype(np.uint8)
        return Grid(
            sizes=np.repeat(sizes, quantities, axis=0),
            turns=np.repeat(turns, quantities),
            width=width,
            tolerance=tolerance,
            kerf=kerf,
            trim=int(self.trim * scale),
            scale=scale,
            guillotine=self.cut_mode == "guillotine",
        )

    def _misfit(self, index: int) -> MisfitError:
        item, usable = self.items[index], self.width - 2 * self.trim
        name = shorten(item.label) if item.label else f"piece {index + 1}"
        strip = show(self.width) + (f" ({show(usable)} after the trim)" if self.trim else "")
        way_out = "let it rotate, or use" if item.length <= usable else "split it, or use"
        error = MisfitError(
            f"{name} ({show(item.width)} wide, {show(item.length)} long) does not fit a strip of width "
            f"{strip}{' either way round' if item.rotatable else ''}: {way_out} a wider strip"
        )
        error.item = index
        return error

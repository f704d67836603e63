"""An order: its pieces, and the strip or the sheets that they are cut from."""

import math
import pickle
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from deap_strip.errors import InputError, StockError, require_choice, require_number, require_whole, shorten
from deap_strip.model import bounds
from deap_strip.model.grid import ACROSS as ACROSS
from deap_strip.model.grid import ALONG as ALONG
from deap_strip.model.grid import (
    ANY_AXIS,
    ANY_STAGES,
    EITHER_WAY,
    Grid,
    Sheets,
    ways_to_fit,
    with_spare_sheets,
)
from deap_strip.model.item import Item
from deap_strip.model.stock import Stock
from deap_strip.model.tape import Tape, checked_tapes
from deap_strip.support.choices import CUT_MODES, FIRST_CUTS
from deap_strip.support.limits import MAX_GRID_LENGTH, MAX_PIECES, MAX_STAGES, MAX_STOCK_SIZES
from deap_strip.support.sizes import Size, exact, show


class MisfitError(InputError):
    """An item fits the material in no way that it may lie. Readers add its place in the file."""

    item: int


@dataclass(frozen=True, init=False)
class Problem:
    """Pieces to cut from a strip that is `width` across and endless along, or from a `stock` of sheets.

    `kerf` is the blade's width, `trim` a margin lost on every edge but a strip's ends, and `tolerance` the
    difference up to which two edges count as equal. `stages` limits the runs of parallel cuts, of which
    the first goes as `first_cut` says. `leftover_value` is the share of its price that the unused end of
    the last sheet is worth. `tapes` describes the tapes that the items' edges name. It, `unit` and `name`
    are only for the outputs.

    >>> problem = Problem([Item(4, 3, 2), Item(2, 6, rotatable=False)], 10)
    >>> problem.piece_count, problem.length_bound, problem.cuts_bound
    (3, 6.0, 3)
    """

    items: tuple[Item, ...]
    width: Fraction  # On sheets, that of the widest.
    kerf: Fraction
    trim: Fraction
    tolerance: Fraction
    cut_mode: str
    unit: str
    name: str
    stock: tuple[Stock, ...]
    leftover_value: float
    stages: int | None
    first_cut: str
    tapes: dict[str, Tape] = field(hash=False)

    def __init__(
        self,
        items: Iterable[Item],
        width: Size | None = None,
        *,
        stock: Stock | Iterable[Stock] = (),
        leftover_value: float = 1,
        stages: int | None = None,
        first_cut: str = "any",
        kerf: Size = 0,
        trim: Size = 0,
        tolerance: Size | None = None,
        cut_mode: str = "guillotine",
        unit: str = "",
        name: str = "",
        tapes: Mapping[str, Tape] | None = None,
    ) -> None:
        require_choice("the cut mode", cut_mode, CUT_MODES)
        require_choice("the first cut", first_cut, FIRST_CUTS)
        require_number("the leftover value", leftover_value, 0, 1)
        if stages is not None:
            require_whole("the number of stages", stages, 1, MAX_STAGES)
        sheets = _checked_stock(stock, width)
        vars(self).update(
            items=tuple(items),
            width=max(sheet.width for sheet in sheets)
            if width is None
            else exact(width, "the strip's width"),
            kerf=exact(kerf, "the kerf"),
            trim=exact(trim, "the trim"),
            cut_mode=cut_mode,
            unit=unit,
            name=name,
            stock=sheets,
            leftover_value=float(leftover_value),
            stages=stages and int(stages),
            first_cut=first_cut,
        )
        self._check_order()
        self._check_saw()
        vars(self)["tapes"] = checked_tapes(tapes, self.items)
        vars(self)["tolerance"] = self._settle_tolerance(tolerance)
        vars(self)["_grid"] = self._build_grid()
        if sheets and (missing := bounds.proved_shortage(self.grid)):
            lacking = self.describe_area(missing)
            raise StockError(f"the stock runs out, and that is proved: the order needs at least {lacking}")

    def __repr__(self) -> str:
        sheets = ", ".join(map(str, self.stock[:3])) + ", ..." * (len(self.stock) > 3)
        material = f"sheets {sheets}" if self.stock else f"width {show(self.width)}"
        return f"<Problem {self.name!r}: {self.piece_count} pieces, {material}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Travel as bytes that are made once, and that a worker reads once, though each task brings them."""
        if "_pickled" not in vars(self):
            state = {name: vars(self)[name] for name in (*self.__dataclass_fields__, "_grid")}
            vars(self)["_pickled"] = pickle.dumps((type(self), state))
        return _unpickled, (vars(self)["_pickled"],)

    def replace(self, **changes: Any) -> "Problem":
        """Return this problem with some of the constructor's arguments changed."""
        arguments = {name: getattr(self, name) for name in self.__dataclass_fields__}
        if changes.get("width") is not None:
            del arguments["stock"]
        elif changes.get("stock", self.stock):
            del arguments["width"]
        return Problem(**arguments | changes)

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
    def item_sizes(self) -> list[list[int]]:
        """For each item, its length and width on the grid. Not part of the stable interface."""
        return self.grid.sizes[np.cumsum([item.quantity for item in self.items]) - 1].tolist()

    @cached_property
    def area(self) -> float:
        """The area of all pieces."""
        return math.fsum(float(item.width) * float(item.length) * item.quantity for item in self.items)

    @cached_property
    def length_bound(self) -> float:
        """No plan is shorter than this."""
        if not self.stock:
            return self.grid.user_length(bounds.strip_length_bound(self.grid))
        if len(self.stock) == 1:
            return bounds.one_size_bounds(self.grid, self.sheets_bound)[0]
        return self.area / float(self.width + self.tolerance)

    @cached_property
    def material_bound(self) -> float:
        """No plan takes less material than this. On a strip, material is length."""
        if not self.stock:
            return self.length_bound
        if len(self.stock) == 1:
            return bounds.one_size_bounds(self.grid, self.sheets_bound)[1]
        return bounds.mixed_material_bound(self.grid)

    @cached_property
    def sheets_bound(self) -> int:
        """No plan takes fewer sheets than this. A strip counts as one."""
        return bounds.sheets_bound(self.grid) if self.stock else 1

    @cached_property
    def cuts_bound(self) -> int:
        """No plan has fewer cuts than this."""
        return bounds.cuts_bound(self.grid, self.sheets_bound)

    @cached_property
    def material_ceiling(self) -> float:
        """A gene evaluates above this exactly if the stock runs out."""
        return self.grid.material_ceiling()

    def describe_area(self, missing: float) -> str:
        """Say how much a missing area of the grid is, in the largest sheets that can run out."""
        limited = [sheet for sheet in self.stock if sheet.quantity]
        sheet = max(limited, key=lambda sheet: sheet.width * sheet.length)
        room = self.grid.sheets.sizes[self.stock.index(sheet)].prod(dtype=float)
        count = math.ceil(missing / room * (1 - 1e-6))
        return f"{count:,} more {'sheet' if count == 1 else 'sheets'} of {sheet}"

    def _check_order(self) -> None:
        if not self.items:
            raise InputError("the order has no pieces")
        if not all(isinstance(item, Item) for item in self.items):
            raise InputError("the items must be Item objects, such as Item(width=4, length=3)")
        if self.piece_count > MAX_PIECES:
            raise InputError(f"the order has {self.piece_count:,} pieces, above the limit of {MAX_PIECES:,}")
        trim = f" after a trim of {show(self.trim)} on both edges" if self.trim else ""
        for sheet in self.stock:
            if min(sheet.width, sheet.length) <= 2 * self.trim:
                raise InputError(f"the sheet of {sheet} leaves no room{trim}")
        if self.width <= 2 * self.trim:
            raise InputError(f"the strip's width of {show(self.width)} leaves no room{trim}")

    def _check_saw(self) -> None:
        if self.stages and self.cut_mode != "guillotine":
            raise InputError("only guillotine cuts have stages: drop the stages, or cut in guillotine mode")
        if self.stages == 1 and self.first_cut == "along" and not self.stock:
            raise InputError("one stage of cuts along a strip never parts its length: allow two stages")

    def _all_sizes(self) -> list[Fraction]:
        rectangles: list[Item | Stock] = [*self.items, *self.stock]
        sides = [side for each in rectangles for side in (each.length, each.width)]
        return [*sides, self.width, self.kerf, self.trim]

    def _settle_tolerance(self, given: Size | None) -> Fraction:
        sides = [side for item in self.items for side in (item.width, item.length)]
        smallest = min([*sides, self.trim] if self.trim else sides)
        if given is None:
            whole = all(size.denominator == 1 for size in self._all_sizes())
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
        for denominator in {size.denominator for size in self._all_sizes()}:
            scale = min(math.lcm(scale, denominator), MAX_GRID_LENGTH)
        kerf = int(self.kerf * scale)
        steps = [side.numerator * (scale // side.denominator) + kerf for side in sides]
        quantities = [item.quantity for item in self.items]
        longest = sum(max(steps[2 * index : 2 * index + 2]) * count for index, count in enumerate(quantities))
        largest = max([self.width, *(sheet.length for sheet in self.stock)])
        if max(scale, longest + int(largest * scale)) >= MAX_GRID_LENGTH:
            raise InputError("the sizes have too many digits for an order this long: round them")

        width = int((self.width - 2 * self.trim) * scale) + kerf
        # Sizes differ by whole steps, so the rest of the tolerance changes nothing.
        tolerance = int(self.tolerance * scale)
        sizes = np.array(steps, np.int64).reshape(-1, 2)
        sheets = self._sheets_on_grid(scale)
        rooms = sheets.sizes if self.stock else np.array([[MAX_GRID_LENGTH, width]])
        fits, fits_turned = ways_to_fit(sizes, rooms + tolerance).T.astype(bool)
        fits_turned &= [item.rotatable for item in self.items]
        if not (fits | fits_turned).all():
            raise self._misfit(int(np.argmin(fits | fits_turned)))
        turns = np.where(fits & fits_turned, EITHER_WAY, fits_turned).astype(np.uint8)
        first_axis = {"across": ALONG, "along": ACROSS}.get(self.first_cut, ANY_AXIS)
        return Grid(
            sizes=np.repeat(sizes, quantities, axis=0),
            turns=np.repeat(turns, quantities),
            width=width,
            tolerance=tolerance,
            kerf=kerf,
            trim=int(self.trim * scale),
            scale=scale,
            guillotine=self.cut_mode == "guillotine",
            stages=self.stages or ANY_STAGES,
            first_axis=first_axis if self.stages else ANY_AXIS,
            sheets=sheets,
        )

    def _sheets_on_grid(self, scale: int) -> Sheets:
        stock, count = self.stock, self.piece_count
        whole = np.array([(int(s.length * scale), int(s.width * scale)) for s in stock], np.int64).reshape(
            -1, 2
        )
        sheets = Sheets(
            sizes=whole + int((self.kerf - 2 * self.trim) * scale),
            quantities=np.array([min(sheet.quantity or count, count) for sheet in stock], np.int64),
            prices=np.array([sheet.price for sheet in stock], float),
            lengths=whole[:, ALONG],
            real=len(stock),
            leftover_value=self.leftover_value,
        )
        return with_spare_sheets(sheets, count)

    def _misfit(self, index: int) -> MisfitError:
        item = self.items[index]
        name = shorten(item.label) if item.label else f"piece {index + 1}"
        turning = " either way round" if item.rotatable else ""
        if self.stock:
            largest = max(self.stock, key=lambda sheet: sheet.width * sheet.length)
            trim = f", less a trim of {show(self.trim)} on each edge" if self.trim else ""
            fault, larger = f"fits no sheet{turning}. The largest is {largest}{trim}", "a larger sheet"
        else:
            trim = f" ({show(self.width - 2 * self.trim)} after the trim)" if self.trim else ""
            fault, larger = (
                f"does not fit a strip of width {show(self.width)}{trim}{turning}",
                "a wider strip",
            )
        rooms = [(sheet.length, sheet.width) for sheet in self.stock] or [
            (Fraction(MAX_GRID_LENGTH), self.width)
        ]
        margin = 2 * self.trim
        fits_turned = any(item.width + margin <= a and item.length + margin <= b for a, b in rooms)
        error = MisfitError(
            f"{name} ({show(item.width)} wide, {show(item.length)} long) {fault}: "
            f"{'let it rotate' if fits_turned else 'split it'}, or use {larger}"
        )
        error.item = index
        return error


@lru_cache(maxsize=4)
def _unpickled(pickled: bytes) -> Problem:
    kind, state = pickle.loads(pickled)
    problem = object.__new__(kind)
    vars(problem).update(state)
    return problem


def _checked_stock(stock: Stock | Iterable[Stock], width: Size | None) -> tuple[Stock, ...]:
    sheets = tuple(stock) if isinstance(stock, Iterable) else (stock,)
    if not all(isinstance(sheet, Stock) for sheet in sheets):
        raise InputError("the stock must be Stock objects, such as Stock(width=1220, length=2440)")
    if bool(sheets) == (width is not None):
        raise InputError("give either a strip's width or a stock of sheets")
    if len(sheets) > MAX_STOCK_SIZES:
        raise InputError(f"the stock has {len(sheets):,} rows, above the limit of {MAX_STOCK_SIZES}")
    return sheets

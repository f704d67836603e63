"""The sheets that an order may be cut from."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction

from deap_strip.errors import InputError, require_number, require_whole
from deap_strip.model.defects import Defect, checked_defects
from deap_strip.support.limits import MAX_PRICE, MAX_STOCK_QUANTITY
from deap_strip.support.sizes import Size, exact, positive, show

# Of a new sheet's price for the same area. At the full share nothing would favour using an offcut, and at 0
# nothing would stop a search from spoiling a large one for one small piece.
OFFCUT_WORTH = 0.5


class Estimate(float):
    """A price that nobody gave. It steers the search, and is shown in no list of costs."""


@dataclass(frozen=True, init=False)
class Stock:
    """`quantity` sheets of one size, or any number for None. With `defects` it is one sheet.

    Sheets are never turned, so their grain runs along `length`. `trim` takes the place of the problem's.
    `price` is for one sheet, and by default its area. `has_price` tells whether it was given.
    An `offcut` is the user's own, and is never listed as one to buy. `material` only labels the outputs.

    >>> print(Stock(1220, 2440, 5, price=38.5, label="birch"))
    2440 × 1220
    """

    width: Fraction
    length: Fraction
    quantity: int | None
    price: float
    label: str
    trim: Fraction | None
    defects: tuple[Defect, ...]
    offcut: bool = field(compare=False)
    material: str = field(compare=False)

    def __init__(
        self,
        width: Size,
        length: Size,
        quantity: int | None = None,
        *,
        price: Size | None = None,
        label: str = "",
        trim: Size | None = None,
        defects: Defect | Iterable[Defect] = (),
        offcut: bool = False,
        material: str = "",
    ) -> None:
        vars(self).update(
            width=positive(width, "the sheet's width"),
            length=positive(length, "the sheet's length"),
            trim=None if trim is None else exact(trim, "the sheet's trim"),
            label=str(label),
            offcut=bool(offcut),
            material=str(material),
        )
        vars(self)["defects"] = checked_defects(defects, self.width, self.length)
        if quantity is not None:
            require_whole("the number of sheets", quantity, 1, MAX_STOCK_QUANTITY)
        if self.defects and quantity not in (None, 1):
            raise InputError(f"a row with defects is one sheet, not {quantity:,}: give each its own row")
        if price is None:
            price = Estimate(self.area)
        elif not isinstance(price, int | float):
            price = float(exact(price, "the sheet's price"))
        require_number("the sheet's price", price, 0, MAX_PRICE)
        vars(self).update(
            quantity=1 if self.defects else quantity and int(quantity),
            price=price if isinstance(price, Estimate) else float(price),
        )

    def __str__(self) -> str:
        return f"{show(self.length)} × {show(self.width)}"

    @property
    def area(self) -> float:
        return float(self.width * self.length)

    @property
    def has_price(self) -> bool:
        return not isinstance(self.price, Estimate)


def more_sheets(count: int, sheet: Stock) -> str:
    return f"{count:,} more {'sheet' if count == 1 else 'sheets'} of {sheet}"


def with_estimated_prices(stock: Iterable[Stock]) -> tuple[Stock, ...]:
    """Value the sheets that have no price by their area, at the lowest rate of those that have one."""

    def as_new(sheet: Stock) -> float:
        return sheet.area * (OFFCUT_WORTH if sheet.offcut else 1)

    sheets = tuple(stock)
    priced = [sheet for sheet in sheets if sheet.has_price and sheet.price]
    known = [sheet for sheet in priced if not sheet.offcut] or priced
    rate = min((sheet.price / as_new(sheet) for sheet in known), default=1)
    return tuple(
        sheet if sheet.has_price else replace(sheet, price=Estimate(rate * as_new(sheet))) for sheet in sheets
    )

"""The sheets that an order may be cut from."""

from dataclasses import dataclass
from fractions import Fraction

from deap_strip.errors import require_number, require_whole
from deap_strip.support.limits import MAX_PRICE, MAX_STOCK_QUANTITY
from deap_strip.support.sizes import Size, exact, positive, show


@dataclass(frozen=True, init=False)
class Stock:
    """`quantity` sheets of one size, or any number for None. An offcut is a sheet of its own size.

    Sheets are never turned, so their grain runs along `length`.
    `price` is for one sheet, and by default its area.

    >>> print(Stock(1220, 2440, 5, price=38.5, label="birch"))
    2440 × 1220
    """

    width: Fraction
    length: Fraction
    quantity: int | None
    price: float
    label: str

    def __init__(
        self,
        width: Size,
        length: Size,
        quantity: int | None = None,
        *,
        price: Size | None = None,
        label: str = "",
    ) -> None:
        vars(self).update(
            width=positive(width, "the sheet's width"), length=positive(length, "the sheet's length")
        )
        if quantity is not None:
            require_whole("the number of sheets", quantity, 1, MAX_STOCK_QUANTITY)
        if price is None:
            price = float(self.width * self.length)
        elif not isinstance(price, int | float):
            price = float(exact(price, "the sheet's price"))
        require_number("the sheet's price", price, 0, MAX_PRICE)
        vars(self).update(quantity=quantity and int(quantity), price=float(price), label=str(label))

    def __str__(self) -> str:
        return f"{show(self.length)} × {show(self.width)}"

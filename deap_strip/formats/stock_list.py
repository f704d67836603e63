"""The sheets that `--stock` names, and which of them serve which material."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from deap_strip.errors import InputError, place, shorten
from deap_strip.formats.cut_list.reader import read_stock_file
from deap_strip.formats.materials import Material, listed, unify
from deap_strip.formats.order import Reading, Source, StockLine
from deap_strip.formats.units import Measure, Notation, parse_measure, split_sizes
from deap_strip.model.stock import Stock
from deap_strip.support.limits import MAX_STOCK_ROWS, MAX_STOCK_SIZES

Note = Callable[[str], object]


def read_stock(
    given: Iterable[Stock | Source | str],
    reading: Reading,
    note: Note,
    carried: Mapping[bytes, list[StockLine]],
) -> list[StockLine]:
    """Return the lines of sheets, of sizes such as "2440x1220" and of files, in the order given.

    `carried` has the stock rows of the cut list, by its content: given as stock, it means only those.
    """
    lines = []
    for entry in given:
        if isinstance(entry, Source):
            with place(entry.name):
                found = carried.get(entry.data)
                notes: list[str] = []
                if not found:
                    found, notes = read_stock_file(entry.data, reading, is_cut_list=entry.data in carried)
            lines += [line._replace(place=f"{entry.name}: {line.place}") for line in found]
            for text in notes:
                note(f"{entry.name}: {text}")
        elif isinstance(entry, Stock):
            sizes = Measure(entry.length, ""), Measure(entry.width, "")
            lines.append(
                StockLine(*sizes, entry.quantity, entry.price, entry.label, place=f"the stock {entry}")
            )
        else:
            lines.append(_parse_size(entry, reading.decimal_mark))
        if len(lines) > MAX_STOCK_ROWS:
            raise InputError(f"the stock has more rows than the limit of {MAX_STOCK_ROWS:,}")
    return lines


def share_out(
    lines: Sequence[StockLine], materials: Sequence[Material], unit: str, note: Note
) -> dict[Material, list[Stock]]:
    """Return the sheets of each material, in the order's unit."""
    spent_on: dict[int, Material] = {}
    shares = {}
    for material in materials:
        indices = _serving(lines, material, note)
        for index in indices:
            if lines[index].quantity and (other := spent_on.setdefault(index, material)) != material:
                raise InputError(
                    f"{lines[index].place}: these sheets are limited in number, and would be spent on both "
                    f"{shorten(other)} and {shorten(material)}. In a stock file, name their material "
                    "and thickness, or leave their quantity blank"
                )
        if len(indices) > MAX_STOCK_SIZES:
            raise InputError(
                f"the stock has {len(indices):,} sizes for a material, above the limit of {MAX_STOCK_SIZES:,}"
            )
        shares[material] = [_stock(lines[index], unit) for index in indices]
        if any(lines[index].price is None for index in indices) and _has_money(shares[material]):
            note("some sheets have a price and others none: these cost their area, so give all a price")
    return shares


def _has_money(stock: list[Stock]) -> bool:
    """The offcuts of a job without prices are priced at a share of their area, which is not money."""
    return not all(0.25 <= each.price / (each.length * each.width) <= 1 for each in stock if each.price)


def _parse_size(text: object, mark: str) -> StockLine:
    sizes = split_sizes(text) if isinstance(text, str) else []
    if len(sizes) != 2:
        raise InputError(f"the stock {shorten(text)} is not LENGTHxWIDTH, such as 2440x1220 or 8ftx4ft")
    where = f"the stock {shorten(text)}"
    with place(where):
        length, width = (
            parse_measure(size, name, Notation(stated=mark))
            for size, name in zip(sizes, ("the length", "the width"), strict=True)
        )
    return StockLine(length, width, place=where)


def _serving(lines: Sequence[StockLine], material: Material, note: Note) -> list[int]:
    """Return the indices of a material's lines."""
    kinds = list(dict.fromkeys(line.material for line in lines))
    serving = {kind for kind in kinds if kind.serves(material)}
    name = shorten(material) if str(material) else "a list that names no material"
    if not serving:
        # The stock says more than the cut list does. That is harmless while it leaves no choice.
        possible = [kind for kind in kinds if kind.may_be(material)]
        choices = list(dict.fromkeys(unify(possible)))
        if not choices:
            raise InputError(f"the stock has no sheet for {name}, only for {listed(kinds)}")
        if len(choices) > 1:
            raise InputError(
                f"the stock has {listed(choices)}, which could each serve {name}: "
                "pick one with --material, or name it in the cut list"
            )
        serving = set(possible)
        note(f"the stock of {shorten(choices[0])} is taken for {name}")
    if others := [kind for kind in kinds if kind not in serving]:
        note(f"the stock of {listed(others)} is not used for {name}")
    return [index for index, line in enumerate(lines) if line.material in serving]


def _stock(line: StockLine, unit: str) -> Stock:
    with place(line.place):
        return Stock(
            line.width.to(unit), line.length.to(unit), line.quantity, price=line.price, label=line.label
        )

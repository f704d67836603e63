"""The orders of a benchmark: read from sets or files, and written again for a `solve` command."""

import json
import random
import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from deap_strip import Defect, Item, Problem, Stock
from deap_strip.errors import place
from deap_strip.exports.spreadsheets import format_csv
from deap_strip.formats.files import read_bytes
from deap_strip.study.instances import read_instances
from deap_strip.support.limits import MAX_INPUT_BYTES

_ORDER = re.compile(r"(?P<instance>.*?)(@(?P<material>[^@/*]+))?(\*(?P<copies>[0-9]{1,6}))?", re.DOTALL)
_CASES = "sheet_orders.json"


def read_orders(
    text: str, folder: Path = Path(), cut_mode: str = "guillotine", **options: Any
) -> list[Problem]:
    """Read `INSTANCE@MATERIAL*COPIES`: any instance of a study, on a width or on sheets of LxW+LxW."""
    match = _ORDER.fullmatch(text)
    assert match
    if match["instance"].endswith(_CASES):
        return list(_cases(folder / match["instance"]))
    if material := match["material"]:
        options |= {"stock": material.split("+")} if "x" in material else {"width": material}
    entry = {"file": match["instance"]} | {key: value for key, value in options.items() if value is not None}
    problems = read_instances([entry], {}, folder, None).values()
    return [_repeated(problem, int(match["copies"] or 1)).replace(cut_mode=cut_mode) for problem in problems]


def _repeated(problem: Problem, copies: int) -> Problem:
    items = [
        Item(item.width, item.length, item.quantity * copies, rotatable=item.rotatable)
        for item in problem.items
    ]
    return problem.replace(items=items, name=f"{problem.name} × {copies}" if copies > 1 else problem.name)


def with_defects(problem: Problem, most: int) -> Problem:
    """Give an order half as many sheets again as its bound, each with 0 to `most` defects drawn by its name.

    A defect's sides are up to 4% of the sheet's, and at least 1.
    """
    rng, (sheet,) = random.Random(problem.name), problem.stock

    def defect() -> Defect:
        sides = [int(sheet.length), int(sheet.width)]
        sizes = [max(1, round(side * rng.uniform(0.005, 0.04))) for side in sides]
        return Defect(*(rng.randint(0, side - size) for side, size in zip(sides, sizes, strict=True)), *sizes)

    stock = [
        Stock(sheet.width, sheet.length, 1, defects=[defect() for _ in range(rng.randint(0, most))])
        for _ in range(problem.sheets_bound * 3 // 2 + 2)
    ]
    return problem.replace(stock=stock)


def read_cases(path: Path) -> list[dict[str, Any]]:
    with place(path):
        return json.loads(read_bytes(path, MAX_INPUT_BYTES))


def solve_arguments(problem: Problem, folder: Path) -> list[object]:
    """Write a problem's files into a folder, and return the arguments that make `solve` read them."""
    order, stock = folder / "order.csv", folder / "stock.csv"
    rows = [
        (_decimal(item.length), _decimal(item.width), item.quantity, "yes" if item.rotatable else "no")
        for item in problem.items
    ]
    order.write_text(format_csv(("length", "width", "quantity", "rotate"), rows), "utf-8")
    arguments: list[object] = [order, "--decimal", "point", "--cuts", problem.cut_mode]
    for size in ("kerf", "trim", "tolerance"):
        arguments += [f"--{size}", _decimal(getattr(problem, size))]
    if problem.stages:
        arguments += ["--stages", problem.stages, "--first-cut", problem.first_cut]
    if not problem.stock:
        return [*arguments, "--width", _decimal(problem.width)]
    # An area in fine units is too large to be read as a price, and is the default anyway.
    is_by_area = all(each.price == each.area for each in problem.stock)
    sheets = [
        (
            _decimal(each.length),
            _decimal(each.width),
            each.quantity,
            "" if is_by_area else each.price,
            ";".join(map(str, each.defects)),
        )
        for each in problem.stock
    ]
    # An earlier release does not know the last column.
    header = ("length", "width", "quantity", "price", "defects")[: 5 if problem.grid.has_defects else 4]
    stock.write_text(format_csv(header, [row[: len(header)] for row in sheets]), "utf-8")
    return [*arguments, "--stock", stock, "--leftover-value", problem.leftover_value]


def _cases(path: Path) -> Iterator[Problem]:
    for case in read_cases(path):
        items = [Item(*piece, rotatable=case["rotation"]) for piece in case["pieces"]]
        stock = [Stock(*sheet) for sheet in case["stock"]]
        yield Problem(items, stock=stock, kerf=case["kerf"], trim=case["trim"], name=case["name"])


def _decimal(size: Fraction) -> str:
    return f"{Decimal(size.numerator) / size.denominator:f}"

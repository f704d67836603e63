"""Stopping at a column that is not read although it could change what is cut."""

from collections.abc import Iterator

from deap_strip.errors import shorten
from deap_strip.formats.cut_list.choices import IGNORE
from deap_strip.formats.cut_list.columns import Candidate, Layout
from deap_strip.formats.cut_list.grid import Refusal
from deap_strip.formats.cut_list.headers import HARMLESS, SIDES, Stage
from deap_strip.formats.cut_list.values import Column, is_thickness_beside, ratios
from deap_strip.formats.cut_list.vocabulary import DIGITS, fold
from deap_strip.formats.units import rough_size

_TWO_SIDES = ("length", "width")
_SWITCHES = {"rotate", "grain", "enabled", "skip"}
# Boards as they are sold, in millimetres, centimetres and inches.
_MILLIMETRE_BOARDS = (
    2.5,
    3,
    3.2,
    4,
    5,
    5.5,
    6,
    6.5,
    8,
    9,
    10,
    12,
    15,
    16,
    17,
    18,
    19,
    20,
    21,
    22,
    24,
    25,
    28,
    30,
    36,
    38,
    40,
)
_BOARDS = {*_MILLIMETRE_BOARDS, *(size / 10 for size in _MILLIMETRE_BOARDS), *(n / 8 for n in range(1, 13))}
_UNITS_WE_LACK = {"dm", "дм", "um", "μm", "px", "pt", "mil", "thou", "km", "尺", "寸"}
# Beyond this, a whole number is more likely a code than a count of one piece.
_MOST_COPIES = 999
# An allowance for finishing changes a size by less than this factor, and rounding by less than the other.
_ALLOWANCE, _ROUNDING = 1.3, 1.0001


def check_columns(layout: Layout) -> None:
    """Raise a Refusal that names the first column in doubt, and the flags that settle it."""
    for refusal in _doubts_about_roles(layout):
        raise refusal
    for candidate in layout.spare:
        if candidate.column.filled and candidate.meaning.role not in (HARMLESS, "price"):
            for check in (_as_side, _as_quantity, _as_switch, _as_material, _as_unit):
                for refusal in check(layout, candidate):
                    raise refusal


def _doubts_about_roles(layout: Layout) -> Iterator[Refusal]:
    roles = layout.roles
    length, width = (roles[side].column for side in _TWO_SIDES)
    for side, (column, meaning) in ((side, roles[side]) for side in _TWO_SIDES):
        scaled = (
            column.unit
            and DIGITS in column.words
            and "axis" not in column.words
            and "10" in fold(column.header)
        )
        if not roles[side].chosen and (
            scaled or set(fold(column.header).split()) & (_UNITS_WE_LACK - {"寸", "尺"})
        ):
            yield layout.refusal(
                column, "is in a unit that is not known here: it can be read as bare numbers", {side: column}
            )
        del meaning
    if "thickness" in roles and not roles["thickness"].chosen:
        thickness = roles["thickness"].column
        if (
            thickness.part
            and "quantity" not in roles
            and not thickness.words & {"thickness", *SIDES}
            and all(size == int(size) for size in thickness.sizes)
            and not set(thickness.sizes) & {15, 16, 18, 19, 22, 25}
        ):
            yield Refusal(
                f"{layout.name(thickness)} has three numbers, and the last could be a thickness or a "
                "quantity. Head it 'L x W x T', or give the quantity a column of its own",
                row=layout.table.header_row,
                column=thickness.index,
            )
        for side, thin, other in (("length", length, width), ("width", width, length)):
            if (
                not roles[side].chosen
                and min(ratios(thickness, thin), default=0) > 4
                and is_thickness_beside(thin, [thickness, other])
            ):
                yield layout.refusal(
                    thickness,
                    f"is far larger than the {side}",
                    {side: thickness, "thickness": thin},
                    {"thickness": thickness},
                )
    if "label" in roles and not roles["label"].chosen:
        yield from _as_quantity(layout, roles["label"])
    if "price" in roles and roles["price"].column.filled:
        price = roles["price"].column
        if (
            "total" in price.words
            or "area" in fold(price.header)
            or price.unit
            or ("per" in price.words and HARMLESS in price.words)
        ):
            yield layout.refusal(price, "is not the price of one sheet")


def _as_side(layout: Layout, candidate: Candidate) -> Iterator[Refusal]:
    """A size beside the one that is cut may be the raw one."""
    column, meaning = candidate
    if meaning.role not in ("", *SIDES) or not column.fits("length"):
        return
    for side in _TWO_SIDES:
        taken = layout.roles[side]
        if taken.chosen or (meaning.role and meaning.role != taken.meaning.role):
            continue
        factors = ratios(column, taken.column)
        converted = column.unit != taken.column.unit and all(0.98 < factor < 1.02 for factor in factors)
        if converted or all(1 / _ROUNDING < factor < _ROUNDING for factor in factors):
            continue
        close = 4 * sum(1 / _ALLOWANCE < factor < _ALLOWANCE for factor in factors) > 3 * len(factors)
        if meaning.role and meaning.rank == taken.meaning.rank and column.parts == taken.column.parts:
            # One translation of OpenCutList calls a finished length raw too, in another order of words.
            in_doubt = not (meaning.rank == Stage.RAW and close and _is_reworded(column, taken.column))
        elif taken.meaning.rank == Stage.RAW:
            in_doubt = False
        else:
            in_doubt = close and (meaning.rank != Stage.FINISHED or max(factors) > _ROUNDING)
        if in_doubt:
            doubt = f"could be the {side} to cut as well as {shorten(taken.column)}"
            role = side if column.parts == taken.column.parts == 1 else ""
            ways = (
                [{role: column}, {role: taken.column}] if role else [{IGNORE: taken.column}, {IGNORE: column}]
            )
            yield layout.refusal(column, doubt, *ways)
    for side, other in (_TWO_SIDES, _TWO_SIDES[::-1]):
        thin = layout.roles[side]
        if (
            meaning.role
            or thin.chosen
            or "thickness" in layout.roles
            or not set(thin.column.sizes) <= _BOARDS
        ):
            continue
        if is_thickness_beside(thin.column, [column, layout.roles[other].column]):
            doubt = f"looks like a side, and {shorten(thin.column)} like the thickness"
            yield layout.refusal(column, doubt, {side: column, "thickness": thin.column}, {IGNORE: column})


def _is_reworded(column: Column, other: Column) -> bool:
    mine, theirs = fold(column.header).split(), fold(other.header).split()
    return mine != theirs and sorted(mine) == sorted(theirs)


def _as_quantity(layout: Layout, candidate: Candidate) -> Iterator[Refusal]:
    column, meaning = candidate
    taken, counts = layout.roles.get("quantity"), column.counts
    if not column.fits("quantity") or (taken and (taken.chosen or counts == taken.column.counts)):
        return
    ways = {"quantity": column}, {"label" if candidate == layout.roles.get("label") else IGNORE: column}
    if taken:
        multiplies = "sets" in column.words or {"group", "quantity"} <= column.words
        if (
            multiplies
            and set(counts) != {1}
            and "total" not in taken.column.words
            and "per" not in column.words
        ):
            yield layout.refusal(
                column, f"may multiply {shorten(taken.column)}: put the totals in one column", *ways
            )
        elif (
            meaning.role == "quantity"
            and "per" not in column.words
            and (meaning.rank == taken.meaning.rank or column.words & {"total", "wanted"})
        ):
            doubt = f"could be the quantity as well as {shorten(taken.column)}"
            yield layout.refusal(column, doubt, ways[0], {"quantity": taken.column})
        return
    if meaning.role == "label":  # `No.` heads the numbers of rows in some lists, and the quantity in others.
        rising = counts == sorted(set(counts)) and column.index == 0
        if not column.words <= {"number", "part", "filler"} or column.words >= {"number", "part"} or rising:
            return
        if "part" in column.words and len(set(counts)) == len(counts) and column.index == 0:
            return
    elif meaning.role:
        return
    mostly_filled = 2 * len(counts) > min(len(column.rows), 100)
    if mostly_filled and set(counts) != {1} and min(counts) <= _MOST_COPIES and not column.counts_rows():
        yield layout.refusal(column, "looks like a quantity, and no other column is one", *ways)


def _as_switch(layout: Layout, candidate: Candidate) -> Iterator[Refusal]:
    column, meaning = candidate
    if layout.for_stock or meaning.role not in ("", *_SWITCHES):
        return
    ways = {"grain": column}, {"rotate": column}, {IGNORE: column}
    if taken := layout.roles.get(meaning.role):
        if not taken.chosen and meaning.rank == taken.meaning.rank and column.filled != taken.column.filled:
            doubt = f"says something else than {shorten(taken.column)}"
            yield layout.refusal(column, doubt, {IGNORE: column}, {IGNORE: taken.column})
    elif not layout.roles.keys() & {"grain", "rotate"}:
        if column.words & {"grain", "rotate"} and HARMLESS not in column.words:
            yield layout.refusal(column, "is about the grain, in words that are not known here", ways[-1])
        elif (
            "" not in column.answers
            and set(column.counts) != {1}
            and not _is_one_of_the_edges(layout, column)
        ):
            yield layout.refusal(column, "could say which pieces may rotate", *ways)


def _is_one_of_the_edges(layout: Layout, column: Column) -> bool:
    """Edge banding is ticked in several columns side by side."""
    if column.words & {"grain", "rotate"} or column.answers - {"yes", "no"}:
        return False
    return (
        any(
            abs(other.index - column.index) == 1
            and (not meaning.role or meaning.role == HARMLESS)
            and len(other.header) <= len(column.header) + 1 <= 5
            and other.answers <= {"yes", "no"}
            for other, meaning in layout.spare
        )
        or DIGITS in column.words
    )


def _as_material(layout: Layout, candidate: Candidate) -> Iterator[Refusal]:
    """A column matters if it tells apart rows that we would cut from one board."""
    column, meaning = candidate
    roles = layout.roles
    sides = [roles[side].column for side in _TWO_SIDES]
    if meaning.role in ("material", "colour") or (not meaning.role and column.names_materials()):
        role = "material"
    elif meaning.role == "thickness" or (meaning.role in SIDES and is_thickness_beside(column, sides)):
        role = (
            "thickness"
            if meaning.rank != Stage.FINISHED
            and not (len(fold(column.header)) < 3 and DIGITS in column.words)
            else ""
        )
        role = role if meaning.role == "thickness" or meaning.rank <= Stage.PLAIN else ""
    elif not meaning.role and "thickness" not in roles and _looks_like_thickness(column, sides):
        role = "thickness"
    else:
        return
    if not role or (
        role in roles
        and (roles[role].chosen or (roles[role].meaning.rank == Stage.RAW and role == "thickness"))
    ):
        return
    seen: dict[tuple[str, str], object] = {}
    for row in column.rows:
        cell = column.text(row).strip("-–—")
        value = (
            role == "thickness" and (size := rough_size(cell.replace(",", "."))) and size.value
        ) or cell.casefold()
        board = layout.text(row, "material").casefold(), layout.text(row, "thickness")
        if cell and not cell.startswith("#") and seen.setdefault(board, value) != value:
            refusal = layout.refusal(
                column, f"looks like a {role}, and differs from row to row", {role: column}, {IGNORE: column}
            )
            if role == "material" and "material" in roles:
                refusal = layout.refusal(
                    column,
                    f"may divide {shorten(roles[role].column)} into more materials",
                    [(role, roles[role].column), (role, column)],
                    {IGNORE: column},
                )
            yield refusal


def _looks_like_thickness(column: Column, sides: list[Column]) -> bool:
    if not column.fits("thickness") or column.counts_rows() or not is_thickness_beside(column, sides):
        return False
    sizes = set(column.sizes) - {0}
    with_unit = column.unit or column.mostly(lambda cell: (size := rough_size(cell)) and size.unit)
    # Small whole numbers are more often those of cabinets.
    return bool(with_unit) or (sizes <= _BOARDS and not sizes <= {1, 2, 3, 4, 5})


def _as_unit(layout: Layout, candidate: Candidate) -> Iterator[Refusal]:
    column, meaning = candidate
    taken = layout.roles.get("unit")
    if taken and meaning.role == "unit":
        if not taken.chosen and "thickness" not in column.words and column.filled != taken.column.filled:
            yield layout.refusal(
                column,
                f"names other units than {shorten(taken.column)}: write each unit in its size's cell",
                {IGNORE: column},
            )
    elif (
        not taken
        and not meaning.role
        and (column.fits("unit") or column.mostly(lambda cell: cell.lower() in _UNITS_WE_LACK))
    ):
        yield layout.refusal(column, "looks like a unit", {"unit": column}, {IGNORE: column})

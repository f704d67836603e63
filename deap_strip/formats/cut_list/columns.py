"""Giving each column its role: by the user's word, or else by its header where its values agree."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

from deap_strip.errors import shorten
from deap_strip.formats.cut_list.choices import IGNORE, Choice, flag, locate, name_of
from deap_strip.formats.cut_list.grid import Refusal, Row, letter
from deap_strip.formats.cut_list.headers import DIMENSIONS, SIDES, Meaning, Stage, meanings, order_in, unit_in
from deap_strip.formats.cut_list.tables import Table
from deap_strip.formats.cut_list.values import Column, is_thickness_beside
from deap_strip.formats.cut_list.vocabulary import concepts, fold
from deap_strip.formats.units import looks_like_size

_CHOSEN = -1
_SINGLE_ROLES = ("quantity", "material", "thickness", "unit", "rotate", "grain", "enabled", "skip", "price")
# A label under `No.` or `ID` is the last resort. Text under any header is better.
_NUMBERING_RANK = 4


Way = dict[str, Column] | list[tuple[str, Column]]  # Roles to give, which settle a doubt.


class Candidate(NamedTuple):
    column: Column
    meaning: Meaning

    @property
    def chosen(self) -> bool:
        return self.meaning.rank == _CHOSEN


@dataclass
class Layout:
    """The columns of a table. `spare` are those without a role, except the ones that the user ignores."""

    table: Table
    choices: Sequence[Choice]
    for_stock: bool = False
    roles: dict[str, Candidate] = field(default_factory=dict)
    more_material: list[Column] = field(default_factory=list)
    spare: list[Candidate] = field(default_factory=list)

    def text(self, row: Row, role: str) -> str:
        return self.roles[role].column.text(row) if role in self.roles else ""

    def used(self) -> set[int]:
        columns = [*(candidate.column for candidate in self.roles.values()), *self.more_material]
        return {column.index for column in columns}

    def refusal(self, column: Column, doubt: str, *ways_out: Way) -> Refusal:
        """Return the error for a column in doubt, with the flag for each way to settle it."""
        if self.for_stock:  # The flag is for the cut list.
            advice = "Give it a plain header, such as length, width, quantity or price, or remove it"
        else:
            flags = [self.flag(way) for way in ways_out]
            advice = f"Settle that with {' or '.join(flags)}"
        return Refusal(
            f"{self.name(column)} {doubt}. {advice}", row=self.table.header_row, column=column.index
        )

    def name(self, column: Column) -> str:
        return f"column {letter(column.index)}" + (f", {shorten(column.header)}," if column.header else "")

    def flag(self, way: Way) -> str:
        new = [
            Choice(role, name_of(column.index, self.table.headers))
            for role, column in (way.items() if isinstance(way, dict) else way)
        ]
        return flag([*self.choices, *(choice for choice in new if choice not in self.choices)])


def assign_roles(layout: Layout, pieces: Sequence[Row]) -> None:
    """Fill in a layout's roles. `pieces` are the rows whose values are evidence."""
    table = layout.table
    chosen = locate(layout.choices, table.headers)
    by_role: defaultdict[str, list[Candidate]] = defaultdict(list)
    for index, header in enumerate(table.headers):
        column = Column(index, header, pieces, table.language, unit_in(header, table.language))
        if chosen.get(index) != IGNORE:
            meaning = Meaning(chosen[index], _CHOSEN, sure=True) if index in chosen else _meaning(column)
            for candidate in _expanded(Candidate(column, meaning)):
                by_role[candidate.meaning.role].append(candidate)
    every = [candidate for candidates in by_role.values() for candidate in candidates]

    for role in _SINGLE_ROLES:
        if by_role[role] and (role != "price" or layout.for_stock):
            layout.roles[role] = min(by_role[role], key=_merit)
    layout.more_material = [other.column for other in by_role["material"] if other.chosen][1:]
    try:
        _assign_sides(layout, by_role)
    finally:  # A preview shows the other roles even so.
        _assign_label(layout, by_role)
    used = layout.used()
    layout.spare = [c for c in every if c.column.index not in used and not c.chosen]


def _meaning(column: Column) -> Meaning:
    possible = meanings(column.header, column.language)
    fitting = [meaning for meaning in possible if column.fits(meaning.role)]
    if found := fitting or [meaning for meaning in possible if meaning.sure]:
        return found[0]
    if not possible and column.fits("size"):
        return Meaning("size", Stage.VAGUE)
    # These values speak for themselves, whatever the header is.
    if column.filled and all(fold(cell) in ("mm", "cm", "inch", "inches") for cell in column.filled):
        return Meaning("unit", 1)
    return Meaning("")


def _expanded(candidate: Candidate) -> list[Candidate]:
    """Make a candidate of each size in a column such as `900 x 450`."""
    column, meaning = candidate
    if meaning.role != "size":
        return [candidate]
    parts, order = column.split(), order_in(column.header, column.language)
    if len(parts) == 3 and len(order) != 3:
        first, second, third = parts
        if not is_thickness_beside(first, [second, third]):
            order = [*(order or ["length", "width"]), "height" if "height" not in order else "depth"]
        else:  # The timber trade's order is thickness, width, length, and the board trade's is the other.
            longer_first = median(second.sizes) > median(third.sizes)
            order = ["thickness", *(order or (["length", "width"] if longer_first else ["width", "length"]))]
    order = order if len(order) == len(parts) else ["length", "width"]
    return [Candidate(part, meaning._replace(role=role)) for part, role in zip(parts, order, strict=True)]


def _merit(candidate: Candidate) -> tuple[object, ...]:
    column, meaning = candidate
    is_blank = not column.filled and meaning.role != "quantity"
    return not candidate.chosen, is_blank, meaning.rank, column.parts, column.index


def _assign_sides(layout: Layout, by_role: dict[str, list[Candidate]]) -> None:
    """Of the best length, width, height and depth, two are the sides. A third must be the thickness."""
    if not by_role["length"] and not by_role["height"] and len(by_role["width"]) > 1:
        # In French and Italian, `L` is the length beside another width, and else the width.
        by_role["length"] = [c for c in by_role["width"] if fold(c.column.header).split()[:1] == ["l"]][:1]
        by_role["width"] = [c for c in by_role["width"] if c not in by_role["length"]]
    best = {kind: _best_side(kind, by_role) for kind in SIDES if by_role[kind]}
    for surplus in (lambda c: not c.column.filled, lambda c: "axis" in c.column.words and not c.meaning.sure):
        if sum(c.chosen or not surplus(c) for c in best.values()) >= 2:
            best = {kind: c for kind, c in best.items() if c.chosen or not surplus(c)}
    for kind in reversed(list(best) if len(best) > 2 else []):
        others = [other.column for name, other in best.items() if name != kind]
        if not best[kind].chosen and is_thickness_beside(best[kind].column, others):
            layout.roles.setdefault("thickness", best[kind])
            del best[kind]
            break
    ranked = sorted(best, key=lambda kind: (best[kind].meaning.rank, SIDES.index(kind)))
    if len(ranked) < 2:
        raise _no_sides(layout, by_role, best)
    if len(ranked) > 2:
        first, second, third = (best[kind] for kind in ranked[:3])
        settled = second.meaning.rank <= Stage.RAW or third.meaning.rank == Stage.OTHER
        if not settled or second.meaning.rank == third.meaning.rank:
            way = {"length": first.column, "width": second.column}
            raise layout.refusal(
                third.column, "is a third size, and is not thin enough to be the thickness", way
            )
    two = sorted(ranked[:2], key=SIDES.index)
    length, width = two if two[0] != "width" else two[::-1]
    layout.roles = {"length": best[length], "width": best[width]} | layout.roles


def _best_side(kind: str, by_role: dict[str, list[Candidate]]) -> Candidate:
    """Of two that fit equally, take the one whose header is built like that of the other side."""
    shapes = {_shape(other.column) for name in SIDES if name != kind for other in by_role[name]}
    return min(by_role[kind], key=lambda c: (*_merit(c)[:-1], _shape(c.column) not in shapes))


def _shape(column: Column) -> tuple[str, ...]:
    return tuple("" if word in DIMENSIONS else word for word in concepts(column.header, column.language))


def _no_sides(layout: Layout, by_role: dict[str, list[Candidate]], found: dict[str, Candidate]) -> Refusal:
    numeric = [
        c.column for role in ("", "thickness", "label") for c in by_role[role] if c.column.fits("length")
    ]
    likely = sorted(numeric, key=lambda column: -median(column.sizes))[: 2 - len(found)]
    sides = sorted([*likely, *(c.column for c in found.values())], key=lambda column: column.index)
    advice = "Put a row such as 'label,length,width,quantity' above the pieces"
    if len(sides) == 2 and not layout.for_stock:
        if "width" in found and found["width"].column is sides[0]:
            sides.reverse()
        advice += f", or name the columns, as with {layout.flag(dict(zip(SIDES, sides, strict=False)))}"
    return Refusal(f"no header names both a length and a width. {advice}", row=layout.table.header_row)


def _assign_label(layout: Layout, by_role: dict[str, list[Candidate]]) -> None:
    def merit(candidate: Candidate) -> tuple[object, ...]:
        column, meaning = candidate
        rank = meaning.rank if meaning.role else _NUMBERING_RANK - 0.5
        return not candidate.chosen, not column.filled, column.mostly(looks_like_size), rank, column.index

    unnamed = [candidate for candidate in by_role[""] if _could_be_label(candidate.column)]
    if candidates := by_role["label"] + unnamed:
        layout.roles["label"] = min(candidates, key=merit)


def _could_be_label(column: Column) -> bool:
    """Tell whether a column under an unknown header holds a name for each row."""
    cells = column.filled
    return (
        4 * len(set(cells)) > 3 * min(len(column.rows), max(len(cells), 20))
        and not column.words & {"type", "unit", "grain", "rotate", "lock", "quantity", *DIMENSIONS}
        and not column.mostly(lambda cell: not any(map(str.isalpha, cell)) or looks_like_size(cell))
        and not (
            column.fits("grain") or column.fits("unit") or column.fits("quantity") or column.names_materials()
        )
    )

"""Stopping at a column that could change what is cut, and is not understood.

Each check raises a Refusal that names the column and the flags that settle it.
"""

from deap_strip.formats.cut_list.doubts import edges, grain, material, quantity, sizes
from deap_strip.formats.cut_list.edge_columns import EDGE
from deap_strip.formats.cut_list.headers import HARMLESS
from deap_strip.formats.cut_list.layout import ColumnLayout

_OF_A_SPARE_COLUMN = (
    sizes.check_rival,
    sizes.check_missed_side,
    sizes.check_allowance,
    sizes.check_unit,
    quantity.check_spare,
    grain.check_spare,
    material.check_spare,
    edges.check_spare,
)


def check_columns(layout: ColumnLayout) -> None:
    sizes.check_roles(layout)
    quantity.check_roles(layout)
    grain.check_roles(layout)
    grain.check_match(layout)
    for candidate in layout.spare:
        column, meaning = candidate
        is_plain = meaning.sure and meaning.role in (HARMLESS, EDGE, "price")
        for check in () if is_plain or column.is_blank else _OF_A_SPARE_COLUMN:
            check(layout, candidate)
    edges.check_unknown(layout)

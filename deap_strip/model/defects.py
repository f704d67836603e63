"""Places on a sheet or a roll on which no piece may lie."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from deap_strip.errors import InputError
from deap_strip.support.arrays import Ints
from deap_strip.support.limits import MAX_DEFECTS
from deap_strip.support.sizes import Size, exact, positive, show


@dataclass(frozen=True, init=False)
class Defect:
    """A rectangle with its corner `x` along the material and `y` across it, measured from before the trim.

    No piece lies on it, but a cut may cross it.

    >>> print(Defect(300, 150.5, 40, 25))
    300,150.5,40x25
    """

    x: Fraction
    y: Fraction
    length: Fraction
    width: Fraction

    def __init__(self, x: Size, y: Size, length: Size, width: Size) -> None:
        vars(self).update(
            x=exact(x, "a defect's x"),
            y=exact(y, "a defect's y"),
            length=positive(length, "a defect's length"),
            width=positive(width, "a defect's width"),
        )

    def __str__(self) -> str:
        return "{},{},{}x{}".format(*map(show, self.sizes))

    @property
    def sizes(self) -> tuple[Fraction, Fraction, Fraction, Fraction]:
        return self.x, self.y, self.length, self.width


def checked_defects(
    given: Defect | Iterable[Defect], width: Fraction, length: Fraction | float = math.inf
) -> tuple[Defect, ...]:
    """Return the defects of a sheet, or without a `length` of a roll. One may reach over the edge."""
    defects = tuple(given) if isinstance(given, Iterable) else (given,)
    if not all(isinstance(defect, Defect) for defect in defects):
        raise InputError("the defects must be Defect objects, such as Defect(x=9, y=5, length=2, width=1)")
    if len(defects) > MAX_DEFECTS:
        raise InputError(f"there are {len(defects):,} defects, above the limit of {MAX_DEFECTS}")
    for defect in defects:
        if defect.y >= width:
            raise InputError(f"the defect {defect} lies beside the material, which is {show(width)} wide")
        if defect.x >= length:
            raise InputError(f"the defect {defect} lies beyond the sheet, which is {show(length)} long")
    return defects


def rooms_between(defects: Ints, room: Ints) -> Ints:
    """Return the sizes of the maximal free rectangles in a room. A defect is its near and its far corner."""
    free = np.array([[[0, 0], room]])
    for near, far in defects:
        is_hit = ((near < free[:, 1]) & (free[:, 0] < far)).all(axis=1)
        sides = np.tile(free[is_hit], (2, 2, 1, 1, 1))
        for axis in range(2):
            sides[0, axis, :, 1, axis], sides[1, axis, :, 0, axis] = near[axis], far[axis]
        free = np.unique(np.vstack([free[~is_hit], sides.reshape(-1, 2, 2)]), axis=0)
        free = free[(free[:, 0] < free[:, 1]).all(axis=1)]
        lies_in = ((free[:, None, 0] >= free[:, 0]) & (free[:, None, 1] <= free[:, 1])).all(axis=2)
        free = free[lies_in.sum(axis=1) == 1]
    return free[:, 1] - free[:, 0]

"""Which of some points, all to be minimised, no other dominates."""

import math
from collections.abc import Sequence
from itertools import chain

import moocore
import numpy as np


def front_of(points: Sequence[tuple[float, ...]]) -> list[int]:
    """Return the indices of the points that none dominates, sorted by the points. Of equals the first stays.

    >>> front_of([(3, 1), (2, 2), (1, 2), (3, 1)])
    [2, 0]
    """
    order = sorted(range(len(points)), key=points.__getitem__)
    if order and len(points[0]) > 2:
        flat = np.fromiter(chain.from_iterable(points), float).reshape(len(points), -1)
        on_front = moocore.is_nondominated(flat, keep_weakly=True).tolist()
        firsts = {points[index]: index for index in reversed(order) if on_front[index]}
        return list(reversed(firsts.values()))
    # This sweep runs in every generation, and takes less time than making an array.
    front, least = [], math.inf
    for index in order:
        if (last := points[index][-1]) < least:
            least = last
            front.append(index)
    return front

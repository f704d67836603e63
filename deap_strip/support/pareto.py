"""Which of some points, all to be minimised, no other dominates."""

import math
from collections.abc import Sequence

import moocore


def front_of(points: Sequence[tuple[float, ...]]) -> list[int]:
    """Return the indices of the points that none dominates, sorted by the points. Of equals the first stays.

    >>> front_of([(3, 1), (2, 2), (1, 2), (3, 1)])
    [2, 0]
    """
    order = sorted(range(len(points)), key=points.__getitem__)
    if order and len(points[0]) > 2:
        distinct = list({points[index]: index for index in reversed(order)}.values())[::-1]
        on_front = moocore.is_nondominated([points[index] for index in distinct])
        return [index for index, stays in zip(distinct, on_front.tolist(), strict=True) if stays]
    # This sweep runs in every generation, and takes less time than making an array.
    front, least = [], math.inf
    for index in order:
        if points[index][-1] < least:
            least = points[index][-1]
            front.append(index)
    return front

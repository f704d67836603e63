"""SMS-EMOA's reduction (Beume, Naujoks and Emmerich 2007), on an array with a row for each point."""

import math

import numpy as np

from deap_strip.support.arrays import Floats, Ints


def sms_emoa_survivors(points: Floats, ranks: Ints, k: int) -> list[int]:
    """Keep whole fronts while they fit. From the next, drop the least share of hypervolume, one by one."""
    if not 0 < k < len(points):
        return list(range(min(k, len(points))))
    last_rank = np.sort(ranks)[k - 1]
    kept, last = np.flatnonzero(ranks < last_rank), np.flatnonzero(ranks == last_rank)
    # Of twins the earliest stays longest, so that offspring, which come first, replace their parents.
    last = last[np.argsort(points[last, 0], kind="stable")]
    has_twin_before = np.diff(points[last, 0], prepend=-np.inf) == 0
    distinct, twins = last[~has_twin_before].tolist(), np.sort(last[has_twin_before]).tolist()
    room = k - len(kept)
    front = points[distinct].tolist()
    while len(distinct) > room:
        areas = _exclusive_areas(front)
        least = min(reversed(range(len(areas))), key=areas.__getitem__)
        del distinct[least], front[least]
    return kept.tolist() + (distinct + twins)[:room]


def _exclusive_areas(front: list[list[float]]) -> list[float]:
    """Return what each point of a sorted front alone dominates. The two ends count as endless."""
    inner = zip(front, front[1:], front[2:], strict=False)
    areas = [(after[0] - point[0]) * (before[1] - point[1]) for before, point, after in inner]
    return [math.inf, *areas, math.inf]

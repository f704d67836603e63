"""SMS-EMOA's reduction (Beume, Naujoks and Emmerich 2007), on an array with a row for each point."""

import moocore
import numpy as np

from deap_strip.support.arrays import Floats, Ints


def sms_emoa_survivors(points: Floats, ranks: Ints, k: int) -> list[int]:
    """Keep whole fronts while they fit. From the next, drop the least share of hypervolume, one by one."""
    if not 0 < k < len(points):
        return list(range(min(k, len(points))))
    last_rank = np.sort(ranks)[k - 1]
    kept, last = np.flatnonzero(ranks < last_rank), np.flatnonzero(ranks == last_rank)
    # Of twins the earliest stays longest, so that offspring, which come first, replace their parents.
    distinct = last[np.unique(points[last], axis=0, return_index=True)[1]].tolist()
    twins = np.setdiff1d(last, distinct).tolist()
    room = k - len(kept)
    while len(distinct) > room:
        volumes = _exclusive_volumes(points[distinct])
        del distinct[len(volumes) - 1 - volumes[::-1].argmin()]
    return kept.tolist() + (distinct + twins)[:room]


def _exclusive_volumes(front: Floats) -> Floats:
    """Return what each point alone dominates. The best in each objective counts as endless."""
    span = np.ptp(front, axis=0)
    volumes = moocore.hv_contributions(front, ref=front.max(axis=0) + np.where(span > 0, span, 1))
    volumes[front.argmin(axis=0)[span > 0]] = np.inf
    return volumes

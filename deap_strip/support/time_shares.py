"""One budget of time for several orders."""

import math
from collections.abc import Iterator, Sequence
from time import monotonic


def share_time(seconds: float, piece_counts: Sequence[int]) -> Iterator[float]:
    """Yield each order's seconds as its turn comes. Larger orders get more, and all get what others leave."""
    if len(piece_counts) == 1:
        yield seconds
        return
    end, weights = monotonic() + seconds, list(map(math.sqrt, piece_counts))
    for index, weight in enumerate(weights):
        yield round(max(0, end - monotonic()) * weight / sum(weights[index:]), 2)

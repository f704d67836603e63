"""Seeded instances of the kinds that Wang and Valenzuela (2001) named, made by splitting a square."""

import heapq
import math
import random
from fractions import Fraction

from deap_strip.errors import require_choice, require_whole
from deap_strip.model.problem import Item, Problem
from deap_strip.support.limits import MAX_PIECES, MAX_SEED
from deap_strip.support.sizes import native

# The most that a piece's sides may differ, and the most that two pieces' areas may.
RATIOS = {"nice": (4, 7), "path": (100, 100)}

_SIDE = 100
_STEPS_PER_UNIT = 10**6

_Box = tuple[int, int]


def generate(kind: str, pieces: int, *, seed: int = 0) -> Problem:
    """Return a `nice` or a `path` instance of width 100, whose best plan has length 100 and no waste.

    >>> problem = generate("nice", 25, seed=1)
    >>> problem.piece_count, round(problem.area)
    (25, 10000)
    """
    require_choice("the kind of instance", kind, tuple(RATIOS))
    pieces, seed = native(pieces), native(seed)
    require_whole("the number of pieces", pieces, 1, MAX_PIECES)
    require_whole("the seed", seed, 0, MAX_SEED)
    rng, (aspect, spread) = random.Random(seed), RATIOS[kind]
    side = _SIDE * _STEPS_PER_UNIT
    boxes = [(side, side)]
    by_area = [(-side * side, 0)]  # A heap of (-area, index), in which outdated entries wait their turn.
    while len(boxes) < pieces:
        while math.prod(boxes[by_area[0][1]]) != -by_area[0][0]:
            heapq.heappop(by_area)
        index = rng.randrange(len(boxes))
        halves = _split(boxes[index], aspect, -by_area[0][0] / spread, rng)
        if halves:
            boxes[index] = halves[0]
            boxes.append(halves[1])
            heapq.heappush(by_area, (-math.prod(halves[0]), index))
            heapq.heappush(by_area, (-math.prod(halves[1]), len(boxes) - 1))
    rng.shuffle(boxes)
    items = [
        Item(Fraction(width, _STEPS_PER_UNIT), Fraction(length, _STEPS_PER_UNIT)) for width, length in boxes
    ]
    return Problem(items, _SIDE, name=f"{kind}-{pieces}-{seed}")


def _split(box: _Box, aspect: int, least_area: float, rng: random.Random) -> tuple[_Box, _Box] | None:
    """Cut a box at random into two that keep both ratios, if that can be done on a random axis."""
    turned = rng.random() < 0.5
    cut, kept = box[::-1] if turned else box
    least = math.ceil(max(kept / aspect, least_area / kept))
    if 2 * least > cut:
        return None
    at = least + int(rng.random() * (cut - 2 * least + 1))
    return ((kept, at), (kept, cut - at)) if turned else ((at, kept), (cut - at, kept))

"""Keeping `--time` for the whole command. On a huge order, reading and writing take seconds of it."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from time import monotonic

from deap_strip.support.limits import MAX_PLANNED_PIECES

# We promise to end within 5 s of the time. The rest is for a slower machine than the one measured.
_GRACE_SECONDS = 2.8
# For each piece of each plan, to plan and store it; and for each of the marked plan, to draw and list it.
_SECONDS_TO_STORE, _SECONDS_TO_LIST = 6e-6, 55e-6


class Deadline:
    def __init__(self, began: float, seconds: float | None) -> None:
        self._end = math.inf if seconds is None else began + seconds + _GRACE_SECONDS
        self._asked: float | None = None

    @contextmanager
    def held(self) -> Iterator[None]:
        """Stop the clock, as for compiling."""
        before = monotonic()
        yield
        self._end += monotonic() - before

    def is_near(self, fronts: Iterable[tuple[int, int]]) -> bool:
        """Tell, once in each generation, whether another would leave too little time to write the fronts.

        Each is given by its numbers of pieces and of plans.
        """
        now = monotonic()
        generation, self._asked = now - (self._asked or now), now
        writing = sum(
            _SECONDS_TO_STORE * min(pieces * plans, MAX_PLANNED_PIECES) + _SECONDS_TO_LIST * pieces
            for pieces, plans in fronts
        )
        return now + generation + writing > self._end

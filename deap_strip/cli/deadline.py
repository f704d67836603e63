"""Keeping `--time` for the whole command. Starting takes a second, and a large order's files take more."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from time import monotonic

from deap_strip.errors import InfeasibleError
from deap_strip.exports.html import MOST_DRAWN_PIECES
from deap_strip.formats.front_json import format_front
from deap_strip.model.front import Front
from deap_strip.support.clock import clock
from deap_strip.support.limits import MAX_PLANNED_PIECES

# We promise to end within 2 s of the time. The rest is for Python's start and the error of the estimate.
_GRACE_SECONDS = 1.5
# Drawing a plan for the report, and listing the marked one, are as much work as planning and storing so many.
_PLANS_FOR_A_DRAWING = 6
_PLANS_FOR_THE_LISTS = 3
# The files of a smaller order take a moment on any machine.
_LEAST_TIMED_PIECES = 200


class Deadline:
    def __init__(self, began: float, seconds: float | None) -> None:
        self._end = math.inf if seconds is None else began + seconds + _GRACE_SECONDS
        self._paused_before = clock.paused_seconds
        self._asked: float | None = None
        self._seconds_for_a_piece = 0.0

    def calibrate(self, pieces: int, front: Callable[[], Front]) -> None:
        """Find out, once, how long this machine takes to plan and store a piece."""
        if self._seconds_for_a_piece or self._end == math.inf or pieces < _LEAST_TIMED_PIECES:
            return
        with suppress(InfeasibleError):  # No plan is feasible yet.
            before, planned = monotonic(), front()
            format_front(planned)
            self._seconds_for_a_piece = (monotonic() - before) / (pieces * len(planned.plans))

    def is_near(self, fronts: Iterable[tuple[int, int]]) -> bool:
        """Tell, once in each generation, whether another would leave too little time to write the fronts.

        Each is given by its numbers of pieces and of plans.
        """
        now = monotonic()
        generation, self._asked = now - (self._asked or now), now
        written = sum(_pieces_written(pieces, plans) for pieces, plans in fronts)
        compiling = clock.paused_seconds - self._paused_before
        return now + generation + written * self._seconds_for_a_piece > self._end + compiling


def _pieces_written(pieces: int, plans: int) -> int:
    """Return the work of writing a front, in pieces that are planned and stored."""
    stored = min(pieces * plans, MAX_PLANNED_PIECES)
    drawn = min(pieces * plans, max(pieces, MOST_DRAWN_PIECES))
    return stored + _PLANS_FOR_A_DRAWING * drawn + _PLANS_FOR_THE_LISTS * pieces

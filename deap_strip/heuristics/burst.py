"""What all the steps of one burst share: the problem, the parameters, the random numbers and the clock."""

import sys
from dataclasses import dataclass, replace

import numpy as np

from deap_strip.heuristics.kinds import Kinds
from deap_strip.heuristics.patterns import Patterns
from deap_strip.model.parameters import SearchParameters

# Even saving material gains from this price for a cut, since exact fits leave no slivers.
BASE_PRICE = 0.01


@dataclass(frozen=True, kw_only=True)
class Style:
    """How bursts go about saving material or shedding cuts, on a strip or on sheets."""

    most_removed: int  # By one move.
    keep_chance: float  # That a removed subtree without waste stays whole.
    pair_chance: float  # That removed blocks with an equal edge are joined before they go back.
    heat: float  # The first temperature, over the parameter.
    impatience: float  # The higher, the faster a piece gains in worth while it waits outside.
    grow_chance: float  # That a window may grow, at a charge for its material, and need not shrink.
    whole_grow_chance: float  # The same for a whole small order.
    window_size: float  # Its blocks, over the parameter `window_pieces`.
    reach: float  # A window may hold this many times more pieces, with well-made blocks counted as one.
    work_per_block: int  # For annealing one window, at least.
    cover_caution: float  # The more, the sooner a covering LP that misses is given up.


_SHORTENING = Style(
    most_removed=13,
    keep_chance=0.38,
    pair_chance=0.9,
    heat=0.5,
    impatience=15_000,
    grow_chance=0.35,
    whole_grow_chance=0.2,
    window_size=1.9,
    reach=1.1,
    work_per_block=5500,
    cover_caution=5,
)
_SHEDDING = Style(
    most_removed=17,
    keep_chance=0.88,
    pair_chance=0.95,
    heat=1.35,
    impatience=3000,
    grow_chance=1.0,
    whole_grow_chance=0.85,
    window_size=1.5,
    reach=4.0,
    work_per_block=1700,
    cover_caution=15,
)
_SAVING_SHEETS = replace(_SHORTENING, most_removed=15, heat=0.55, whole_grow_chance=0.35, window_size=3.5)
_SHEDDING_ON_SHEETS = replace(_SHEDDING, window_size=2.8)


@dataclass
class Burst:
    kinds: Kinds
    price: float  # The area that one cut is worth. At 0, the burst saves material.
    parameters: SearchParameters
    rng: np.random.Generator
    by_length: bool = False  # The price is for each mean side of a piece that the blade travels.
    most_moves: int = sys.maxsize  # Each counts as an evaluation.
    work: int = 0
    moves: int = 0

    @property
    def style(self) -> Style:
        if self.kinds.is_strip:
            return _SHEDDING if self.price else _SHORTENING
        return _SHEDDING_ON_SHEETS if self.price else _SAVING_SHEETS

    @property
    def moves_left(self) -> int:
        return self.most_moves - self.moves

    def may_go_on(self, until: float) -> bool:
        """Tell whether the work is below `until`, and a move may still be made."""
        return self.work < until and self.moves_left > 0

    def cuts_of(self, patterns: Patterns, beside: Patterns) -> float:
        """Return what the price is paid for: the cuts that patterns add to others, or their length."""
        if self.by_length:
            return patterns.total("travel")
        return patterns.cuts_beside(beside)

    def spend(self, work: int, moves: int = 0) -> None:
        self.work += work
        self.moves += moves

    def happens(self, probability: float) -> bool:
        return self.rng.random() < probability

    def seed(self) -> int:
        """Draw a seed for compiled code, which has a generator of its own."""
        return int(self.rng.integers(2**32))

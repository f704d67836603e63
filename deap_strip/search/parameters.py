"""The tuning constants of the memetic search.

They come from factorial experiments on public orders (docs/benchmarks.md), in which most of them could be
halved or doubled with little effect. *Work* is a clock that ignores the machine's speed: one unit is about
one visit to a node, or 20 ns. Prices and temperatures are in mean piece areas.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np


@dataclass(frozen=True, kw_only=True)
class Style:
    """The constants that differ between shortening a pattern and shedding its cuts."""

    keep_chance: float  # That a removed subtree stays whole.
    pair_chance: float  # That removed blocks with an equal edge are joined before they go back.
    temperature: float  # At the start of an annealing run.
    grow_chance: float  # That a window may grow, at a charge for its length, and need not shrink.
    whole_grow_chance: float  # The same for a whole small order.
    length_charge: float  # In the energy, as a share of the strip's area. Pieces outside must cost more.
    length_score: float  # The same in the score of a place.
    window_pieces: int
    reach: float  # A window may hold this many times more, with well-made blocks counted as one.
    work_per_block: int  # For annealing one window.
    rebuild_chance: float  # That a burst rebuilds bands before it anneals them.
    fuse_chance: float  # That a rebuild starts from solid blocks, not from pieces.


@dataclass(frozen=True, kw_only=True)
class SearchParameters:
    shortening: Style = Style(
        keep_chance=0.12,
        pair_chance=0.2,
        temperature=0.07,
        grow_chance=0.35,
        whole_grow_chance=0.0,
        length_charge=0.5,
        length_score=0.7,
        window_pieces=26,
        reach=1.5,
        work_per_block=14_000,
        rebuild_chance=0.12,
        fuse_chance=0.0,
    )
    shedding: Style = Style(
        keep_chance=0.6,
        pair_chance=0.9,
        temperature=0.07,
        grow_chance=1.0,
        whole_grow_chance=0.7,
        length_charge=0.4,
        length_score=0.5,
        window_pieces=25,
        reach=5.0,
        work_per_block=8000,
        rebuild_chance=0.6,
        fuse_chance=0.85,
    )

    # Bursts.
    burst_work: int = 3_500_000  # Long enough to be worth sending to a worker.
    work_per_pair: int = 6000  # Times the pieces squared, caps the bursts of tiny orders.
    least_work_per_piece: int = 200  # Lengthens those of huge ones, whose genes are slow to send.
    opening_generations: int = 5  # In which bursts rebuild all that they can.
    whole_pieces: int = 70  # Up to here, a burst may anneal the whole pattern at once,
    whole_chance: float = 0.7  # with this chance, or half of it in an opening generation.
    split_pieces: int = 200  # From here, shortening bursts take disjoint bands.

    # The price of a cut.
    least_price: float = 0.04
    most_price: float = 3.0
    price_noise: float = 1.0  # The deviation of its logarithm around the slope of the front.
    any_length_chance: float = 0.5  # That a small front's last plan gets any length: its end can lie 80% out.
    base_price: float = 0.02  # Even shortening gains from a price, since exact fits leave no slivers,
    base_score: float = 0.1  # in the energy and in the score of a place.
    most_cut_weight: float = 0.15  # A higher price lowers the charge for length instead.

    # One move.
    most_removed: int = 14
    near_chance: float = 0.4  # That a block is taken from near the last one.
    climb_chance: float = 0.5  # That a subtree is taken for its leaf, level by level.
    order_noise: float = 0.5  # On the sizes by which blocks go back.
    trapped_weight: float = 0.4  # Of the waste beside a place, against the room that it leaves.
    blink_chance: float = 0.02  # That the best place so any_length is passed over.
    cooling: float = 0.12  # The last temperature over the first.

    # Windows.
    waste_bias: float = 1.3  # Bands are drawn by this power of their loss for each piece,
    even_share: float = 0.15  # plus this share of the mean, since poor bands need good ones to trade with.
    similar_chance: float = 0.6  # That bands of similar length are preferred.
    block_slack: float = 1.5  # A window is coarsened to this many times its planned pieces.
    solid_share: float = 0.01  # The share of a block's area that counts as loss when choosing what to open.
    growth_share: float = 0.015  # A growing window may grow by this share,
    growth_cuts: float = 2.0  # and by the length that this many cuts are worth.

    # Rebuilding.
    rebuild_share: float = 0.6  # Of a burst's work.
    least_rebuilt: int = 40
    most_rebuilt: int = 1200  # More pieces gain little from each other.
    polish_work: int = 800_000  # For annealing rebuilt bands, whose last few are poor, before judging them.
    pool_size: int = 1500  # Pairs in the pool. Blocks of more than two pieces measured worse.
    pair_loss: float = 0.018  # The most that a pair may waste.
    pair_sides: float = 3.0  # Its greatest length, in sides of a typical piece.
    stale_share: float = 0.7  # The pool is made anew when this share of its pieces is left.
    hard_bonus: float = 0.02  # Large and long pieces are worth more, so that easy ones are left for last.
    long_side_power: float = 0.7  # How much being long counts, against being large.
    band_pieces: int = 50  # Openers that would make a band hold more lie down.
    opener_noise: float = 0.3
    extend_chance: float = 0.5  # That a band is longer than its opener, by a second block.
    trials: int = 12  # Bands tried for each one kept,
    trial_work_per_piece: int = 30_000  # or fewer, once they have looked at this many blocks.
    candidates: int = 200  # Blocks tried in each gap.
    rollout_sides: float = 2.5  # A gap up to this long is finished greedily to judge a candidate,
    rollout_blocks: int = 6  # with up to this many blocks.
    usual_loss: float = 0.012  # What the rest is expected to waste,
    usual_cuts: float = 0.2  # and its waste cuts for each piece.

    # Fusing.
    fuse_sides: float = 4.0  # Solid blocks grow to between 1 and 3 times this many typical sides.
    fuse_work_per_piece: int = 10_000
    fuse_temperature: float = 0.25  # In blocks.
    descent_chance: float = 0.85  # That a move opens one more level of a block.

    @cached_property
    def record(self) -> Any:
        """The numbers as one record, which compiled code reads by name."""
        names = [field.name for field in fields(self) if field.type is not Style]
        return np.array(
            [tuple(getattr(self, name) for name in names)], [(name, np.float64) for name in names]
        )[0]


TUNING = SearchParameters()

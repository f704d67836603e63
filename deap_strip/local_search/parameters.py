"""The constants that steer a burst of the search. Those of one kernel stand beside it.

*Work* is a clock that ignores the machine's speed: one unit is about one visit to a node, or 20 ns.
Prices and temperatures are in mean piece areas.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Style:
    """The constants that differ between saving material and shedding cuts."""

    keep_chance: float  # That a removed subtree stays whole.
    pair_chance: float  # That removed blocks with an equal edge are joined before they go back.
    grow_chance: float  # That a window may grow, at a charge for its material, and need not shrink.
    whole_grow_chance: float  # The same for a whole small order.
    reach: float  # A window may hold this many times more pieces, with well-made blocks counted as one.
    work_per_block: int  # For annealing one window.
    rebuild_chance: float  # That a burst rebuilds or fuses patterns before it anneals them.
    cover_caution: float  # The more, the sooner a covering LP that misses is given up.


@dataclass(frozen=True, kw_only=True)
class SearchParameters:
    shortening: Style = Style(
        keep_chance=0.25,
        pair_chance=0.2,
        grow_chance=0.35,
        whole_grow_chance=0.2,
        reach=1.5,
        work_per_block=20_000,
        rebuild_chance=0.12,
        cover_caution=2,
    )
    shedding: Style = Style(
        keep_chance=0.82,
        pair_chance=0.9,
        grow_chance=1.0,
        whole_grow_chance=0.7,
        reach=5.0,
        work_per_block=17_000,
        rebuild_chance=0.7,
        cover_caution=50,
    )

    # Bursts.
    burst_work: int = 3_500_000  # Long enough to be worth sending to a worker.
    work_per_pair: int = 6000  # Times the pieces squared, caps the bursts of tiny orders.
    opening_generations: int = 8  # In which bursts rebuild all that they can.
    whole_pieces: int = 60  # Up to here, a burst may anneal the whole plan at once,
    whole_sheet_pieces: int = 130  # or up to here on sheets,
    whole_chance: float = 0.8  # with this chance.
    split_pieces: int = 200  # From here, bursts that save material take disjoint patterns.

    # The price of a cut.
    least_price: float = 0.07
    most_price: float = 6.0
    base_price: float = 0.01  # Even saving material gains from a price, since exact fits leave no slivers.

    # Annealing.
    temperature: float = 0.075  # At the start.
    shrink_cooling: float = 0.5  # A strip that must shrink gains only when all fits, so it stays warm.
    material_charge: float = 0.35  # In the energy. Pieces outside must cost more than the material they save.
    gather_weight: float = 0.3
    outside_power: float = 1.2  # On sheets, large pieces are the hard ones to get back in.
    window_pieces: int = 25
    sheet_window: float = 1.5
    last_chance: float = 0.5  # That a window on sheets takes in the last one.
    swap_chance: float = 0.6  # That a window tries cheaper sizes of sheet, where there are several.
    setup_cost: float = 0.1  # What a gain must be worth to add a distinct pattern.

    # Rebuilding.
    rebuild_share: float = 0.6  # Of a burst's work.
    most_rebuilt: int = 1200  # More pieces gain little from each other.
    polish_work: int = 750_000  # For annealing rebuilt patterns, whose last few are poor.

    # Covering.
    most_kinds: int = 400  # Beyond this, the LP is too slow to be worth its gains.
    many_copies: float = 5  # From here, the LP's bound is worth seeking.
    pricing_share: float = 0.55  # Of a burst's work, for making new patterns before the LP is rounded.
    pooled_per_kind: int = 20  # The patterns that are handed on to a generation,
    kept_per_kind: int = 4  # and those that one LP adds to them.

    def is_small(self, pieces: int, *, on_sheets: bool) -> bool:
        return pieces <= (self.whole_sheet_pieces if on_sheets else self.whole_pieces)


TUNING = SearchParameters()

"""Windows: a few patterns of a plan, which are worked on alone and put back when they are no worse."""

from typing import NamedTuple

import numpy as np

from deap_strip.heuristics.burst import Burst
from deap_strip.heuristics.patterns import Patterns
from deap_strip.support.arrays import Ints

# Patterns are drawn by this power of their loss for each piece, plus this share of the mean,
# since poor patterns need good ones to trade with.
_WASTE_BIAS = 1.6
_EVEN_SHARE = 0.15
# Between equal amounts of material, this price prefers fewer cuts.
TIE_PRICE = 1e-3
# What a gain must be worth, in mean piece areas, to add a distinct pattern.
_SETUP_COST = 0.1
# That a window on sheets takes in the last one.
_LAST_CHANCE = 0.7


class Window(NamedTuple):
    """Where the plan holds the window's patterns several times over, a gain is repeated as often."""

    inside: Patterns  # A row for each copy.
    rest: Patterns
    in_stock: Ints  # The sheets that one repeat may take, its own among them.
    repeats: int = 1
    setups: int = 0  # Its patterns that also stay in the rest, so that a change adds distinct ones.
    has_last: bool = True

    @classmethod
    def whole(cls, plan: Patterns, in_stock: Ints) -> "Window":
        copies = plan.pick(np.repeat(np.arange(len(plan)), plan.table["count"]))
        copies.table["count"] = 1
        return cls(copies, plan.pick([]), in_stock)

    def values(self, burst: Burst) -> tuple[float, float]:
        """Return what the end of the window's emptiest sheet is worth, and what its gathered free area is."""
        kinds = burst.kinds
        if kinds.is_strip:
            return 1.0, 0.0
        if burst.price:
            return kinds.leftover_value * self.has_last, 0.0
        # An end or a gap that is worth nothing yet is still a step toward saving a sheet.
        leftover = kinds.leftover_value if kinds.grid.sheets.real > 1 else 1.0
        return (leftover, 1e-4 * leftover) if self.has_last else (0.3 * leftover, 0.1 * leftover)

    def cost(self, patterns: Patterns, burst: Burst) -> float:
        leftover_value, gather_value = self.values(burst)
        price = burst.price or TIE_PRICE * burst.kinds.mean_area * min(1, leftover_value)
        material = patterns.material(burst.kinds, leftover_value)
        return (
            material
            + price * burst.cuts_of(patterns, self.rest)
            - gather_value * patterns.gathered(burst.kinds)
        )

    def gains(self, found: Patterns, burst: Burst) -> bool:
        saving = self.cost(self.inside, burst) - self.cost(found, burst)
        return saving * self.repeats >= self.setups * _SETUP_COST * burst.kinds.mean_area

    def put_back(self, patterns: Patterns) -> Patterns:
        """Return the plan with `patterns` in the window's place."""
        return self.rest + patterns.with_counts(patterns.table["count"] * self.repeats)


def choose_window(
    plan: Patterns,
    in_stock: Ints,
    pieces: float,
    burst: Burst,
    *,
    similar: bool = False,
    most: float = np.inf,
) -> Window:
    """Draw two or more patterns with about `pieces` pieces but not above `most`, wasteful ones first."""
    kinds = burst.kinds
    table = plan.table
    counts = table["count"]
    sizes = table["pieces"]
    losses = table["cost"] - table["area"]
    last = -1
    if not kinds.is_strip:
        leftovers = plan.leftovers(kinds)
        last = int(leftovers.argmax())
        # A cheap sheet may cost less than the area of its pieces.
        losses = kinds.bins["capacity"][table["stock"]] - table["area"]
        losses[last] *= counts[last] > 1
    weights = (np.maximum(losses + burst.price * table["cuts"], 0) / sizes + 1e-9) ** _WASTE_BIAS
    weights += _EVEN_SHARE * weights.mean()
    copies = np.repeat(np.arange(len(plan)), np.minimum(counts, 2 + int(2 * pieces / sizes.sum())))
    keys = burst.rng.exponential(size=len(copies)) / weights[copies]
    if similar and kinds.is_strip:
        keys *= 0.05 + np.abs(np.log(table["length"][copies] / table["length"][copies[keys.argmin()]]))
    if last >= 0 and burst.happens(_LAST_CHANCE):
        keys[np.searchsorted(copies, last)] = 0
    keys[sizes[copies] > most] = np.inf
    order = copies[np.argsort(keys, kind="stable")]
    totals = np.cumsum(sizes[order])
    chosen = order[
        : min(max(2, 1 + np.searchsorted(totals, pieces)), np.searchsorted(totals, most, side="right"))
    ]

    inside = plan.pick(chosen)
    taken = np.bincount(chosen, minlength=len(plan))
    inside.table["count"] = 1
    repeats = int((counts[chosen] // taken[chosen]).min()) if len(chosen) else 1
    rest = plan.with_counts(counts - repeats * taken)
    setups = np.count_nonzero(counts[taken > 0] > repeats * taken[taken > 0])
    own_stock = in_stock if kinds.is_strip else (in_stock - rest.sheets_taken(kinds)) // repeats
    has_last = last < 0 or bool(taken[last] and repeats == 1)
    burst.spend(4 * len(plan))
    return Window(inside, rest, own_stock, repeats, int(setups), has_last)

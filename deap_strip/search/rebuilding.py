"""Rebuilding the windows of a plan from nothing, out of pieces or of solid blocks."""

from dataclasses import replace

import numpy as np

from deap_strip.search.annealing import WINDOW_WORK, anneal_window, anneal_windows
from deap_strip.search.building.fusing import fuse
from deap_strip.search.building.rebuild import rebuild
from deap_strip.search.burst import Burst
from deap_strip.search.patterns.table import Patterns
from deap_strip.search.windows import Window, choose_window
from deap_strip.support.arrays import Ints

_LEAST_REBUILT = 40
# Fusing takes this work for each piece, and at most this many times that of the polish.
_FUSE_WORK_PER_PIECE, _FUSE_SHARE = 25_000, 1.5
# Up to this many fused blocks anneal well as one window, with a few of them opened.
_MOST_BLOCKS, _OPENED = 50, 3
# At a higher price, packing would give up much material for the rare cut that two blocks can still save.
_MOST_PACKING_PRICE = 0.5


def rebuild_windows(
    plan: Patterns, in_stock: Ints, until: float, burst: Burst, *, fusing: bool, large: bool
) -> Patterns:
    """Rebuild one window after another until the work reaches `until`, and keep the better of old and new."""
    tuning = burst.tuning
    most, polish = min(tuning.most_rebuilt, plan.total("pieces")), min(tuning.polish_work, int(until) // 2)
    while burst.work < until:
        burst.spend(WINDOW_WORK)
        size = most if large else most * min(1, _LEAST_REBUILT / most) ** burst.rng.random()
        window = choose_window(plan, in_stock, size, burst, most=2 * tuning.most_rebuilt)
        if window.inside.codes:
            rebuilt = build(
                window.inside.quantities(burst.kinds), window.in_stock, polish, burst, fusing=fusing
            )
            if window.gains(rebuilt, burst):
                plan = window.put_back(rebuilt)
    return plan


def build(quantities: Ints, in_stock: Ints, polish: int, burst: Burst, *, fusing: bool = False) -> Patterns:
    """Return patterns that hold the `quantities`, annealed for the work `polish`."""
    kinds = burst.kinds
    if not fusing:
        built = Patterns.of(rebuild(kinds.shapes, quantities, in_stock, burst), kinds)
        return anneal_windows(built.grouped(), in_stock, burst.work + polish, burst)
    pieces = np.repeat(np.arange(len(quantities)), quantities)
    room = kinds.bins["room"][(kinds.bins["capacity"] * (in_stock > 0)).argmax()]
    coarse = fuse(pieces, room, min(_FUSE_WORK_PER_PIECE * len(pieces), int(_FUSE_SHARE * polish)), burst)
    packing = replace(burst, price=min(burst.price, _MOST_PACKING_PRICE * kinds.mean_area), work=0, moves=0)
    forest = rebuild(coarse.shapes, np.ones(len(coarse.parts), np.int64), in_stock, packing)
    built = Patterns.of(coarse.refine(forest), kinds)
    if len(coarse.parts) <= _MOST_BLOCKS:
        blocks = min(len(coarse.parts) + _OPENED, len(pieces))
        (built,) = anneal_window(Window.whole(built, in_stock), blocks, polish // 2, packing, may_grow=True)
    burst.spend(packing.work, packing.moves)
    return anneal_windows(built.grouped(), in_stock, burst.work + polish, burst)

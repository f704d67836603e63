"""Rebuilding the windows of a plan from nothing, out of pieces or of solid blocks."""

from dataclasses import replace

import numpy as np

from deap_strip.heuristics.annealing import WINDOW_WORK, anneal_window, anneal_windows
from deap_strip.heuristics.burst import Burst
from deap_strip.heuristics.construction.fusion import fuse
from deap_strip.heuristics.construction.pilot import rebuild
from deap_strip.heuristics.defect_repair import mended
from deap_strip.heuristics.patterns import Patterns
from deap_strip.heuristics.windows import Window, choose_window
from deap_strip.support.arrays import Ints

# The pieces of a window. More gain little from each other.
_LEAST_REBUILT = 120
_LEAST_FUSED = 22
# That fusing takes the largest window, which has the most equal edges.
_LARGE_CHANCE = 0.3
_MOST_REBUILT = 1200
# An opening window that saves material may have more: this many over the number of kinds, up to a limit.
_OPENING_PAIRS = 2_500_000
_MOST_OPENING = 5000
# The work for annealing rebuilt patterns, whose last few are poor.
_POLISH_WORK = 1_000_000
# Fusing takes this work times the pieces squared, and at most this many times that of the polish.
_FUSE_WORK_PER_PAIR = 80
_FUSE_SHARE = 1.5
# Up to this many fused blocks anneal well as one window, with a few of them opened.
_MOST_BLOCKS = 50
_OPENED = 14
# The trade-offs that are kept from that annealing.
_DRAFTS = 3
# At a higher price, packing would give up much material for the rare cut that two blocks can still save.
_MOST_PACKING_PRICE = 2.0


def rebuild_windows(
    plan: Patterns, in_stock: Ints, until: float, burst: Burst, *, fusing: bool, large: bool
) -> list[Patterns]:
    """Rebuild one window after another until the work reaches `until`, and keep the cheaper of old and new.

    Return the plan, and then the others that were met: they may be the best at another price.
    """
    met = list[Patterns]()
    limit = opening_pieces(burst) if large else _MOST_REBUILT
    most = min(limit, plan.total("pieces"))
    polish = min(_POLISH_WORK, int(until) // 2)
    while burst.may_go_on(until):
        burst.spend(WINDOW_WORK)
        size = (
            most
            if large or (fusing and burst.happens(_LARGE_CHANCE))
            else most * min(1, (_LEAST_FUSED if fusing else _LEAST_REBUILT) / most) ** burst.rng.random()
        )
        window = choose_window(plan, in_stock, size, burst, most=2 * limit)
        if window.inside.codes:
            task = window.inside.quantities(burst.kinds), window.in_stock, polish, burst
            drafts = _build_fused(*task) if fusing else [build(*task)]
            met += map(window.put_back, drafts)
            cheapest = drafts[np.argmin([window.cost(draft, burst) for draft in drafts])]
            if window.gains(cheapest, burst):
                plan = window.put_back(cheapest)
    return [plan, *met]


def opening_pieces(burst: Burst) -> int:
    """Return the size of an opening window. Only a whole order's can spread its easy pieces evenly."""
    affordable = 0 if burst.price else _OPENING_PAIRS // len(burst.kinds.shapes)
    return min(max(_MOST_REBUILT, affordable), _MOST_OPENING)


def build(quantities: Ints, in_stock: Ints, polish: int, burst: Burst) -> Patterns:
    """Return patterns that hold the `quantities`, annealed for the work `polish`."""
    built = Patterns.of(rebuild(burst.kinds.shapes, quantities, in_stock, burst), burst.kinds)
    return anneal_windows(mended(built, in_stock, burst).grouped(), in_stock, burst.work + polish, burst)[0]


def _build_fused(quantities: Ints, in_stock: Ints, polish: int, burst: Burst) -> list[Patterns]:
    """Return several packings of fused blocks, from those with the fewest cuts to a polished one."""
    kinds = burst.kinds
    pieces = np.repeat(np.arange(len(quantities)), quantities)
    room = kinds.bins["room"][(kinds.bins["capacity"] * (in_stock > 0)).argmax()]
    coarse = fuse(pieces, room, min(_FUSE_WORK_PER_PAIR * len(pieces) ** 2, int(_FUSE_SHARE * polish)), burst)
    packing = replace(burst, price=min(burst.price, _MOST_PACKING_PRICE * kinds.mean_area))
    forest = rebuild(coarse.shapes, np.ones(len(coarse.parts), np.int64), in_stock, packing)
    drafts = [mended(Patterns.of(coarse.refine(forest), kinds), in_stock, packing)]
    if len(coarse.parts) <= _MOST_BLOCKS:
        window = Window.whole(drafts[0], in_stock)
        blocks = min(len(coarse.parts) + _OPENED, len(pieces))
        drafts += anneal_window(window, blocks, polish // 2, packing, may_grow=True, keep=_DRAFTS)
    burst.work = packing.work
    burst.moves = packing.moves
    alone = Window.whole(drafts[0], in_stock)
    start = min(drafts, key=lambda draft: alone.cost(draft, burst))
    return [*drafts, *anneal_windows(start.grouped(), in_stock, burst.work + polish, burst)]

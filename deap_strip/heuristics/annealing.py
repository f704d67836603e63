"""Annealing the windows of a plan."""

from typing import Any

import numpy as np

from deap_strip.heuristics.burst import BASE_PRICE, Burst
from deap_strip.heuristics.coarse import coarsen
from deap_strip.heuristics.exchanges import draw_exchange
from deap_strip.heuristics.patterns import Patterns
from deap_strip.heuristics.ruin_recreate import Packing, anneal
from deap_strip.heuristics.windows import TIE_PRICE, Window, choose_window
from deap_strip.kernels.ruin_recreate.goal import Goal
from deap_strip.model.grid import ACROSS, ALONG
from deap_strip.support.arrays import Ints

# The Python around one window takes about this much work.
WINDOW_WORK = 25_000
# A window is coarsened to this many times its planned pieces.
_BLOCK_SLACK = 1.5
# A growing window may grow by this share, and by the length that this many cuts are worth.
_GROWTH_SHARE = 0.006
_GROWTH_CUTS = 1.1
# A cut weighs at most this in the energy, and at least this in the score of a place.
_MOST_CUT_WEIGHT = 0.18
_LEAST_CUT_SCORE = 0.15
# The share of the material's growth that counts in the score of a place.
_LENGTH_SCORE = 0.6
# That a window on a strip takes bands of like length, which can trade whole stacks.
_SIMILAR_CHANCE = 0.3
# A window gets up to this many times the least work.
_WORK_RANGE = 4
# That a move takes a block from beside some waste.
_WASTE_CHANCE = 0.9
# A strip that must shrink gains only when all fits, so it cools only by this much.
_SHRINK_COOLING = 0.5
# The weights of material and of gathered free area in the energy. Pieces outside must cost more than
# the material that they save.
_MATERIAL_CHARGE = 0.35
_GATHER_WEIGHT = 0.5
# On sheets, large pieces are the hard ones to get back in, so they cost this power of their area.
_OUTSIDE_POWER = 1.2
# That a window tries cheaper sizes of sheet, where there are several.
_SWAP_CHANCE = 0.6


def anneal_windows(
    plan: Patterns, in_stock: Ints, until: float, burst: Burst, *, keep: int = 1
) -> list[Patterns]:
    """Anneal one small window after another, until the burst's work reaches `until`.

    Return the plan, and then those with a window's other results, of which there are up to `keep` in all.
    """
    met = list[Patterns]()
    style = burst.style
    rng = burst.rng
    is_gathering = not (burst.price or burst.kinds.is_strip)
    keep = 1 if is_gathering else keep
    while burst.may_go_on(until):
        size = style.window_size * burst.parameters.window_pieces * rng.uniform(0.5, 1.2)
        window = choose_window(
            plan, in_stock, size * style.reach ** rng.random(), burst, similar=burst.happens(_SIMILAR_CHANCE)
        )
        blocks = min(window.inside.total("pieces"), int(size * _BLOCK_SLACK))
        work = min(
            style.work_per_block * blocks * _WORK_RANGE ** rng.random(), max(until - burst.work, WINDOW_WORK)
        )
        results = anneal_window(
            window, blocks, int(work), burst, may_grow=burst.happens(style.grow_chance), keep=keep
        )
        found = min(results, key=lambda each: window.cost(each, burst)) if len(results) > 1 else results[0]
        met += [window.put_back(each) for each in results if each is not found]
        if window.gains(found, burst) or not (window.setups or burst.kinds.is_strip):
            plan = window.put_back(found)
    return [plan, *met]


def anneal_window(
    window: Window,
    blocks: int,
    work: int,
    burst: Burst,
    *,
    may_grow: bool,
    keep: int = 1,
) -> list[Patterns]:
    """Anneal a window as about `blocks` blocks, and return up to `keep` results.

    Aim at less material, or if it `may_grow`, at a lower cost.
    """
    kinds = burst.kinds
    inside = window.inside
    area = inside.total("area")
    pieces = inside.total("pieces")
    defects = kinds.grid.defects if kinds.grid.has_defects and not kinds.is_strip else None
    if defects and defects.counts()[inside.table["stock"]].any():
        blocks = pieces  # A block would hide the waste in which a defect lies.
    # Both the pieces and the blocks that they are grouped in set the scale of a good move.
    unit = area / (blocks * pieces) ** 0.5
    goal = _goal(window, unit, work, burst, may_grow)
    forest, coarse = coarsen(inside.forest(kinds), blocks, goal.cut_weight + burst.price, burst)
    burst.spend(WINDOW_WORK + 10 * pieces)
    is_whole = pieces == kinds.piece_count
    if kinds.is_strip:
        stock = forest.stock
        bins = _strip_bin(inside.total("length"), burst, may_grow)
        if not may_grow:
            goal = goal._replace(cooling=_SHRINK_COOLING)
        if kinds.grid.trim and is_whole:  # The trim's cut takes the waste at the side with it.
            bins["full"] = 0
    else:
        stock, bins = _sheet_bins(window, forest.stock, burst, may_grow)
    power = 1 if kinds.is_strip else _OUTSIDE_POWER
    # A piece outside has cuts still to come, or leaving it out would be a way to save them.
    worths = unit * (coarse.shapes["area"] / unit) ** power + goal.cut_weight
    rules = kinds.rules if is_whole else kinds.pattern_rules
    task = Packing(forest, bins, stock, coarse.shapes, worths, rules, defects)
    return [Patterns.of(coarse.refine(found), kinds) for found in anneal(task, goal, burst, keep=keep)]


def _goal(window: Window, unit: float, work: int, burst: Burst, may_grow: bool) -> Goal:
    style = burst.style
    price = burst.price
    charge = min(_MATERIAL_CHARGE, _MOST_CUT_WEIGHT * unit / price) if price else _MATERIAL_CHARGE
    leftover_value, gather_value = window.values(burst)
    temperature = style.heat * burst.parameters.temperature * unit
    return Goal(
        most_removed=style.most_removed,
        waste_chance=_WASTE_CHANCE,
        keep_chance=style.keep_chance,
        pair_chance=style.pair_chance,
        cut_score=max(price, _LEAST_CUT_SCORE * unit),
        length_score=_LENGTH_SCORE * may_grow * leftover_value,
        cut_weight=charge * price or BASE_PRICE * unit,
        material_weight=charge * may_grow,
        gather_weight=_GATHER_WEIGHT * bool(gather_value),
        absence_weight=style.impatience * temperature / max(work, WINDOW_WORK),
        temperature=temperature,
        work=work,
        price=price or TIE_PRICE * unit * leftover_value,
        leftover_value=leftover_value,
        gather_value=gather_value,
    )


def _strip_bin(length: int, burst: Burst, may_grow: bool) -> Any:
    bins = burst.kinds.bins.copy()
    most_stretch = _GROWTH_SHARE * length + _GROWTH_CUTS * burst.price / bins["room"][0, ACROSS]
    stretch = int(burst.rng.random() * most_stretch) if may_grow else -1 - burst.kinds.rules.tolerance
    bins["limit"][0, ALONG] = length + stretch
    bins["is_last"] = 1
    return bins


def _sheet_bins(window: Window, stock: Ints, burst: Burst, may_grow: bool) -> tuple[Ints, Any]:
    """Return the rows of the window's sheets and of some empty ones, and their bins."""
    kinds = burst.kinds
    table = window.inside.table
    order = np.argsort(table["width"], kind="stable")  # That of the forest.
    last = int(window.inside.leftovers(kinds)[order].argmax())
    left = window.in_stock - window.inside.sheets_taken(kinds)
    left[kinds.grid.sheets.real :] = 0
    dropped = added = np.zeros(0, np.int64)
    if may_grow and burst.price and window.has_last and left.max() > 0:
        added = burst.rng.choice(np.flatnonzero(left > 0), 1)
    elif not may_grow and len(kinds.bins) > 1 and left.max() > 0 and burst.happens(_SWAP_CHANCE):
        dropped, added = draw_exchange(
            stock, left, kinds.bins["cost"], kinds.bins["capacity"], table["area"].sum(), burst.rng
        )
    rows = np.append(stock, added)
    bins = kinds.bins.take(rows)
    bins["is_last"][last] = bins["is_last"][len(stock) :] = 1
    if len(dropped):
        bins["limit"][dropped, ALONG] = 0
    elif not may_grow:
        bins["limit"][last, ALONG] = table["length"][order[last]] - 1 - kinds.rules.tolerance
    return rows, bins

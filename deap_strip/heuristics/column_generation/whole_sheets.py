"""Rounding the covering program on several sizes of sheet, where a plain dive ends about a sheet too high.

The number of sheets is fixed first, so the program makes up for a fraction of one by its choice of sizes.
A dive then leaves a few kinds of piece, and those are covered in whole numbers.
"""

import math

import numpy as np

from deap_strip.heuristics.burst import Burst
from deap_strip.heuristics.column_generation.cover import add_gainers, best_patterns, most_used
from deap_strip.heuristics.column_generation.master import MasterProblem
from deap_strip.heuristics.kinds import Kinds
from deap_strip.heuristics.patterns import Patterns
from deap_strip.kernels.patterns.codes import Forest
from deap_strip.support.arrays import Ints

# That the number of sheets is rounded up, and not down.
_UP_CHANCE = 0.7
# A dive ends at between these many kinds. With more, whole numbers may take a second to find.
_LAST_KINDS = 10, 22
# Each step holds back up to this many copies of each pattern, so that dives differ.
_MOST_HELD_BACK = 1.5
# The rounds of new patterns: before a step is given up, and for the last kinds.
_RESCUE_ROUNDS = 4
_LAST_ROUNDS = 4
# A dive is given up after this many steps that it had to take back.
_MOST_FAILURES = 4


def cheaper_sheets(master: MasterProblem, known: Patterns, until: float, burst: Burst) -> Patterns:
    """Dive again and again until the work reaches `until`. Return the cheapest plan, at worst the `known`."""
    quantities = master.quantities
    in_stock = master.in_stock
    fewest = math.floor(master.counts.sum())
    while True:
        master.ask(quantities, in_stock, fewest + burst.happens(_UP_CHANCE))
        known = _dive(master, (1 - 1e-9) * known.total("cost"), burst) or known
        if not burst.may_go_on(until):
            return known


def _dive(master: MasterProblem, most_cost: float, burst: Burst) -> Patterns | None:
    """Fix the most used patterns step by step, and take back a step after which all would cost too much."""
    kinds = burst.kinds
    last_kinds = burst.rng.integers(*_LAST_KINDS)
    held_back = _MOST_HELD_BACK * burst.rng.random()
    plan = master.patterns.pick([])
    failures = 0
    if not _can_cost(master, most_cost, burst):
        return None
    while np.count_nonzero(master.quantities) > last_kinds:
        quantities, in_stock, sheets = master.quantities, master.in_stock, master.sheets or 0
        fixed, left = most_used(master, burst, held_back + failures).within(quantities, in_stock, kinds)
        master.ask(left, in_stock - fixed.sheets_taken(kinds), sheets - fixed.table["count"].sum())
        if fixed.codes and _can_cost(master, most_cost - fixed.total("cost"), burst):
            plan += fixed
            most_cost -= fixed.total("cost")
            continue
        failures += 1
        if failures == _MOST_FAILURES:
            return None
        master.ask(quantities, in_stock, sheets)
        master.solve()
    if not master.quantities.any():
        return plan
    # Whole numbers also need patterns that gain nothing in the program.
    for _ in range(_LAST_ROUNDS):
        master.add(best_patterns(master, burst))
        master.solve()
    cover = master.whole_cover(most_cost)
    if not cover or cover.total("cost") > most_cost:
        return None
    return plan + _without_surplus(cover, master.quantities, kinds)


def _can_cost(master: MasterProblem, most_cost: float, burst: Burst) -> bool:
    """Solve the program, with new patterns while it is dearer than `most_cost`. Tell whether that helped."""
    master.solve()
    for _ in range(_RESCUE_ROUNDS):
        if master.value > most_cost:
            add_gainers(master, best_patterns(master, burst), burst)
    return master.value <= most_cost


def _without_surplus(cover: Patterns, quantities: Ints, kinds: Kinds) -> Patterns:
    """Take pieces off the patterns until they hold just the `quantities`."""
    copies = np.repeat(np.arange(len(cover)), cover.table["count"])
    codes = [cover.codes[index] for index in copies]
    for kind in np.repeat(np.arange(len(quantities)), cover.quantities(kinds) - quantities):
        index = next(index for index, code in enumerate(codes) if kind in code >> 1)
        codes[index] = _without_piece(codes[index], int(np.argmax(codes[index] >> 1 == kind)))
    return Patterns.of(Forest.of(codes, cover.table["stock"][copies]), kinds).grouped()


def _without_piece(code: Ints, position: int) -> Ints:
    """Return a code without a piece, and without the join that takes it."""
    blocks_above = np.cumsum(np.where(code[position + 1 :] >= 0, 1, -1))
    join = position + 1 + np.flatnonzero(blocks_above <= 0)[:1]
    return np.delete(code, [position, *join])

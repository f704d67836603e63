"""Recombining patterns: solve the covering program, round it to whole patterns, and build what is left."""

from collections.abc import Callable

import numpy as np

from deap_strip.heuristics.burst import Burst
from deap_strip.heuristics.column_generation.master import MasterProblem
from deap_strip.heuristics.column_generation.pricing import annealed_patterns, built_patterns
from deap_strip.heuristics.column_generation.two_stages import has_two_stages, two_stage_patterns
from deap_strip.heuristics.column_generation.wang import combined_patterns
from deap_strip.heuristics.patterns import Patterns
from deap_strip.heuristics.rebuild import build

Maker = Callable[[MasterProblem, Burst], Patterns]

# About this many pieces are left to be built anew, since rounding packs the last ones poorly.
_TAIL_PIECES = 20
# While rounding, a piece that no pattern covers costs this many times its worth.
_TAIL_PREMIUM = 1.1
# While rounding, new patterns are made each time that the pieces have shrunk to this share.
_REPRICE_SHARE = 0.87
# The rounds of that. A dive that has taken this many times the work of its polish goes on with one.
_EAGER_ROUNDS = 3
_EAGER_WORK = 10
# The chances of `best_patterns`, `built_patterns` and `annealed_patterns`.
_CHANCES = (0.6, 0.2, 0.2)
# That exact pricing is used where it can be. It misses the patterns for pieces of which few are left.
_EXACT_CHANCE = 0.7
# On sheets, the tail is at most the pieces of this many.
_TAIL_SHEETS = 2.5
# A capped dual exceeds the mean by 1 to 4 times this, for each share of the pieces' area that is lost.
_CAP_MARGIN = 3
_LEAST_LOSS = 0.005
# The patterns that one program hands on, for each kind of piece.
_KEPT_PER_KIND = 4


def best_patterns(master: MasterProblem, burst: Burst) -> Patterns:
    if has_two_stages(burst.kinds) and burst.happens(_EXACT_CHANCE):
        return two_stage_patterns(master, burst)
    return combined_patterns(master, burst)


def generate(master: MasterProblem, until: float, burst: Burst) -> None:
    """Add patterns that lower the program's value, until the work reaches `until`."""
    master.solve()
    if burst.kinds.is_strip:
        _cap_duals(master, burst)
    makers = (best_patterns, built_patterns, annealed_patterns)
    while burst.may_go_on(until):
        add_gainers(master, makers[burst.rng.choice(len(makers), p=_CHANCES)](master, burst), burst)


def most_useful(master: MasterProblem, burst: Burst) -> Patterns:
    """Return the patterns that the program uses or nearly uses."""
    patterns = master.patterns
    order = np.lexsort((-master.counts, (master.reduced_costs(patterns) / patterns.table["area"]).round(9)))
    return patterns.pick(order[: _KEPT_PER_KIND * np.count_nonzero(master.quantities) + 30])


def round_off(master: MasterProblem, polish: int, burst: Burst, maker: Maker = best_patterns) -> Patterns:
    """Dive: fix the patterns that the LP uses most, and solve again for the rest, until little is left."""
    kinds = burst.kinds
    left = master.quantities
    in_stock = master.in_stock
    plan = master.patterns.pick([])
    master.price_uncovered(np.maximum(master.duals, kinds.shapes["area"]) * _TAIL_PREMIUM + burst.price / 2)
    tail = _tail_pieces(master, burst)
    priced_at = left.sum()
    eager_until = burst.work + _EAGER_WORK * polish
    while left.sum() > tail:
        fixed, left = most_used(master, burst).within(left, in_stock, kinds)
        if not fixed.codes:
            break
        plan += fixed
        in_stock = in_stock - fixed.sheets_taken(kinds)
        master.ask(left, in_stock)
        master.solve()
        if tail < left.sum() <= _REPRICE_SHARE * priced_at:
            priced_at = left.sum()
            for _ in range(_EAGER_ROUNDS if burst.work < eager_until else 1):
                add_gainers(master, maker(master, burst), burst)
    return plan + build(left, in_stock, polish, burst) if left.any() else plan


def most_used(master: MasterProblem, burst: Burst, held_back: float = 0) -> Patterns:
    """Return the whole copies of the patterns in use, and at least one copy of about the most used.

    Up to `held_back` copies of each stay open.
    """
    counts = master.counts
    order = np.argsort(-counts * burst.rng.uniform(0.8, 1, len(counts)))[: np.count_nonzero(counts > 1e-6)]
    wanted = (counts[order] + 1e-6 - held_back * burst.rng.random(len(order))).clip(0).astype(np.int64)
    wanted[:1] = wanted[:1].clip(1)
    return master.patterns.pick(order).with_counts(wanted)


def _tail_pieces(master: MasterProblem, burst: Burst) -> float:
    on_a_pattern = master.quantities.sum() / max(1, master.counts.sum())
    usual = _TAIL_PIECES if burst.kinds.is_strip else min(_TAIL_PIECES, _TAIL_SHEETS * on_a_pattern)
    return float(usual * burst.rng.uniform(0.3, 1.5))


def _cap_duals(master: MasterProblem, burst: Burst) -> None:
    """Let a piece stay uncovered at a little more than its share of the cost.

    With few patterns the duals swing widely, and would steer toward poor ones. On sheets this measured worse.
    """
    cost_per_area = master.value / (burst.kinds.shapes["area"] @ master.quantities)
    margin = _CAP_MARGIN * max(cost_per_area - 1, _LEAST_LOSS) * 4 ** burst.rng.random()
    master.price_uncovered(burst.kinds.shapes["area"] * cost_per_area * (1 + margin) + burst.price)
    master.solve()


def add_gainers(master: MasterProblem, found: Patterns, burst: Burst) -> None:
    if master.add(found.pick(master.reduced_costs(found) < -1e-6 * burst.kinds.mean_area)):
        master.solve()

"""The mutation that recombines the patterns that a search has met."""

import numpy as np

from deap_strip.engine.context import context
from deap_strip.engine.operator import traits
from deap_strip.genes.postfix.gene import Individual
from deap_strip.heuristics.column_generation.cover import generate, most_useful, round_off
from deap_strip.heuristics.column_generation.farley_bound import prove
from deap_strip.heuristics.column_generation.master import MasterProblem
from deap_strip.heuristics.column_generation.whole_sheets import cheaper_sheets
from deap_strip.heuristics.defect_repair import mended
from deap_strip.heuristics.kinds import Kinds
from deap_strip.heuristics.windows import Window, choose_window
from deap_strip.model.problem import Problem
from deap_strip.operators.memetic.working import Workpiece, burst_share
from deap_strip.operators.memory import MOST_KINDS, pattern_memory

# An LP's miss is how much more it loses than the plan did, as a share of that.
# Each try counts for this much more, and one for this much at most.
_LEAST_MISS = 0.1
_WORST_MISS = 3
# Above this price for each copy of a piece, fusing mostly does better.
_FUSING_PRICE = 0.4
# A gain makes up for this many times as large a miss.
_GAIN_WEIGHT = 8
# The LP has little to recombine in a plan of fewer patterns than this.
_ENOUGH_PATTERNS = 15
# From this many copies of a piece on average, the LP's bound is worth seeking.
_MANY_COPIES = 5
# The share of the work that goes into making new patterns, before the LP is rounded.
_PRICING_SHARE = 0.55
_LEAST_CHANCE = 0.03
# That whole numbers are sought, to save material on several sizes of sheet.
_WHOLE_SHEETS_CHANCE = 0.8
# The LP takes one of this many shares of the evaluations that are left. The later steps need them more.
_MOVE_SHARES = 4
# On more kinds than this, unless they have many copies, annealing gains more than a whole plan's LP.
_AFFORDABLE_KINDS = 130
# That the whole plan is taken after a miss.
_WHOLE_CHANCE = 0.35
_WHOLE_CHANCE_ON_MANY_COPIES = 0.75
# Else a window takes between these shares of the pieces, or of this many.
_WINDOW_SHARES = 0.35, 0.85
_MOST_WINDOW = 150


@traits(valid=True, on_workers=True)
def mut_cover(
    individual: Individual, problem: Problem, *, price: float | None = None, work: int | None = None
) -> tuple[Individual, ...]:
    """Recombine its bands or sheets with those in the search's memory, by a covering LP.

    The LP's duals steer the making of new patterns. It gains most where pieces have copies.
    It is tried less often where they have few, where the plan has few patterns, and the further it misses.
    Then it often takes only some patterns. In a search, it also keeps a dearer plan that is new to the front.
    `price` and `work` are as for any burst. With `work` it is always tried.
    """
    kinds = Kinds.of(problem)
    memory = pattern_memory()
    if len(kinds.shapes) > MOST_KINDS or not context().evaluations_left:
        return (individual,)
    workpiece = Workpiece(individual, problem, price, work)
    burst = workpiece.burst
    budget = workpiece.budget
    key = ("cover", workpiece.burst.price > 0)
    misses = memory.misses.get(key, 0)
    if work is None and not burst.happens(_chance(workpiece, misses) * burst_share()):
        return (individual,)
    burst.most_moves //= _MOVE_SHARES
    window = _draw_window(workpiece, misses)
    quantities = window.inside.quantities(kinds)
    share = np.count_nonzero(quantities) / min(len(quantities), _MOST_WINDOW)
    known_patterns = window.inside + memory.pool.available(quantities) if memory.pool else window.inside
    master = MasterProblem(known_patterns, burst)
    master.ask(quantities, window.in_stock)
    generate(master, _PRICING_SHARE * budget * min(1, share), burst)
    if kinds.copies >= _MANY_COPIES and not len(window.rest):
        known = max(context().bounds.sheets, problem.sheets_bound)
        context().prove(sheets=prove(master, known, burst.work + budget / 4, burst))
    memory.remember(most_useful(master, burst), kinds)
    if kinds.grid.sheets.real > 1 and not burst.price and burst.happens(_WHOLE_SHEETS_CHANCE):
        rounded = cheaper_sheets(master, window.inside, burst.work + budget / 2, burst)
    else:
        rounded = round_off(master, budget // 6, burst)
    found = mended(window.put_back(rounded), kinds.in_stock, burst).grouped()
    whole = Window(workpiece.plan, workpiece.plan.pick([]), kinds.in_stock)
    before = whole.cost(workpiece.plan, burst)
    after = whole.cost(found, burst)
    miss = (after - before) / max(before - kinds.area, 1e-3 * kinds.area)
    change = _LEAST_MISS + (miss if miss > 0 else _GAIN_WEIGHT * miss)
    memory.note_misses(key, max(0, misses + min(change, _WORST_MISS)))
    if after < before or workpiece.is_news(found):
        return workpiece.finish([found])
    memory.remember(found, kinds)
    burst.work //= 2  # The steps after this one must make the child's gains.
    return workpiece.finish([workpiece.plan])


def _chance(workpiece: Workpiece, misses: float) -> float:
    """The more copies and patterns there are, the more misses it takes to give the LP up."""
    burst = workpiece.burst
    kinds = burst.kinds
    patterns = workpiece.plan.table["count"].sum()
    scope = kinds.copies * min(2, (patterns / _ENOUGH_PATTERNS) ** 2)
    scope /= max(1, burst.price / kinds.mean_area / (_FUSING_PRICE * kinds.copies))
    return max(_LEAST_CHANCE, scope / (scope + burst.style.cover_caution * (_LEAST_MISS + misses)))


def _draw_window(workpiece: Workpiece, misses: float) -> Window:
    """Take the whole plan while that gains. After a miss, the child mostly inherits its best patterns."""
    burst = workpiece.burst
    kinds = burst.kinds
    plan = workpiece.plan
    whole = Window(plan, plan.pick([]), kinds.in_stock)
    is_affordable = len(kinds.shapes) <= _AFFORDABLE_KINDS * kinds.copies ** (1 / 3)
    is_saving_sheets = not (burst.price or kinds.is_strip)
    if is_saving_sheets and (
        is_affordable or kinds.grid.sheets.real > 1
    ):  # Their choice needs all the pieces.
        return whole
    chance = _WHOLE_CHANCE_ON_MANY_COPIES if kinds.copies >= _MANY_COPIES else _WHOLE_CHANCE
    if is_affordable and (not misses or burst.happens(chance)):
        return whole
    pieces = min(kinds.piece_count, _MOST_WINDOW) * burst.rng.uniform(*_WINDOW_SHARES)
    return choose_window(plan, kinds.in_stock, pieces, burst)

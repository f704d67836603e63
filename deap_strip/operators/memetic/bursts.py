"""The strong mutations. Each runs a *burst* of compiled search, toward the individual's `aim` if it has one.

They change the individual in place and return it in a tuple. None makes it dearer at the `price` of a cut,
which is in mean piece areas: 0 saves material, and about 1 sheds cuts. `work` is in units of about 20 ns.
With `keep` above 1, the tuple may go on with other non-dominated individuals that were met.
"""

import random

from deap_strip.engine.context import context
from deap_strip.engine.operator import traits
from deap_strip.errors import require_whole
from deap_strip.genes.postfix.gene import Individual
from deap_strip.genes.postfix.layout import evaluate
from deap_strip.heuristics.annealing import anneal_window, anneal_windows
from deap_strip.heuristics.rebuild import rebuild_windows
from deap_strip.heuristics.windows import Window
from deap_strip.model.problem import Problem
from deap_strip.operators.memetic.working import Workpiece, evaluation_work, is_small
from deap_strip.operators.variation.mutations import mut_move_subtree, mut_swap_operands
from deap_strip.support.individuals import clone

# The trade-offs that are kept from each window.
_WINDOW_RESULTS = 4
_ALIGN_WORK = 1_000_000
# That a small order is annealed whole, to save material and to shed cuts.
_WHOLE_CHANCE = 0.65
_PRICED_WHOLE_CHANCE = 0.3
# The share of a burst's work that goes into rebuilding.
_REBUILD_SHARE = 0.6


@traits(valid=True, on_workers=True)
def mut_anneal(
    individual: Individual,
    problem: Problem,
    *,
    price: float | None = None,
    work: int | None = None,
    keep: int = 1,
) -> tuple[Individual, ...]:
    """Anneal ruin-and-recreate moves, on a few wasteful bands or sheets at a time.

    To save material, a small order is mostly annealed whole.
    """
    workpiece = Workpiece(individual, problem, price, work, keep)
    burst = workpiece.burst
    count = problem.piece_count
    work = max(workpiece.budget - workpiece.spent, workpiece.budget // 4)
    if is_small(problem) and burst.happens(_PRICED_WHOLE_CHANCE if burst.price else _WHOLE_CHANCE):
        may_grow = burst.happens(burst.style.whole_grow_chance)
        window = Window.whole(workpiece.plan, burst.kinds.in_stock)
        return workpiece.finish(anneal_window(window, count, work, burst, may_grow=may_grow, keep=keep))
    own, rest, in_stock = workpiece.share()
    plans = anneal_windows(own, in_stock, work, burst, keep=min(keep, _WINDOW_RESULTS))
    return workpiece.finish([rest + plan for plan in plans])


@traits(valid=True, on_workers=True)
def mut_rebuild(
    individual: Individual,
    problem: Problem,
    *,
    price: float | None = None,
    work: int | None = None,
    keep: int = 1,
) -> tuple[Individual, ...]:
    """Build many bands or sheets anew, the hardest pieces first. This saves most on large orders."""
    return _rebuild(Workpiece(individual, problem, price, work, keep), fusing=False)


@traits(valid=True, on_workers=True)
def mut_fuse(
    individual: Individual,
    problem: Problem,
    *,
    price: float | None = None,
    work: int | None = None,
    keep: int = 1,
) -> tuple[Individual, ...]:
    """Fuse pieces into as few blocks without waste as can be, and rebuild from those. This saves cuts."""
    return _rebuild(Workpiece(individual, problem, price, work, keep), fusing=True)


@traits(valid=True, on_workers=True)
def mut_align(
    individual: Individual, problem: Problem, *, trials: int | None = None
) -> tuple[Individual, ...]:
    """Climb on the non-guillotine count, which the other bursts do not see, by swapping and moving blocks."""
    trials = _ALIGN_WORK // evaluation_work(problem) if trials is None else trials
    require_whole("the number of trials", trials, 0, 2**60)
    trials = min(trials, context().evaluations_left)
    best = individual
    material, cuts = evaluate(individual, problem.grid)
    for _ in range(trials):
        (trial,) = random.choice((mut_swap_operands, mut_swap_operands, mut_move_subtree))(clone(best))
        point = evaluate(trial, problem.grid)
        if point[0] <= material and point[1] <= cuts:
            best = trial
            (material, cuts) = point
    individual[:] = best
    individual.rotations = best.rotations
    context().evaluations += trials
    return (individual,)


def _rebuild(workpiece: Workpiece, *, fusing: bool) -> tuple[Individual, ...]:
    own, rest, in_stock = workpiece.share()
    until = _REBUILD_SHARE * workpiece.budget - workpiece.spent
    plans = rebuild_windows(own, in_stock, until, workpiece.burst, fusing=fusing, large=workpiece.aim.opening)
    return workpiece.finish([rest + plan for plan in plans])

"""The strong mutations. Each runs a *burst* of compiled search, toward the individual's `aim` if it has one.

They change the individual in place and return it in a tuple. None makes it dearer at the `price` of a cut,
which is in mean piece areas: 0 saves material, and about 1 sheds cuts. `work` is in units of about 20 ns.
With `keep` above 1, the tuple may go on with other non-dominated individuals that were met.
"""

import random

from deap_strip.errors import require_whole
from deap_strip.local_search.annealing import anneal_window, anneal_windows
from deap_strip.local_search.parameters import TUNING
from deap_strip.local_search.rebuilding import rebuild_windows
from deap_strip.local_search.windows import Window
from deap_strip.model.problem import Problem
from deap_strip.operators.memetic.found import Found
from deap_strip.operators.memetic.jobs import Job
from deap_strip.operators.variation.mutations import mut_move_subtree, mut_swap_operands
from deap_strip.slicing.gene import Individual, clone
from deap_strip.slicing.layout import evaluate

_ALIGN_WORK = 1_000_000


def mut_anneal(
    individual: Individual,
    problem: Problem,
    *,
    price: float | None = None,
    work: int | None = None,
    keep: int = 1,
) -> Found:
    """Anneal ruin-and-recreate moves, on a few wasteful bands or sheets at a time.

    A small order is mostly annealed whole.
    """
    job = Job(individual, problem, price, work, keep)
    burst, aim, tuning, count = job.burst, job.aim, job.burst.tuning, problem.piece_count
    work = max(job.budget - aim.spent, job.budget // 4)
    if tuning.is_small(count, on_sheets=bool(problem.stock)) and burst.happens(tuning.whole_chance):
        may_grow = burst.happens(burst.style.whole_grow_chance)
        window = Window.whole(job.plan, burst.kinds.in_stock)
        return job.finish(anneal_window(window, count, work, burst, may_grow=may_grow, keep=keep))
    own, rest, in_stock = job.share()
    return job.finish([rest + anneal_windows(own, in_stock, work, burst)])


def mut_rebuild(
    individual: Individual,
    problem: Problem,
    *,
    price: float | None = None,
    work: int | None = None,
    keep: int = 1,
) -> Found:
    """Build many bands or sheets anew, the hardest pieces first. This saves most on large orders."""
    return _rebuild(Job(individual, problem, price, work, keep), fusing=False)


def mut_fuse(
    individual: Individual,
    problem: Problem,
    *,
    price: float | None = None,
    work: int | None = None,
    keep: int = 1,
) -> Found:
    """Fuse pieces into as few blocks without waste as can be, and rebuild from those. This saves cuts."""
    return _rebuild(Job(individual, problem, price, work, keep), fusing=True)


def mut_align(individual: Individual, problem: Problem, *, trials: int | None = None) -> Found:
    """Climb on the non-guillotine count, which the other bursts do not see, by swapping and moving blocks."""
    trials = _ALIGN_WORK // (1500 + 40 * problem.piece_count) if trials is None else trials
    require_whole("the number of trials", trials, 0, 2**60)
    best, (material, cuts) = individual, evaluate(individual, problem.grid)
    for _ in range(trials):
        (trial,) = random.choice((mut_swap_operands, mut_swap_operands, mut_move_subtree))(clone(best))
        point = evaluate(trial, problem.grid)
        if point[0] <= material and point[1] <= cuts:
            best, (material, cuts) = trial, point
    individual[:], individual.rotations = best, best.rotations
    found = Found([individual])
    found.moves = trials
    return found


def _rebuild(job: Job, *, fusing: bool) -> Found:
    own, rest, in_stock = job.share()
    until = TUNING.rebuild_share * job.budget - job.aim.spent
    plans = rebuild_windows(own, in_stock, until, job.burst, fusing=fusing, large=job.aim.opening)
    return job.finish([rest + plan for plan in plans])

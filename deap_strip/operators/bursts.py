"""The strong mutations. Each runs a *burst* of compiled search, toward the individual's `aim` if it has one.

They change the individual in place and return it in a tuple. None makes it dearer at the `price` of a cut,
which is in mean piece areas: 0 saves material, and about 1 sheds cuts. `work` is in units of about 20 ns.
"""

import random

import numpy as np

from deap_strip.errors import require_number, require_whole
from deap_strip.gene import Individual, clone
from deap_strip.objectives import evaluate
from deap_strip.operators.aims import aim_of, notes_of
from deap_strip.operators.found import Found
from deap_strip.operators.mutations import mut_move_subtree, mut_swap_operands
from deap_strip.problem import Problem
from deap_strip.search.annealing import anneal_window, anneal_windows
from deap_strip.search.burst import Burst
from deap_strip.search.kinds import Kinds
from deap_strip.search.parameters import TUNING
from deap_strip.search.patterns.covering import generate, most_useful, round_off
from deap_strip.search.patterns.program import Program
from deap_strip.search.patterns.table import Patterns
from deap_strip.search.rebuilding import rebuild_windows
from deap_strip.search.windows import Window
from deap_strip.support.limits import MAX_SIZE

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

    A small order is mostly annealed whole. Then up to `keep` non-dominated individuals are returned.
    """
    require_whole("keep", keep, 1, 1000)
    job = _Job(individual, problem, price, work)
    burst, aim, tuning, count = job.burst, job.aim, job.burst.tuning, problem.piece_count
    work = max(job.budget - aim.spent, job.budget // 4)
    if tuning.is_small(count, on_sheets=bool(problem.stock)) and burst.happens(tuning.whole_chance):
        may_grow = aim.any_length or burst.happens(burst.style.whole_grow_chance)
        window = Window.whole(job.plan, burst.kinds.in_stock)
        return job.finish(
            anneal_window(window, count, work, burst, may_grow=may_grow, any_length=aim.any_length, keep=keep)
        )
    own, rest = job.share()
    return job.finish(
        [rest + anneal_windows(own, burst.kinds.in_stock - rest.sheets_taken(burst.kinds), work, burst)]
    )


def mut_rebuild(
    individual: Individual, problem: Problem, *, price: float | None = None, work: int | None = None
) -> Found:
    """Build many bands or sheets anew, the hardest pieces first. This saves most on large orders."""
    return _rebuild(_Job(individual, problem, price, work), fusing=False)


def mut_fuse(
    individual: Individual, problem: Problem, *, price: float | None = None, work: int | None = None
) -> Found:
    """Fuse pieces into as few blocks without waste as can be, and rebuild from those. This saves cuts."""
    return _rebuild(_Job(individual, problem, price, work), fusing=True)


def mut_cover(
    individual: Individual, problem: Problem, *, price: float | None = None, work: int | None = None
) -> Found:
    """Recombine its bands or sheets with those that were handed on to it, by a covering LP."""
    job = _Job(individual, problem, price, work)
    burst, kinds, notes = job.burst, job.burst.kinds, notes_of(individual)
    tuning = burst.tuning
    if len(kinds.shapes) > tuning.most_kinds or not tuning.cover_share:
        return Found((individual,))
    budget = tuning.cover_share * job.budget
    program = Program(job.plan + notes.pool if notes.pool else job.plan, burst)
    generate(program, kinds.quantities, kinds.in_stock, tuning.pricing_share * budget, burst)
    individual.notes = notes._replace(pool=most_useful(program, burst))
    found = round_off(program, int(budget / 5), burst)
    whole = Window(job.plan, job.plan.pick([]), kinds.in_stock)
    return job.finish([found if whole.gains(found, burst) else job.plan])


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


def _rebuild(job: "_Job", *, fusing: bool) -> Found:
    burst, (own, rest) = job.burst, job.share()
    in_stock, until = (
        burst.kinds.in_stock - rest.sheets_taken(burst.kinds),
        burst.tuning.rebuild_share * job.budget,
    )
    return job.finish(
        [rest + rebuild_windows(own, in_stock, until, burst, fusing=fusing, large=job.aim.opening)]
    )


class _Job:
    """An individual as patterns, and the burst that works on them."""

    def __init__(
        self, individual: Individual, problem: Problem, price: float | None, work: int | None
    ) -> None:
        kinds, tuning = Kinds.of(problem), TUNING
        self.individual, self.aim = individual, aim_of(individual)
        price = self.aim.price if price is None else price
        require_number("the price of a cut", price, 0, MAX_SIZE)
        self.budget = (
            min(tuning.burst_work, tuning.work_per_pair * problem.piece_count**2) if work is None else work
        )
        require_whole("the work", self.budget, 1, 2**60)
        self.burst = Burst(
            kinds, price * kinds.mean_area, tuning, np.random.default_rng(random.getrandbits(64))
        )
        self.plan = Patterns.read(individual, kinds)

    def share(self) -> tuple[Patterns, Patterns]:
        """Return the patterns that this burst may change, and those that it leaves to others."""
        plan, aim, tuning = self.plan, self.aim, self.burst.tuning
        least = tuning.most_rebuilt if aim.opening else tuning.split_pieces
        if len(plan) < 3 * aim.shares or plan.table["pieces"].sum() <= least:
            return plan, plan.pick([])
        # The shares go by what patterns hold, so that all steps of all bursts agree on them.
        mine = (plan.table["key"] >> aim.split_seed % 48) % aim.shares == aim.share
        return (plan.pick(mine), plan.pick(~mine)) if mine.any() else (plan, plan.pick([]))

    def finish(self, plans: list[Patterns]) -> Found:
        kinds, first = self.burst.kinds, self.individual
        if getattr(first, "aim", None):
            first.aim = self.aim._replace(spent=self.aim.spent + self.burst.work)
        found = Found([first, *(clone(first) for _ in plans[1:])])
        for individual, plan in zip(found, plans, strict=True):
            adopt(individual, plan, kinds)
        found.moves = self.burst.moves
        return found


def adopt(individual: Individual, plan: Patterns, kinds: Kinds) -> None:
    """Make an individual the gene of a plan."""
    kinds.write(plan.grouped().forest(kinds), individual)
    if not kinds.is_strip:
        promise = plan.leftovers(kinds).max() + 1e-4 * plan.gathered(kinds)
        individual.notes = notes_of(individual)._replace(promise=float(promise))

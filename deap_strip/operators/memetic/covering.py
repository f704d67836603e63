"""The mutation that recombines the whole population's patterns."""

from deap_strip.local_search.column_generation.covering import generate, most_useful, round_off
from deap_strip.local_search.column_generation.program import Program
from deap_strip.local_search.column_generation.proving import prove
from deap_strip.local_search.kinds import Kinds
from deap_strip.local_search.parameters import TUNING
from deap_strip.local_search.windows import Window
from deap_strip.model.problem import Problem
from deap_strip.operators.memetic.aims import notes_of
from deap_strip.operators.memetic.found import Found
from deap_strip.operators.memetic.jobs import Job
from deap_strip.slicing.gene import Individual

# An LP's miss is how much more it loses than the plan did, as a share of that.
# One counts for this much at least and at most. A line of descent starts with the least.
_LEAST_MISS, _WORST_MISS = 0.1, 3
# The LP has little to recombine in a plan of fewer patterns than this.
_ENOUGH_PATTERNS = 15


def mut_cover(
    individual: Individual, problem: Problem, *, price: float | None = None, work: int | None = None
) -> Found:
    """Recombine its bands or sheets with those that were handed on to it, by a covering LP.

    The LP's duals steer the making of new patterns. It gains most where pieces have copies.
    It is tried less often where they have few, where the plan has few patterns, and the further it misses.
    `price` and `work` are as for any burst. With `work` it is always tried.
    """
    kinds, notes = Kinds.of(problem), notes_of(individual)
    if len(kinds.shapes) > TUNING.most_kinds:
        return Found([individual])
    job = Job(individual, problem, price, work)
    burst, budget = job.burst, job.budget
    if work is None and not burst.happens(_chance(job, notes.misses)):
        return Found([individual])
    program = Program(job.plan + notes.pool if notes.pool else job.plan, burst)
    generate(program, TUNING.pricing_share * budget, burst)
    if kinds.copies >= TUNING.many_copies:
        known = max(notes.sheets_bound, problem.sheets_bound)
        notes = notes._replace(sheets_bound=prove(program, known, burst.work + budget / 4, burst))
    pool, found = most_useful(program, burst), round_off(program, budget // 5, burst)
    whole = Window(job.plan, job.plan.pick([]), kinds.in_stock)
    before, after = whole.cost(job.plan, burst), whole.cost(found, burst)
    if after < before:
        individual.notes = notes._replace(pool=pool, misses=0)
        return job.finish([found])
    miss = (after - before) / max(before - kinds.area, 1e-3 * kinds.area)
    individual.notes = notes._replace(pool=pool, misses=notes.misses + min(_LEAST_MISS + miss, _WORST_MISS))
    burst.work = 0  # The steps after this one must make the child's gains, so they keep all their work.
    return job.finish([job.plan])


def _chance(job: Job, misses: float) -> float:
    """The more copies and patterns there are, the more misses it takes to give the LP up."""
    patterns = job.plan.table["count"].sum()
    scope = job.burst.kinds.copies * min(2, (patterns / _ENOUGH_PATTERNS) ** 2)
    return scope / (scope + job.burst.style.cover_caution * (_LEAST_MISS + misses))

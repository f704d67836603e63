"""The mutation that recombines the whole population's patterns."""

import random

from deap_strip.gene import Individual
from deap_strip.operators.aims import aim_of, notes_of
from deap_strip.operators.found import Found
from deap_strip.operators.jobs import Job
from deap_strip.problem import Problem
from deap_strip.search.kinds import Kinds
from deap_strip.search.parameters import TUNING
from deap_strip.search.patterns.covering import generate, most_useful, round_off
from deap_strip.search.patterns.program import Program
from deap_strip.search.patterns.proving import prove
from deap_strip.search.windows import Window


def mut_cover(
    individual: Individual, problem: Problem, *, price: float | None = None, work: int | None = None
) -> Found:
    """Recombine its bands or sheets with those that were handed on to it, by a covering LP.

    The LP's duals steer the making of new patterns. It gains most where pieces have copies.
    Where they have few, it is tried less often after each failure. `price` and `work` are as for any burst.
    """
    kinds, notes = Kinds.of(problem), notes_of(individual)
    price = aim_of(individual).price if price is None else price
    if len(kinds.shapes) > TUNING.most_kinds or random.random() > _chance(kinds, price, notes.failures):
        return Found([individual])
    job = Job(individual, problem, price, work)
    burst, budget = job.burst, job.budget * TUNING.cover_share
    program = Program(job.plan + notes.pool if notes.pool else job.plan, burst)
    generate(program, TUNING.pricing_share * budget, burst)
    if kinds.copies >= TUNING.many_copies:
        known = max(notes.sheets_bound, problem.sheets_bound)
        notes = notes._replace(sheets_bound=prove(program, known, burst.work + budget / 3, burst))
    pool, found = most_useful(program, burst), round_off(program, int(budget / 5), burst)
    whole = Window(job.plan, job.plan.pick([]), kinds.in_stock)
    has_failed = whole.cost(found, burst) >= whole.cost(job.plan, burst)
    individual.notes = notes._replace(pool=pool, failures=(notes.failures + 1) * has_failed)
    return job.finish([job.plan if has_failed else found])


def _chance(kinds: Kinds, price: float, failures: int) -> float:
    """The more copies there are, the more failures it takes to give the time to other operators."""
    patience = kinds.copies / (TUNING.shedding if price else TUNING.shortening).cover_copies
    return patience / (patience + 1 + failures)

"""What the strong mutations share: reading an individual and its aim, and writing the results back."""

import random

import numpy as np

from deap_strip.engine.context import context
from deap_strip.errors import require_number, require_whole
from deap_strip.genes.postfix.gene import Individual
from deap_strip.genes.postfix.layout import evaluate
from deap_strip.heuristics.burst import Burst
from deap_strip.heuristics.kinds import Kinds
from deap_strip.heuristics.patterns import Patterns
from deap_strip.heuristics.rebuild import opening_pieces
from deap_strip.model.parameters import SearchParameters
from deap_strip.model.problem import Problem
from deap_strip.operators.memetic.aims import aim_of
from deap_strip.operators.memory import pattern_memory
from deap_strip.support.arrays import Ints
from deap_strip.support.individuals import clone
from deap_strip.support.limits import MAX_EVALUATIONS, MAX_SIZE
from deap_strip.support.pareto import front_of

_MOST_KEPT = 1000
_EVALUATION_WORK = 1500
_PIECE_WORK = 40
_PIECE_WORK_AMONG_DEFECTS = 2000
# Times the pieces squared, this caps the work of a burst on a tiny order.
_WORK_PER_PAIR = 6000
# From this many pieces, bursts that save material take disjoint patterns.
_SPLIT_PIECES = 200
# Up to this many pieces on a strip, and on sheets, a burst may anneal the whole plan at once.
_SMALL_STRIP = 100
_SMALL_SHEETS = 130


class Workpiece:
    """An individual as patterns, and the burst that works on them."""

    def __init__(
        self, individual: Individual, problem: Problem, price: float | None, work: int | None, keep: int = 1
    ) -> None:
        kinds = Kinds.of(problem)
        self._individual = individual
        self.aim = aim_of(individual)
        self._context = context()
        parameters = self._context.parameters
        price = self.aim.price if price is None else price
        usual_work = min(parameters.burst_work, _WORK_PER_PAIR * problem.piece_count**2)
        self.budget = usual_work if work is None else work
        # The steps that work toward one aim share one budget.
        self.spent = self._context.work if getattr(individual, "aim", None) else 0
        require_number("the price of a cut", price, 0, MAX_SIZE)
        require_whole("the work", self.budget, 1, MAX_EVALUATIONS)
        require_whole("keep", keep, 1, _MOST_KEPT)
        self._keep = keep
        rng = np.random.default_rng(random.getrandbits(64))
        self.burst = Burst(
            kinds, price * kinds.mean_area, parameters, rng, self.aim.by_length, moves_allowed(keep)
        )
        self.plan = Patterns.read(individual, kinds)

    def share(self) -> tuple[Patterns, Patterns, Ints]:
        """Return the patterns that this burst may change, those that it leaves to others, and its stock."""
        plan = self.plan
        aim = self.aim
        kinds = self.burst.kinds
        # The shares go by what patterns hold, so that all steps of all bursts agree on them.
        mine = (plan.table["key"] >> aim.split_seed % 48) % aim.shares == aim.share
        least = opening_pieces(self.burst) if aim.opening else _SPLIT_PIECES
        if len(plan) < 3 * aim.shares or plan.table["pieces"].sum() <= least or not mine.any():
            mine[:] = True
        rest = plan.pick(~mine)
        return plan.pick(mine), rest, kinds.in_stock - rest.sheets_taken(kinds)

    def is_news(self, plan: Patterns) -> bool:
        """Tell whether no plan of the run's front is as good as this one, on a strip."""
        kinds = self.burst.kinds
        if not (kinds.is_strip and self._context.front):
            return False
        individual = Individual()
        kinds.write(plan.forest(kinds), individual)
        material, cuts = evaluate(individual, kinds.grid)
        return not any(other[0] <= material and other[1] <= cuts for other in self._context.front)

    def finish(self, plans: list[Patterns]) -> tuple[Individual, ...]:
        """Write the first plan into the individual. Clones get those of the others that are kept."""
        kinds = self.burst.kinds
        plans = _first_and_best(plans, self.burst)
        found = self.individuals(len(plans))
        for individual, plan in zip(found, plans, strict=False):
            adopt(individual, plan, kinds)
        return found

    def individuals(self, count: int) -> tuple[Individual, ...]:
        """Count the burst's work. Return the individual and clones of it, for as many results as are kept."""
        self._context.work += self.burst.work
        self._context.evaluations += self.burst.moves
        return self._individual, *(clone(self._individual) for _ in range(min(count, self._keep) - 1))


def moves_allowed(results: int) -> int:
    """Return how many moves a burst may make. Some of the run's budget is left for evaluating its results."""
    left = context().evaluations_left
    return left - min(results - 1, left // 4)


def evaluation_work(problem: Problem) -> int:
    """Estimate the work of changing a gene a little and evaluating it."""
    piece_work = _PIECE_WORK_AMONG_DEFECTS if problem.grid.has_defects else _PIECE_WORK
    return _EVALUATION_WORK + piece_work * problem.piece_count


def is_small(problem: Problem) -> bool:
    """Tell whether a burst may anneal the whole order at once."""
    return problem.piece_count <= (_SMALL_SHEETS if problem.stock else _SMALL_STRIP)


def burst_share() -> float:
    """Return how long the bursts are beside the usual ones, up to 1.

    Rebuilding and the LP cannot be cut short, so shorter bursts try them that much less often.
    """
    return min(1, context().parameters.burst_work / SearchParameters.burst_work)


def adopt(individual: Individual, plan: Patterns, kinds: Kinds) -> None:
    """Make an individual the gene of a plan, and have the search remember its patterns."""
    plan = plan.grouped()
    kinds.write(plan.forest(kinds), individual)
    pattern_memory().remember(plan, kinds)


def _first_and_best(plans: list[Patterns], burst: Burst) -> list[Patterns]:
    kinds = burst.kinds
    points = [
        (plan.material(kinds, kinds.leftover_value), burst.cuts_of(plan, plan.pick([]))) for plan in plans
    ]
    return [plans[0], *(plans[index] for index in front_of(points) if index)]

"""What the strong mutations share: reading an individual and its aim, and writing the results back."""

import random

import numpy as np

from deap_strip.errors import require_number, require_whole
from deap_strip.local_search.burst import Burst
from deap_strip.local_search.column_generation.table import Patterns
from deap_strip.local_search.kinds import Kinds
from deap_strip.local_search.parameters import TUNING
from deap_strip.measures.indicators import Point, admit
from deap_strip.model.problem import Problem
from deap_strip.operators.memetic.aims import aim_of, notes_of
from deap_strip.operators.memetic.found import Found
from deap_strip.slicing.gene import Individual, clone
from deap_strip.support.arrays import Ints
from deap_strip.support.limits import MAX_EVALUATIONS, MAX_SIZE

_MOST_KEPT = 1000


class Job:
    """An individual as patterns, and the burst that works on them."""

    def __init__(
        self, individual: Individual, problem: Problem, price: float | None, work: int | None, keep: int = 1
    ) -> None:
        kinds, self._individual, self.aim = Kinds.of(problem), individual, aim_of(individual)
        price = self.aim.price if price is None else price
        usual_work = min(TUNING.burst_work, TUNING.work_per_pair * problem.piece_count**2)
        self.budget = usual_work if work is None else work
        require_number("the price of a cut", price, 0, MAX_SIZE)
        require_whole("the work", self.budget, 1, MAX_EVALUATIONS)
        require_whole("keep", keep, 1, _MOST_KEPT)
        self._keep = keep
        self.burst = Burst(
            kinds, price * kinds.mean_area, TUNING, np.random.default_rng(random.getrandbits(64))
        )
        self.plan = Patterns.read(individual, kinds)

    def share(self) -> tuple[Patterns, Patterns, Ints]:
        """Return the patterns that this burst may change, those that it leaves to others, and its stock."""
        plan, aim, kinds = self.plan, self.aim, self.burst.kinds
        # The shares go by what patterns hold, so that all steps of all bursts agree on them.
        mine = (plan.table["key"] >> aim.split_seed % 48) % aim.shares == aim.share
        least = TUNING.most_rebuilt if aim.opening else TUNING.split_pieces
        if len(plan) < 3 * aim.shares or plan.table["pieces"].sum() <= least or not mine.any():
            mine[:] = True
        rest = plan.pick(~mine)
        return plan.pick(mine), rest, kinds.in_stock - rest.sheets_taken(kinds)

    def finish(self, plans: list[Patterns]) -> Found:
        """Write the first plan into the individual. Clones get those of the others that are kept."""
        first, kinds = self._individual, self.burst.kinds
        if getattr(first, "aim", None):
            first.aim = self.aim._replace(spent=self.aim.spent + self.burst.work)
        plans = _first_and_best(plans, kinds)[: self._keep]
        found = Found([first, *(clone(first) for _ in plans[1:])])
        for individual, plan in zip(found, plans, strict=True):
            adopt(individual, plan, kinds)
        found.moves = self.burst.moves
        return found


def _first_and_best(plans: list[Patterns], kinds: Kinds) -> list[Patterns]:
    by_point: dict[Point, Patterns] = {}
    front: list[Point] = []
    for plan in plans:
        point = plan.material(kinds, kinds.leftover_value), plan.cuts_beside(plan.pick([]))
        by_point.setdefault(point, plan)
        admit(front, point)
    return [plans[0], *(by_point[point] for point in front if by_point[point] is not plans[0])]


def adopt(individual: Individual, plan: Patterns, kinds: Kinds) -> None:
    """Make an individual the gene of a plan."""
    plan = plan.grouped()
    kinds.write(plan.forest(kinds), individual)
    promise = 0 if kinds.is_strip else plan.leftovers(kinds).max() + 1e-4 * plan.gathered(kinds)
    own = plan if len(kinds.shapes) <= TUNING.most_kinds else None
    individual.notes = notes_of(individual)._replace(own=own, promise=float(promise))

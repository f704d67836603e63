"""One ruin-and-recreate move, as a mutation."""

import random

import numpy as np

from deap_strip.engine.operator import traits
from deap_strip.errors import require_choice, require_whole
from deap_strip.genes.postfix.gene import Individual
from deap_strip.heuristics.kinds import Kinds
from deap_strip.heuristics.ruin_recreate import move
from deap_strip.kernels.patterns.codes import Forest
from deap_strip.kernels.ruin_recreate.goal import Goal
from deap_strip.model.problem import Problem
from deap_strip.support.limits import MAX_PIECES

# For each ruin, the chances that a piece is taken from near the last one, and that its block goes with it.
_RUINS = {"mixed": (0.6, 0.5), "random": (0.0, 0.0), "near": (1.0, 0.0), "blocks": (0.0, 0.9)}
# For each rule, the chance that a move puts a price on waste cuts.
_PLACINGS = {"mixed": 0.5, "tightest": 0.0, "fewest-cuts": 1.0}
_NONE = np.zeros(0, np.int64)


@traits(valid=True)
def mut_ruin_recreate(
    individual: Individual,
    problem: Problem,
    *,
    ruin: str = "mixed",
    placing: str = "mixed",
    most_removed: int | None = None,
) -> tuple[Individual]:
    """Take some pieces out, and put them back where they fit best, the largest first.

    `ruin` takes pieces at `random`, `near` each other, in whole `blocks`, or in a `mixed` way.
    `placing` prefers the `tightest` place, that with the `fewest-cuts`, or draws one of the two (`mixed`).
    Up to `most_removed` pieces go: by default a fifth of them, but from 14 to 40.
    """
    require_choice("the ruin", ruin, tuple(_RUINS))
    require_choice("the rule for placing", placing, tuple(_PLACINGS))
    if most_removed is None:
        most_removed = min(max(14, problem.piece_count // 5), 40)
    require_whole("most_removed", most_removed, 1, MAX_PIECES)
    kinds, (near_chance, climb_chance) = Kinds.of(problem), _RUINS[ruin]
    price = 0.1 * 10 ** random.random() * (random.random() < _PLACINGS[placing])
    goal = Goal(
        most_removed=int(most_removed),
        near_chance=near_chance,
        climb_chance=climb_chance,
        cut_score=price * kinds.mean_area,
    )
    forest = kinds.read(individual)
    if problem.grid.sheets.real > 1 and random.random() < 0.3:
        _change_a_size(forest, kinds)
    # Most moves ask for a little less length, and a few for much less.
    kinds.write(
        move(forest, _NONE, kinds, goal, random.random() ** 3, random.getrandbits(32)),
        individual,
    )
    return (individual,)


def _change_a_size(forest: Forest, kinds: Kinds) -> None:
    real = kinds.grid.sheets.real
    left = np.flatnonzero(kinds.in_stock[:real] > np.bincount(forest.stock, minlength=real)[:real])
    if len(left):
        forest.stock[random.randrange(len(forest.stock))] = random.choice(left)

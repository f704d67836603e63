"""An operator of your own, for `custom_operator.toml`."""

import random

from deap_strip import Individual, Problem
from deap_strip.operators import mut_move_subtree


def mut_swap_alike(individual: Individual, problem: Problem, rate: float = 0.5) -> tuple[Individual]:
    """Swap two pieces that have an equal side, with probability `rate`. Otherwise move a block."""
    items = [problem.items[index] for index in problem.piece_items]
    piece = random.randrange(len(items))
    sides = {items[piece].width, items[piece].length}
    alike = [
        other for other, item in enumerate(items) if other != piece and sides & {item.width, item.length}
    ]
    if not alike or random.random() >= rate:
        return mut_move_subtree(individual)
    first, second = individual.index(piece), individual.index(random.choice(alike))
    individual[first], individual[second] = individual[second], individual[first]
    return (individual,)

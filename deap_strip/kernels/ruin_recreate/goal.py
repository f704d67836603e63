"""What moves work toward, and how a tree measures up to that. Costs are areas."""

from typing import NamedTuple

import numpy as np

from deap_strip.kernels.grid import ACROSS, ALONG
from deap_strip.kernels.jit import kernel
from deap_strip.kernels.ruin_recreate.tree import Tree, root_of


class Goal(NamedTuple):
    # One move.
    most_removed: int = 14
    near_chance: float = 0.4  # That a block is taken from near the last one.
    waste_chance: float = 0.0  # That it is taken from beside some waste.
    climb_chance: float = 0.42  # That a subtree is taken for its leaf, level by level.
    keep_chance: float = 0.0  # That a removed subtree without waste stays whole.
    pair_chance: float = 0.0  # That removed blocks with an equal edge are joined before they go back.
    order_noise: float = 0.3  # On the sizes by which blocks go back.
    cut_score: float = 0.0  # What a waste cut adds to the score of a place,
    length_score: float = 0.0  # and the share of the last bin's growth that is added.

    # The energy that annealing lowers, beside the worth of the pieces outside.
    cut_weight: float = 0.0
    material_weight: float = 0.0  # At 0, each success lowers the last bin's limit instead.
    gather_weight: float = 0.0  # The reward for free area that gathers on a few sheets.
    absence_weight: float = 0.0  # What a piece gains in worth with each move that it waits outside.
    temperature: float = 0.0  # At the start.
    cooling: float = 0.12  # The last temperature over the first.
    work: int = 0  # When to stop,
    most_moves: int = 0  # unless so many moves come first.

    # How results are compared.
    price: float = 0.0  # Of a cut.
    leftover_value: float = 1.0
    gather_value: float = 0.0
    partial: bool = False  # Whether a result may leave pieces outside, at their worth.


@kernel
def assess(tree: Tree, goal: Goal) -> tuple[float, int, float]:
    """Return the material, the cuts beyond one for each piece, and how far the free area has gathered."""
    cost = 0.0
    cuts = 0
    gathered = 0.0
    leftover = -np.inf
    for bin_index in range(len(tree.bins)):
        sheet = tree.bins[bin_index]
        root = tree.nodes[root_of(tree, bin_index)]
        if goal.gather_weight:
            gathered += (sheet.capacity - root.area) ** 2 / sheet.capacity
        if root.pieces:
            length = root.extent[ALONG]
            width = root.extent[ACROSS]
            cost += sheet.cost
            cuts += root.mismatches + sheet.cuts + (length < sheet.full[ALONG]) + (width < sheet.full[ACROSS])
            leftover = max(leftover, sheet.rate * (sheet.end - length))
    return cost - goal.leftover_value * leftover if leftover > -np.inf else 0.0, cuts, gathered


@kernel
def tree_energy(tree: Tree, goal: Goal) -> float:
    material, cuts, gathered = assess(tree, goal)
    return goal.material_weight * material + goal.cut_weight * cuts - goal.gather_weight * gathered

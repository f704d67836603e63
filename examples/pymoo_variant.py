"""A pymoo algorithm as the loop of a variant, for `pymoo_variant.toml`. It needs `pip install pymoo`."""

import numpy as np
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling

from deap_strip import Individual, SearchRun


def sms_emoa(run: SearchRun, size: int = 50) -> None:
    """pymoo proposes permutations, and the run evaluates them by the variant's `decode`."""
    algorithm = SMSEMOA(
        pop_size=size,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
    )
    space = Problem(n_var=run.problem.piece_count, n_obj=len(run.toolbox.objectives), vtype=int)
    algorithm.setup(space, termination=NoTermination(), seed=run.seed)
    while run.budget_left:
        asked = algorithm.ask()
        orders = [Individual(order) for order in asked.get("X").tolist()]
        run.evaluate(orders)
        asked.set("F", np.array([order.fitness.values for order in orders]))
        algorithm.tell(infills=asked)
        run.log()

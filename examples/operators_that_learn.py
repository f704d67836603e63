"""Parameters and feedback: a mutation that tunes itself, in a choice of mutations that adapts."""

import random

from deap_strip import Individual, Item, Problem, SearchParameters, make_toolbox, operators, solve


class TunedRuin:
    """Ruin and recreate under the one-fifth rule: take out more pieces while many children survive."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.pieces = problem, 10.0

    def __call__(self, individual: Individual) -> tuple[Individual]:
        return operators.mut_ruin_recreate(individual, self.problem, most_removed=round(self.pieces))

    def feedback(self, outcomes: list[operators.Outcome]) -> None:
        survived = sum(outcome.survived for outcome in outcomes) / len(outcomes)
        self.pieces = min(max(2, self.pieces * (1.1 if survived > 0.2 else 0.9)), 40)


rng = random.Random(1)
problem = Problem([Item(rng.randint(60, 480), rng.randint(60, 480)) for _ in range(40)], 1000)
ruin = TunedRuin(problem)

toolbox = make_toolbox(problem, parameters=SearchParameters(offspring=20))
toolbox.register("mutate", operators.Adaptive([operators.mut_paper, operators.mut_move_subtree, ruin]))
result = solve(problem, toolbox=toolbox, pc=0, generations=100, seed=1)

for row in result.survival:
    print("{operator:18}{offspring:6} children, {survivors:5} survived, gain {gain:.3f}".format(**row))
print(f"TunedRuin ended at {ruin.pieces:.0f} pieces")

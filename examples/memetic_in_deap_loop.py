"""The memetic toolbox in one of DEAP's own loops."""

import random

from deap import algorithms

from deap_strip import Item, Problem, for_deap_loop, make_toolbox

random.seed(1)
problem = Problem([Item(random.randint(60, 480), random.randint(60, 480)) for _ in range(30)], 1000)

# DEAP's loops know no `aim` and no `improve`. This line folds them into `mate` and `mutate`.
toolbox = for_deap_loop(make_toolbox(problem, method="memetic"))

population = toolbox.population(n=8)
algorithms.eaMuPlusLambda(population, toolbox, mu=8, lambda_=4, cxpb=0.2, mutpb=0.8, ngen=3, verbose=False)
for individual in sorted(population, key=lambda each: each.fitness.values):
    print(toolbox.decode(individual))

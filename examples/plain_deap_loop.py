"""A loop of your own, in plain DEAP, on our toolbox."""

import random

from deap import algorithms, tools

from deap_strip import generate, make_plan, make_toolbox

random.seed(1)
problem = generate("nice", 25, seed=1)
toolbox = make_toolbox(problem, algorithm="nsga2")
front = tools.ParetoFront(similar=lambda a, b: a.fitness == b.fitness)

population: list = []
offspring = toolbox.population(n=50)
for _ in range(100):
    for individual in offspring:
        individual.fitness.values = toolbox.evaluate(individual)
    front.update(offspring)
    population = toolbox.select(offspring + population, 50)
    offspring = algorithms.varAnd(toolbox.select_parents(population, 50), toolbox, cxpb=0.7, mutpb=1)

for individual in front:
    print(make_plan(problem, individual))

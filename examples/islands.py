"""A loop of your own: islands with migration in a ring. Run it with `python -m scoop examples/islands.py`.

Each island travels to a worker for an epoch and comes back, so the result is the same on any number of them.
"""

import random

import scoop
from scoop import futures

from deap_strip import Search, generate, make_toolbox, operators

ISLANDS, EPOCHS, GENERATIONS, MIGRANTS = 4, 4, 10, 3


def evolve(island: Search) -> Search:
    for _ in range(GENERATIONS):
        island.step()
    return island


def main() -> None:
    problem = generate("path", 30, seed=1).replace(width=115)
    toolbox = make_toolbox(problem)
    toolbox.register("mutate", operators.mut_ruin_recreate, problem=problem)
    islands = [Search(problem, toolbox=toolbox, population=12, pc=0, seed=seed) for seed in range(ISLANDS)]
    spread, rng = futures.map if scoop.IS_RUNNING else map, random.Random(0)
    for epoch in range(EPOCHS):
        islands = list(spread(evolve, islands))
        for island, neighbour in zip(islands, islands[1:] + islands[:1], strict=True):
            neighbour.inject(rng.sample(island.population, MIGRANTS))
        print(f"epoch {epoch}:", *(f"{island.result().points[0][0]:.2f}" for island in islands))


if __name__ == "__main__":
    main()

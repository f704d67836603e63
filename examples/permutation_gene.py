"""Another gene: a permutation of the pieces with DEAP's own operators, laid bottom-left on a strip."""

import random

from deap import base, creator, tools

from deap_strip import Item, Piece, Plan, Problem, check_front, make_toolbox, plan_from_pieces, solve

creator.create("Minimised", base.Fitness, weights=(-1.0, -1.0))
creator.create("Order", list, fitness=creator.Minimised)


def random_order(problem: Problem) -> list[int]:
    return creator.Order(random.sample(range(problem.piece_count), problem.piece_count))


def bottom_left(order: list[int], problem: Problem) -> Plan:
    """Put each piece, unturned, as near to the strip's start as it fits, and then as near to its edge."""
    kerf, trim = problem.kerf, problem.trim
    pieces, corners = [], {(0 * kerf, trim)}
    boxes: list[tuple] = []
    for number in order:
        index = problem.piece_items[number]
        length, width = problem.items[index].length + kerf, problem.items[index].width + kerf
        x, y = next(
            (x, y)
            for x, y in sorted(corners)
            if y + width <= problem.width - trim + kerf
            and all(
                x >= right or x + length <= left or y >= top or y + width <= low
                for left, low, right, top in boxes
            )
        )
        pieces.append(Piece(index, float(x), float(y), rotated=False))
        boxes.append((x, y, x + length, y + width))
        corners |= {(x + length, y), (x, y + width), (x + length, trim)}
    return plan_from_pieces(problem, pieces)


if __name__ == "__main__":
    rng = random.Random(1)
    items = [Item(rng.randint(2, 9), rng.randint(2, 9)) for _ in range(12)]
    problem = Problem(items, 20, cut_mode="non-guillotine")  # Bottom-left can make pinwheels.

    toolbox = make_toolbox(problem)
    toolbox.register("individual", random_order, problem)
    toolbox.register("mate", tools.cxOrdered)
    toolbox.register("mutate", tools.mutShuffleIndexes, indpb=0.1)
    toolbox.register("decode", bottom_left, problem=problem)

    result = solve(problem, toolbox=toolbox, population=20, generations=15, seed=1)
    check_front(result)
    for plan in result.plans:
        print(plan, plan.gene)

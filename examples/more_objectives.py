"""Four objectives: three that are shipped, and one of your own."""

from deap_strip import Item, Objective, Plan, Problem, Stock, solve, write_front


def turned_pieces(problem: Problem, plan: Plan) -> float:
    return sum(pattern.count for pattern in plan.patterns for piece in pattern.pieces if piece.rotated)


items = [Item(560, 720, 24), Item(540, 564, 30), Item(396, 716, 18), Item(140, 596, 36), Item(100, 564, 40)]
problem = Problem(items, stock=Stock(1220, 2440), kerf=3, name="shelves")
turned = Objective("turned", turned_pieces, bounds=(0, problem.piece_count + 1))

result = solve(problem, objectives=["material", "cuts", "patterns", turned], generations=4, seed=1)
print(result.logbook)
print(*result.objectives, sep="\t")
for point in result.points:
    print(*(f"{value:g}" for value in point), sep="\t")
write_front(result, "results/more-objectives")

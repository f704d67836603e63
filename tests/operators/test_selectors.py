import math
import random
from collections import Counter
from operator import le

import platypus
import pytest
from deap import tools
from support import individuals_at

from deap_strip import operators
from deap_strip.support.seeds import seeded

PAIRS = [
    (operators.sel_nsga2, operators.tournament_nsga2),
    (operators.sel_spea2, operators.tournament_spea2),
    (operators.sel_ibea, operators.tournament_ibea),
    (operators.sel_sms_emoa, operators.tournament_sms_emoa),
    (operators.sel_length, operators.tournament_length),
]
WITHOUT_TOURNAMENT = [(operators.sel_moead, operators.sel_neighbours), (operators.sel_nsga3, tools.selRandom)]


def points_of(genes):
    return sorted(gene.fitness.values for gene in genes)


def random_points(seed, count=30):
    rng = random.Random(seed)
    return [(rng.uniform(100, 200), rng.uniform(20, 40)) for _ in range(count)]


def slow_ibea(points, k, indicator, shift):
    """Zitzler and Künzli's Algorithm 2, with the fitness summed anew after each removal."""
    lows, highs = (
        [min(axis) for axis in zip(*points, strict=True)],
        [max(axis) for axis in zip(*points, strict=True)],
    )
    scaled = {p: [shift + (p[i] - lows[i]) / (highs[i] - lows[i]) for i in (0, 1)] for p in points}
    values = {(a, b): max(map(indicator, scaled[a], scaled[b])) for a in points for b in points}
    c, alive = max(map(abs, values.values())), list(points)
    while len(alive) > k:
        alive.remove(
            min(alive, key=lambda x: sum(-math.exp(-values[y, x] / (c * 0.05)) for y in alive if y != x))
        )
    return sorted(alive)


@pytest.mark.parametrize("seed", range(10))
def test_ibea_equals_a_slow_implementation(seed):
    points = random_points(seed)
    assert points_of(operators.sel_ibea(individuals_at(points), 12)) == slow_ibea(
        points, 12, lambda a, b: a - b, 0
    )
    chosen = operators.sel_ibea(individuals_at(points), 12, indicator="multiplicative")
    assert points_of(chosen) == slow_ibea(points, 12, lambda a, b: a / b - 1, 1)


@pytest.mark.parametrize("seed", range(10))
def test_ibea_equals_platypus(seed):
    class Epsilon(platypus.core.FitnessEvaluator):
        def calculate_indicator(self, first, second):
            return max(
                a - b for a, b in zip(first.normalized_objectives, second.normalized_objectives, strict=True)
            )

    points, problem, evaluator = random_points(seed), platypus.Problem(1, 2), Epsilon()
    solutions = [platypus.Solution(problem) for _ in points]
    for solution, point in zip(solutions, points, strict=True):
        solution.objectives[:] = point
    evaluator.evaluate(solutions)
    while len(solutions) > 12:
        evaluator.remove(solutions, max(range(len(solutions)), key=lambda index: solutions[index].fitness))
    assert points_of(operators.sel_ibea(individuals_at(points), 12)) == sorted(
        tuple(s.objectives) for s in solutions
    )


@pytest.mark.parametrize("k", [2, 12])
def test_spea2_is_deaps(k):
    genes = individuals_at(random_points(0))
    with seeded(0):
        ours = operators.sel_spea2(genes, k)
    with seeded(0):
        assert points_of(ours) == points_of(tools.selSPEA2(genes, k))


@pytest.mark.parametrize(("select", "tournament"), PAIRS + WITHOUT_TOURNAMENT)
@pytest.mark.parametrize("size", [1, 2, 5, 50])
def test_any_size_works_even_when_all_are_equal(select, tournament, size):
    survivors = select(individuals_at([(3, 4)] * 2 * size), size)
    assert len({id(gene) for gene in survivors}) == len(tournament(survivors, size)) == size


@pytest.mark.parametrize(("select", "tournament"), PAIRS)
@pytest.mark.parametrize("selected", [True, False])
def test_tournaments_are_binary_and_favour_the_better(select, tournament, selected):
    genes = individuals_at([(3, 3), (1, 1), (2, 2)])
    with seeded(0):
        counts = Counter(points_of(tournament(select(genes, 3) if selected else genes, 9000)))
    assert [counts[rank, rank] / 1000 for rank in (1, 2, 3)] == pytest.approx([5, 3, 1], abs=0.2)


def test_twins_crowd_out_nothing_but_the_two_shortest_stay():
    genes = individuals_at([(1, 9)] * 5 + [(9, 1)] * 5 + [(5, 5)])
    assert points_of(operators.KeepShortest(operators.sel_nsga2)(genes, 4)) == [
        (1, 9),
        (1, 9),
        (5, 5),
        (9, 1),
    ]
    filled = points_of(operators.KeepShortest(operators.sel_nsga2)(genes, 6))
    assert len(filled) == 6 and set(filled) == {(1, 9), (5, 5), (9, 1)}


def test_half_of_the_memetic_parents_are_the_two_shortest():
    genes = individuals_at([(5, 5), (2, 9), (9, 1), (1, 9)])
    parents = operators.BreedShortest(lambda population, k: population[2:3] * k)(genes, 6)
    assert [parent.fitness.values[0] for parent in parents] == [9, 9, 9, 1, 2, 1]


def test_the_fewest_cuts_are_bred_unless_they_take_far_more_material():
    genes = individuals_at([(100, 9), (110, 4), (114, 4), (116, 1)])
    parents = operators.BreedFewestCuts(lambda population, k: population[:1] * k)(genes, 4)
    assert [parent.fitness.values for parent in parents] == [(110, 4), (110, 4), (100, 9), (100, 9)]


def fronts_by_peeling(points):
    fronts, left = [], set(points)
    while left:
        fronts.append({p for p in left if not any(q != p and all(map(le, q, p)) for q in left)})
        left -= fronts[-1]
    return fronts


@pytest.mark.parametrize("select", [select for select, _ in PAIRS[:4] + WITHOUT_TOURNAMENT])
def test_a_point_that_the_third_objective_dominates_goes(select):
    with seeded(0):
        chosen = select(individuals_at([(1, 1, 9), (2, 2, 1), (1.5, 1.5, 99)]), 2)
    assert points_of(chosen) == [(1, 1, 9), (2, 2, 1)]


@pytest.mark.parametrize("select", [operators.sel_nsga2, operators.sel_sms_emoa, operators.sel_nsga3])
@pytest.mark.parametrize("objectives", range(1, 6))
def test_better_fronts_are_kept_whole_on_any_number_of_objectives(select, objectives):
    rng = random.Random(objectives)
    points = [tuple(rng.random() for _ in range(objectives)) for _ in range(40)]
    for k in (3, 20, 35):
        with seeded(0):
            chosen = set(points_of(select(individuals_at(points), k)))
        shares = [len(front & chosen) / len(front) for front in fronts_by_peeling(points)]
        assert len(chosen) == k and shares == sorted(shares, reverse=True)
        assert sum(0 < share < 1 for share in shares) <= 1


@pytest.mark.parametrize(
    "select", [(operators.sel_nsga2, tools.selNSGA2), (operators.sel_spea2, tools.selSPEA2)]
)
@pytest.mark.parametrize("objectives", [3, 5])
def test_on_more_objectives_the_choice_is_still_deaps(select, objectives):
    rng = random.Random(0)
    genes = individuals_at([tuple(rng.random() for _ in range(objectives)) for _ in range(40)])
    chosen = []
    for each in select:
        with seeded(0):
            chosen.append(points_of(each(genes, 15)))
    assert chosen[0] == chosen[1]

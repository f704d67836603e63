"""The operators that serve patterns, cycles, the length of the cuts and a user's objectives."""

import random

import pytest
from support import random_genes

from deap_strip import (
    Item,
    Objective,
    Problem,
    SearchParameters,
    Stock,
    check_front,
    check_plan,
    make_plan,
    operators,
    solve,
)
from deap_strip.heuristics.kinds import Kinds
from deap_strip.heuristics.patterns import Patterns
from deap_strip.support.seeds import seeded

QUICK = SearchParameters(burst_work=400_000)


def many_copies(seed, **options):
    rng = random.Random(seed)
    items = [Item(rng.randint(20, 60), rng.randint(20, 70), rng.randint(10, 60)) for _ in range(12)]
    return Problem(items, **{"stock": Stock(100, 140)} | options)


def best(problem, objectives, measure, generations=8):
    """Return the least `measure` within 3% of the least material, summed over four seeds."""
    total = 0
    for seed in range(4):
        result = solve(problem, objectives=objectives, parameters=QUICK, generations=generations, seed=seed)
        check_front(result)
        least = min(plan.material for plan in result.plans)
        total += min(measure(plan) for plan in result.plans if plan.material <= 1.03 * least)
    return total


def test_with_patterns_as_an_objective_there_are_fewer():
    two, three = (
        best(many_copies(0), names, lambda plan: len(plan.sheets))
        for names in ("material,cuts", "material,cuts,patterns")
    )
    assert three <= 0.8 * two


def test_with_cut_length_as_an_objective_the_blade_travels_less():
    two, three = (
        best(many_copies(0), names, lambda plan: plan.cut_length, generations=20)
        for names in ("material,cuts", "material,cuts,cut_length")
    )
    assert three < 0.97 * two


def test_with_a_stack_there_are_fewer_cycles():
    def cycles(plan):
        return sum(-(-each.count // 6) * len(each.steps) for each in plan.sheets)

    assert best(many_copies(0, stack=6), None, cycles) < 0.95 * best(many_copies(0), None, cycles)


def test_a_users_objective_is_climbed():
    def turned(problem, plan):
        return sum(piece.rotated for piece in plan.pieces)

    rng = random.Random(0)
    problem = Problem([Item(rng.randint(20, 60), rng.randint(20, 60)) for _ in range(30)], 150)
    objectives = ["material", "cuts", Objective("turned", turned)]
    two, three = (
        solve(problem, objectives=each, parameters=QUICK, generations=8) for each in (None, objectives)
    )
    assert min(point[2] for point in three.points) < 0.7 * min(turned(problem, plan) for plan in two.plans)


@pytest.mark.parametrize(
    "options",
    [{"kerf": 1, "trim": 2, "stages": 2}, {"stock": [Stock(100, 140, 9), Stock(80, 90)], "stack": 4}],
)
def test_repeating_keeps_to_the_saw_and_the_stock(options):
    problem = many_copies(1, **options)
    with seeded(0):
        start = operators.init_start(problem)
        before = make_plan(problem, start)
        (gene,) = operators.mut_repeat(start, problem, work=100_000)
    check_plan(problem, plan := make_plan(problem, gene))
    assert len(plan.sheets) < len(before.sheets)


def test_the_travel_that_bursts_count_is_the_plans():
    problem = many_copies(2)
    kinds = Kinds.of(problem)
    around = sum(float(item.length + item.width) * item.quantity for item in problem.items)
    for gene in random_genes(problem, 3):
        counted = Patterns.of(kinds.read(gene), kinds).total("travel") * kinds.mean_area**0.5 + around
        # A sheet's side may be trimmed before its end, which moves a little waste from one cut to the other.
        assert counted == pytest.approx(make_plan(problem, gene).cut_length, rel=0.03)

"""No plan beats a lower bound, also on orders that are hardly orders."""

import random

import pytest
from shop_orders import shop_problem
from support import random_genes

from deap_strip import Item, Problem, Stock, check_front, make_plan, solve
from deap_strip.operators import init_start
from deap_strip.support.seeds import seeded


def assert_within_bounds(problem, plan):
    assert plan.material >= problem.material_bound * (1 - 1e-12)
    assert plan.length >= problem.length_bound * (1 - 1e-12)
    assert plan.cuts >= problem.cuts_bound and plan.sheet_count >= problem.sheets_bound


def tight_order(seed):
    """Return one or two sizes of piece that fill sheets, or nearly, since that is where a bound is met."""
    rng = random.Random(seed)
    kerf, trim = rng.choice((0, 0, 1, 3)), rng.choice((0, 0, 1, 2, 5))
    stock = [
        Stock(
            rng.randint(25, 40),
            rng.randint(30, 60),
            price=rng.choice((None, 50, 120)),
            trim=rng.choice((None, None, 0, 4)),
        )
        for _ in range(rng.randint(1, 3))
    ]
    sheet = rng.choice(stock)
    margin = 2 * (trim if sheet.trim is None else sheet.trim)

    def side(whole):
        return (whole - margin + kerf) // rng.choice((1, 1, 2, 3)) - kerf - rng.choice((0, 0, 0, 1))

    items = [
        Item(side(sheet.width), side(sheet.length), rng.choice((1, 1, 2, 6, 20)))
        for _ in range(rng.randint(1, 2))
    ]
    return Problem(
        items,
        stock=stock,
        kerf=kerf,
        trim=trim,
        leftover_value=rng.choice((1, 1, 0.5, 0)),
        cut_mode=rng.choice(("guillotine", "guillotine", "non-guillotine")),
    )


def test_the_last_sheets_far_trim_is_not_in_the_bound():
    stock = [Stock(1220, 2440, price=50), Stock(2070, 2800, price=120)]
    problem = Problem([Item(1180, 2400)], stock=stock, trim=20)
    (plan,) = solve(problem, generations=1).plans
    assert plan.material == pytest.approx(50 * 2420 / 2440)
    assert 49 < problem.material_bound <= plan.material


def test_no_tight_plan_beats_a_bound():
    met = 0
    for seed in range(300):
        problem = tight_order(seed)
        with seeded(seed):
            plan = make_plan(problem, init_start(problem))
        assert_within_bounds(problem, plan)
        met += plan.material == pytest.approx(problem.material_bound)
    assert met > 50


def test_no_plan_with_sets_or_defects_beats_a_bound():
    for seed in range(40):
        problem = shop_problem(seed, most_items=2)
        for gene in random_genes(problem, 2, seed):
            assert_within_bounds(problem, make_plan(problem, gene))


@pytest.mark.parametrize("seed", range(12))
def test_degenerate_orders_are_solved(seed):
    problem = tight_order(seed)
    problem = problem.replace(stock=problem.stock if seed % 3 else [Stock(40, 60)])
    result = solve(problem, generations=2, seed=seed)
    check_front(result)
    for plan in result.plans:
        assert_within_bounds(problem, plan)
        assert plan.material >= result.material_bound * (1 - 1e-12)


def test_two_sizes_of_full_width_are_proved():
    problem = Problem([Item(1220, 1250, 20), Item(1220, 1200, 20)], stock=Stock(1220, 2440))
    result = solve(problem, generations=4)
    # A 1250 leaves 1190, in which nothing fits, and two 1200s share a sheet.
    assert result.plans[0].sheet_count == result.sheets_bound == 30

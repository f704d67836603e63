"""Patterns from the bottom up, against values worked by hand and the independent check of a plan."""

import gc
import random

import numpy as np
import pytest

from deap_strip import Item, Problem, Stock, check_plan, make_plan, operators
from deap_strip.heuristics.burst import Burst
from deap_strip.heuristics.column_generation.master import MasterProblem
from deap_strip.heuristics.column_generation.wang import combined_patterns
from deap_strip.heuristics.kinds import Kinds
from deap_strip.heuristics.patterns import Patterns
from deap_strip.heuristics.rebuild import build
from deap_strip.model.parameters import SearchParameters
from deap_strip.support.seeds import seeded


def solved_program(problem, seed=0, price=0):
    kinds = Kinds.of(problem)
    burst = Burst(kinds, price * kinds.mean_area, SearchParameters(), np.random.default_rng(seed))
    with seeded(seed):
        program = MasterProblem(Patterns.read(operators.init_start(problem), kinds), burst)
    program.solve()
    return program, burst


@pytest.mark.parametrize("material", [{"width": 20}, {"stock": Stock(20, 10)}], ids=["strip", "sheet"])
@pytest.mark.parametrize(("stages", "is_possible"), [(None, True), (4, True), (2, False)])
def test_the_one_pattern_without_waste_is_found_if_the_saw_can_cut_it(material, stages, is_possible):
    # Across: 7, and then 13. Along the 13: 4, and then 6, which holds 5 and 8 across.
    sizes = (7, 10), (13, 4), (5, 6), (8, 6)
    items = [Item(*size, rotatable=False) for size in sizes]
    program, burst = solved_program(Problem(items, stages=stages, first_cut="across", **material))
    program.duals = burst.kinds.shapes["area"]
    tables = [combined_patterns(program, burst).table for _ in range(5)]
    assert any(((table["pieces"] == 4) & (table["cost"] == 200)).any() for table in tables) == is_possible


@pytest.mark.parametrize("seed", range(30))
def test_patterns_take_only_what_is_asked_for_and_need_no_repair(seed):
    rng = random.Random(seed)
    items = [
        Item(rng.randint(3, 14), rng.randint(3, 14), rng.randint(1, 6), rotatable=rng.random() < 0.6)
        for _ in range(8)
    ]
    material = rng.choice([{"width": 31}, {"stock": [Stock(30, 41), Stock(22, 25)]}])
    saw = rng.choice([{}, {"stages": 2}, {"stages": 3, "first_cut": rng.choice(["across", "along"])}])
    problem = Problem(items, kerf=rng.randint(0, 1), trim=rng.randint(0, 1), **material, **saw)
    program, burst = solved_program(problem, seed, price=seed % 2)
    kinds, asked = burst.kinds, burst.kinds.quantities - (np.arange(len(burst.kinds.shapes)) % 2)
    program.ask(asked, kinds.in_stock)
    program.solve()
    found = combined_patterns(program, burst)
    assert found.table["pieces"].max() > 1
    for index in range(len(found)):
        assert (found.pick([index]).quantities(kinds) <= asked).all()

    fullest = found.pick([found.table["pieces"].argmax()])
    rest = build(kinds.quantities - fullest.quantities(kinds), kinds.in_stock, 0, burst)
    gene = operators.init_start(problem)
    kinds.write((fullest + rest).forest(kinds), gene)
    check_plan(problem, make_plan(problem, gene))
    assert fullest.identities()[0] in Patterns.read(gene, kinds).identities()


@pytest.mark.parametrize("material", [{"width": 100}, {"stock": Stock(100, 140)}])
def test_pricing_leaves_nothing_for_the_collector_which_a_command_seldom_runs(material):
    problem = Problem([Item(23 + 3 * kind, 61 - 2 * kind, 20) for kind in range(8)], **material)
    with seeded(0):
        (gene,) = operators.mut_cover(operators.init_start(problem), problem, work=300_000)
    gc.collect()
    gc.disable()
    try:
        with seeded(0):
            operators.mut_cover(gene, problem, work=300_000)
        assert gc.collect() == 0
    finally:
        gc.enable()

"""Each step of a burst, on random orders."""

from functools import partial

import numpy as np
import pytest
from support import random_genes, random_problem, random_stock_problem

from deap_strip import (
    Focus,
    Individual,
    Item,
    Problem,
    check_front,
    check_plan,
    make_plan,
    operators,
    parse_gene,
    solve,
)
from deap_strip.engine.context import Context
from deap_strip.genes.postfix.layout import evaluate
from deap_strip.heuristics.burst import Burst
from deap_strip.heuristics.coarse import coarsen
from deap_strip.heuristics.construction.fusion import fuse
from deap_strip.heuristics.construction.pilot import rebuild
from deap_strip.heuristics.kinds import Kinds
from deap_strip.heuristics.patterns import Patterns
from deap_strip.heuristics.rebuild import opening_pieces
from deap_strip.methods import make_toolbox
from deap_strip.model.parameters import SearchParameters
from deap_strip.operators.memetic.aims import Aim
from deap_strip.support.individuals import clone
from deap_strip.support.seeds import seeded

SEEDS = range(40)
BURSTS = [operators.mut_anneal, operators.mut_rebuild, operators.mut_fuse, operators.mut_cover]
WORK = 150_000


def burst_on(problem, seed, price=0.0):
    kinds = Kinds.of(problem)
    return Burst(kinds, price * kinds.mean_area, SearchParameters(), np.random.default_rng(seed))


def order(seed):
    return (random_stock_problem if seed % 5 else random_problem)(seed, most_items=30)


def checked(gene, problem):
    plan = make_plan(problem, gene)
    check_plan(problem, plan)
    return plan


@pytest.mark.parametrize(
    ("kinds", "price", "pieces"), [(10, 0, 5000), (1000, 0, 2500), (3000, 0, 1200), (10, 1, 1200)]
)
def test_an_opening_saves_material_on_more_pieces_the_fewer_kinds_there_are(kinds, price, pieces):
    problem = Problem([Item(1, 2 + kind, 4) for kind in range(kinds)], 5000)
    assert opening_pieces(burst_on(problem, 0, price)) == pieces


@pytest.mark.parametrize("seed", SEEDS)
def test_what_is_rebuilt_needs_no_repair(seed):
    problem, gene = order(seed), Individual()
    burst = burst_on(problem, seed, seed % 2)
    kinds = burst.kinds
    built = Patterns.of(rebuild(kinds.shapes, kinds.quantities, kinds.in_stock, burst), kinds)
    assert built.quantities(kinds).tolist() == kinds.quantities.tolist()
    kinds.write(built.forest(kinds), gene)
    # Evaluation may still join two sheets into one.
    assert checked(gene, problem).sheet_count <= len(built)
    assert Patterns.read(gene, kinds).total("cost") <= built.total("cost") * (1 + 1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_fused_blocks_are_solid_and_hold_each_piece_once(seed):
    burst = burst_on(random_problem(seed, most_items=30), seed)
    kinds = burst.kinds
    pieces = np.repeat(np.arange(len(kinds.shapes)), kinds.quantities)
    coarse = fuse(pieces, kinds.bins["room"][0], 20_000, burst)
    held = [part[part >= 0] >> 1 for part in coarse.parts]
    assert sorted(np.concatenate(held)) == pieces.tolist()
    areas = [kinds.shapes["area"][each].sum() for each in held]
    assert kinds.rules.tolerance or areas == coarse.shapes["extent"].prod(axis=1).tolist()


@pytest.mark.parametrize("seed", SEEDS)
def test_coarsening_loses_nothing(seed):
    problem = order(seed)
    burst = burst_on(problem, seed)
    forest = burst.kinds.read(random_genes(problem, 1)[0])
    blocks, coarse = coarsen(forest, 6, 1.0, burst)
    assert len(coarse.parts) == max(len(forest.ends), min(6, problem.piece_count))
    assert [each.tolist() for each in coarse.refine(blocks)] == [each.tolist() for each in forest]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("mutate", BURSTS)
def test_a_burst_is_repeatable_and_at_its_price_never_dearer(mutate, seed):
    problem = order(seed)
    with seeded(seed):
        gene = operators.init_start(problem) if seed % 3 else random_genes(problem, 1)[0]
    before, kinds = checked(gene, problem), Kinds.of(problem)
    for price in (0, 0.5):
        with seeded(seed):
            (first,) = mutate(clone(gene), problem, price=price, work=WORK)
        with seeded(seed):
            assert mutate(clone(gene), problem, price=price, work=WORK) == (first,)
        prices = {"material_price": 1, "cut_price": price * kinds.mean_area / kinds.area_per_material}
        # The bursts count guillotine cuts, and not always all that slices can share under a limit on stages.
        if not price or (problem.grid.guillotine and not problem.stages):
            after = checked(first, problem)
            weigh = Focus(**prices).weighted_sum
            assert weigh(after.material, after.cuts) <= weigh(before.material, before.cuts) * (1 + 1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_single_moves_and_crossovers_give_plans(seed):
    problem = order(seed)
    genes = random_genes(problem, 2)
    with seeded(seed):
        for ruin, placing in zip(
            ("mixed", "random", "near", "blocks"), ("mixed", "tightest", "fewest-cuts", "mixed"), strict=True
        ):
            genes = [
                operators.mut_ruin_recreate(gene, problem, ruin=ruin, placing=placing)[0] for gene in genes
            ]
            for mate in (operators.cx_groups, operators.cx_bands):
                genes = mate(*genes, problem)
                assert checked(genes[0], problem).material >= problem.material_bound * (1 - 1e-9)


@pytest.mark.parametrize("aim", [None, Aim(opening=True), Aim(price=0.5), Aim(price=2, opening=True)])
def test_improve_leaves_its_individual_alone(aim):
    for problem in map(order, range(8)):
        (gene,) = random_genes(problem, 1)
        gene.aim, before = aim, clone(gene)
        slots = {mutate.__name__[4:]: partial(mutate, problem=problem, work=WORK) for mutate in BURSTS}
        toolbox = make_toolbox(problem, method="memetic")
        for name in ("fuse", "rebuild", "anneal"):
            toolbox.register(name, slots[name])
        with seeded(0), Context(calls=[]).active() as context:
            found = toolbox.improve(gene)
        assert gene == before and "anneal" in [call.slot for call in context.calls]
        checked(found[0], problem)


def test_the_crossover_inherits_the_better_half_of_each_parent():
    problem = Problem([Item(5, 2, 2), Item(5, 3, 2)], 10)
    children = operators.cx_bands(parse_gene("0 1 V 2 H 3 H 0000"), parse_gene("0 1 H 2 3 V H 0000"), problem)
    assert [evaluate(child, problem.grid) for child in children] == [(5, 4), (5, 4)]


@pytest.mark.parametrize(
    "problem",
    [
        Problem([Item(1, 1)], 10**9),
        Problem([Item(10**9, 10**9, 3), Item("0.001", 10**9, 2), Item("0.001", "0.001", 4)], 10**9),
        Problem([Item("0.000000000001", "0.000000000003", 5)], "0.000000000007"),
        Problem([Item(1, 10**9, 90, rotatable=False)], 7, kerf=2),
        Problem([Item(7, 5, 2), Item(3, 4, 3)], 10, kerf=10**9, trim=1),
        Problem([Item(11, 10, 3), Item(3, 21, 80)], 10, tolerance=1),
    ],
    ids=range(6),
)
def test_extreme_sizes(problem):
    result = solve(problem, generations=4)
    check_front(result)
    assert result.plans[0].length >= problem.length_bound


@pytest.mark.parametrize("seed", range(5))
def test_aligning_saves_free_cuts_and_costs_no_material(seed):
    problem = Problem([Item(2, 3, 8), Item(4, 3, 6), Item(2, 6, 6)], 12, cut_mode="non-guillotine")
    (gene,) = random_genes(problem, 1, seed)
    before = checked(gene, problem)
    with seeded(seed):
        after = checked(*operators.mut_align(gene, problem), problem)
    assert after.length <= before.length and after.cuts < before.cuts

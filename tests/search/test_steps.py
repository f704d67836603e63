"""Each step of a burst, on random orders. `test_bounds.py` runs these again with bounds checking."""

import numpy as np
import pytest
from support import random_genes, random_problem

from deap_strip import Item, Problem, check_front, parse_gene, solve
from deap_strip.gene import clone
from deap_strip.objectives import evaluate
from deap_strip.operators.aims import Aim
from deap_strip.operators.grouping import cx_bands
from deap_strip.operators.improving import improve
from deap_strip.operators.starts import init_start
from deap_strip.search.bands import Bands, decode, encode
from deap_strip.search.building.fusing import fuse
from deap_strip.search.building.rebuild import rebuild
from deap_strip.search.burst import Burst
from deap_strip.search.coarse import coarsen
from deap_strip.search.parameters import TUNING, SearchParameters
from deap_strip.support.seeds import seeded

QUICK = SearchParameters(burst_work=150_000, whole_pieces=20)
SEEDS = range(30)


def burst(seed, price=0.0):
    return Burst(price, TUNING, np.random.default_rng(seed))


def value_without_repair(gene, grid):
    twin = clone(gene)
    value = evaluate(twin, grid)
    assert twin == gene
    return value


@pytest.mark.parametrize("seed", SEEDS)
def test_starts_and_rebuilds_fit_the_strip_and_the_locks(seed):
    problem = random_problem(seed, most_items=30)
    grid = problem.grid
    with seeded(seed):
        genes = init_start(grid), decode(rebuild(grid, burst(seed, seed % 2 * grid.mean_area())))
    for gene in genes:
        assert problem.length_bound <= value_without_repair(gene, grid)[0] <= 2 * problem.length_bound


@pytest.mark.parametrize("seed", SEEDS)
def test_fused_blocks_are_solid_and_hold_each_piece_once(seed):
    grid = random_problem(seed, most_items=30).grid
    coarse = fuse(np.arange(len(grid.sizes)), grid, 20_000, burst(seed))
    for part, (length, width) in zip(coarse.parts, coarse.grid.sizes.tolist(), strict=True):
        bands = Bands.of(part, grid)
        assert (bands.length, bands.table["width"].max()) == (length, width)
        assert grid.tolerance or bands.table["area"].sum() == length * width
    value_without_repair(decode(coarse.refine(rebuild(coarse.grid, burst(seed)))), grid)


@pytest.mark.parametrize("seed", SEEDS)
def test_coarsening_loses_nothing(seed):
    problem = random_problem(seed, most_items=30)
    code = encode(random_genes(problem, 1)[0], problem.grid)
    blocks, coarse = coarsen(code, 6, problem.grid, 1.0, burst(seed))
    assert len(coarse.parts) == min(6, problem.piece_count)
    assert coarse.refine(blocks).tolist() == code.tolist()
    assert Bands.of(blocks, coarse.grid).length == Bands.of(code, problem.grid).length


@pytest.mark.parametrize("seed", SEEDS)
def test_a_burst_is_pure_and_shortening_never_lengthens(seed):
    problem = random_problem(seed, most_items=30, cut_mode=("guillotine", "non-guillotine")[seed % 2])
    grid, (gene,) = problem.grid, random_genes(problem, 1)
    length, _ = evaluate(gene, grid)
    for gene.aim in (Aim(), Aim(opening=True), Aim(price=0.5), Aim(price=2, opening=True)):
        before, outcomes = clone(gene), []
        for _ in range(2):
            with seeded(seed):
                outcomes.append(improve(gene, grid, QUICK))
        assert outcomes[0] == outcomes[1] and gene == before
        shortest = min(value_without_repair(found, grid) for found in outcomes[0])[0]
        assert gene.aim.price or shortest <= length


def test_the_crossover_inherits_the_better_half_of_each_parent():
    grid = Problem([Item(5, 2, 2), Item(5, 3, 2)], 10).grid
    children = cx_bands(parse_gene("0 1 V 2 H 3 H 0000"), parse_gene("0 1 H 2 3 V H 0000"), grid)
    assert [evaluate(child, grid) for child in children] == [(5, 4), (5, 4)]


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

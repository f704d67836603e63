import pytest
from support import random_problem

from deap_strip import Item, Problem, check_plan, make_plan
from deap_strip.operators.variation.levels import init_ffdh, init_nfdh, init_split

PROBLEM = Problem([Item(w, h, rotatable=False) for w, h in ((6, 5), (7, 4), (4, 3), (3, 2))], 10)


@pytest.mark.parametrize(
    ("initialiser", "corners"),
    [
        (init_nfdh, [(0, 0), (5, 0), (9, 0), (9, 4)]),
        (init_ffdh, [(0, 0), (5, 0), (0, 6), (5, 7)]),
        (init_split, [(4, 0), (0, 0), (4, 6), (7, 6)]),
    ],
)
def test_layouts_worked_by_hand(initialiser, corners):
    assert [(piece.x, piece.y) for piece in make_plan(PROBLEM, initialiser(PROBLEM)).pieces] == corners


@pytest.mark.parametrize("initialiser", [init_nfdh, init_ffdh, init_split])
def test_genes_need_no_repair(initialiser):
    for problem in map(random_problem, range(40)):
        gene = initialiser(problem)
        plan = make_plan(problem, gene)
        check_plan(problem, plan)
        assert plan.gene == str(gene)

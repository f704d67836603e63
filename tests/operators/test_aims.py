import pytest
from support import individuals_at

from deap_strip import Item, Problem, operators
from deap_strip.engine.context import Context
from deap_strip.support.seeds import seeded


def share_that_saves_material(problem, generations):
    """The front stands still, so the least length is as old as the run."""
    pool = individuals_at([(30, 9), (40, 5)])
    with seeded(0), Context(memory=operators.PatternMemory()).active():
        broods = [
            operators.aim_bursts(individuals_at([(30, 9)] * 4), pool, generation, problem)
            for generation in range(generations)
        ]
        prices = [child.aim.price for brood in broods for child in brood]
    return prices.count(0) / len(prices)


def test_a_length_that_stands_long_gets_an_eighth_of_the_children():
    problem = Problem([Item(3, 7, 4)], 10)
    assert share_that_saves_material(problem, 5) == 1 / 2
    assert share_that_saves_material(problem, 1000) == pytest.approx(1 / 8, abs=0.02)


def test_free_layouts_keep_half_of_the_children_for_their_length():
    assert share_that_saves_material(Problem([Item(3, 7, 4)], 10, cut_mode="non-guillotine"), 1000) == 1 / 2

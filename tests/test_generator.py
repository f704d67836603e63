import random

import pytest

from deap_strip import generate, read_problem
from deap_strip.study.instances import shipped_instances


@pytest.mark.parametrize(("kind", "aspect", "spread"), [("nice", 4, 7), ("path", 100, 100)])
@pytest.mark.parametrize("count", [1, 2, 25, 400])
def test_instances_fill_the_square_within_their_ratios(kind, aspect, spread, count):
    items = generate(kind, count, seed=count).items
    areas = [item.width * item.length for item in items]
    assert (len(items), sum(areas)) == (count, 10_000)
    assert max(areas) <= spread * min(areas)
    assert all(1 / aspect <= item.width / item.length <= aspect for item in items)


def test_shipped_instances_are_those_of_seed_one():
    shipped = shipped_instances()
    assert read_problem(shipped["path-50"]).items == generate("path", 50, seed=1).items
    assert generate("path", 50, seed=2).items != generate("path", 50, seed=1).items
    assert [read_problem(shipped[f"stand-in-{number}"]).piece_count for number in (4, 5)] == [10, 20]


@pytest.mark.parametrize("count", [25, 50, 100, 200])
def test_the_hard_instances_are_drawn_as_the_docs_say(count):
    rng = random.Random(count)
    sides = [(rng.randint(60, 480), rng.randint(60, 480)) for _ in range(count)]
    problem = read_problem(shipped_instances()[f"hard-{count}"])
    assert problem.width == 1000 and [(item.width, item.length) for item in problem.items] == sides

"""SMS-EMOA, MOEA/D, NSGA-III and the single-objective GA choose as pymoo's do."""

import random
from collections import Counter

import numpy as np
import pytest
from moocore import pareto_rank
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga3 import ReferenceDirectionSurvival
from pymoo.algorithms.moo.sms import LeastHypervolumeContributionSurvival
from pymoo.algorithms.soo.nonconvex.ga import FitnessSurvival
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.decomposition.tchebicheff import Tchebicheff
from support import individuals_at

from deap_strip import operators
from deap_strip.support.individuals import clone
from deap_strip.support.seeds import seeded

# Far from the origin and of unequal scale, as lengths and cuts are.
OFFSET, SCALE = np.array([1000, 50]), np.array([300, 20])


def near_a_front(seed, count, noise):
    """Return points in the unit square, the first two of which are the ends of their front."""
    rng = np.random.default_rng(seed)
    along = rng.uniform(0.02, 0.98, count - 2)
    inner = np.column_stack([along, 1 - along]) ** 1.5 + noise * rng.random((count - 2, 2))
    return np.vstack([[0, 1], [1, 0], inner / (1 + noise)])


def directions(count):
    return np.column_stack([np.linspace(1, 0, count), np.linspace(0, 1, count)])


def ours(select, points, k):
    return sorted(each.fitness.values for each in select(individuals_at(points), k))


def theirs(survival, points, k):
    pool = Population.new(F=points)
    chosen = survival.do(Problem(n_obj=2), pool, n_survive=k, random_state=np.random.default_rng(0))
    return sorted(map(tuple, chosen.get("F")))


@pytest.mark.parametrize("noise", [0, 0.05, 0.5])
@pytest.mark.parametrize("seed", range(5))
def test_sms_emoa(seed, noise):
    points = OFFSET + SCALE * near_a_front(seed, 60, noise)
    survival = LeastHypervolumeContributionSurvival(eps=1e6)
    for k in (10, 30, 59):
        # Where a front is cut down to one of its two ends, either will do.
        assert len(set(ours(operators.sel_sms_emoa, points, k)) - set(theirs(survival, points, k))) <= (
            np.sum((ranks := np.sort(pareto_rank(points)))[:k] == ranks[k - 1]) == 1
        )


def test_sms_emoa_drops_twins_first_and_of_them_the_later():
    pool = individuals_at([(1, 9), (5, 5), (5, 5), (5.1, 4.9), (9, 1), (1, 9)])
    assert {id(each) for each in operators.sel_sms_emoa(pool, 4)} == {id(pool[i]) for i in (0, 1, 3, 4)}


@pytest.mark.parametrize("seed", range(10))
def test_nsga3(seed):
    # With a point near each reference line, niching leaves nothing to chance.
    points = OFFSET + SCALE * near_a_front(seed, 150, 0)
    with seeded(seed):
        chosen = ours(operators.sel_nsga3, points, 8)
    assert chosen == theirs(ReferenceDirectionSurvival(directions(8)), points, 8)


@pytest.mark.parametrize("seed", range(10))
def test_moead_over_several_generations(seed):
    size, neighbours, rng = 12, 5, random.Random(seed)
    points = near_a_front(seed, size * 6, 0.3)
    population = operators.sel_moead(individuals_at(OFFSET + SCALE * points[:size]), size)
    other = MOEAD(directions(size), n_neighbors=neighbours, decomposition=Tchebicheff())
    other._setup(Problem(n_obj=2))
    other.ideal, other.pop = np.zeros(2), Population.new(F=unit_points(population))
    assert unit_points(population) == pytest.approx(
        points[Tchebicheff().do(points[:size], directions(size), _type="many_to_many").argmin(axis=0)]
    )
    for brood in points[size:].reshape(-1, size, 2):
        homes = [rng.randrange(size) for _ in brood]
        children = [clone(population[home]) for home in homes]
        for child, home, point in zip(children, homes, brood, strict=True):
            child.fitness.values = OFFSET + SCALE * point
            other._replace(home, Population.new(F=point[None])[0])
        population = operators.sel_moead(children + population, size, neighbours=neighbours)
        assert unit_points(population) == pytest.approx(other.pop.get("F"))


def unit_points(individuals):
    return (np.array([each.fitness.values for each in individuals]) - OFFSET) / SCALE


def test_moead_mates_each_subproblem_with_a_neighbour():
    population = individuals_at([(place, 0) for place in range(20)])
    with seeded(0):
        places = [each.fitness.values[0] for each in operators.sel_neighbours(population, 400, neighbours=5)]
    assert set(Counter(places[::2]).values()) == {10}
    pairs = zip(places[::2], places[1::2], strict=True)
    assert {mate - own for own, mate in pairs if 2 <= own < 18} == {-2, -1, 1, 2}


@pytest.mark.parametrize("seed", range(3))
def test_length(seed):
    points = OFFSET + SCALE * near_a_front(seed, 40, 0.5)
    chosen = FitnessSurvival().do(Problem(n_obj=1), Population.new(F=points[:, :1]), n_survive=15)
    assert [length for length, _ in ours(operators.sel_length, points, 15)] == sorted(chosen.get("F")[:, 0])

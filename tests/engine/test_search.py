"""`Search`, a loop of one's own, and what a run states about itself."""

import pickle
import random

import numpy as np
import pytest
from deap import algorithms, tools
from support import STAND_IN

from deap_strip import (
    Focus,
    InputError,
    Item,
    Problem,
    Search,
    SearchParameters,
    Stock,
    StockError,
    for_deap_loop,
    make_toolbox,
    operators,
    read_problem,
    solve,
    solve_all,
)
from deap_strip.support.seeds import seeded

PROBLEM = read_problem(STAND_IN.with_stem("hard-25"))
COPIES = Problem(
    [Item(31, 47, 9), Item(22, 70, 14), Item(41, 44, 11), Item(63, 13, 25), Item(17, 29, 8)], 130
)
QUICK = SearchParameters(burst_work=100_000)


def after(search, steps):
    for _ in range(steps):
        search.step()
    return search.result()


@pytest.mark.parametrize("method", ["paper", "memetic"])
def test_searches_that_take_turns_give_what_each_gives_alone(method):
    toolbox = make_toolbox(COPIES, method=method, parameters=QUICK)
    searches = [Search(COPIES, toolbox=toolbox, seed=seed) for seed in (1, 2)]
    for search in searches * 5:
        search.step()
        random.random(), np.random.random()
    alone = [solve(COPIES, toolbox=toolbox, seed=seed, generations=4) for seed in (1, 2)]
    assert [search.result().plans for search in searches] == [result.plans for result in alone]
    assert alone[0].plans != alone[1].plans


@pytest.mark.parametrize("method", ["paper", "memetic"])
def test_a_pickled_search_goes_on_as_the_original_does(method):
    search = Search(COPIES, method=method, parameters=QUICK)
    after(search, 2)
    assert after(pickle.loads(pickle.dumps(search)), 2).plans == after(search, 2).plans


def test_individuals_carry_nothing_of_the_run_and_notes_are_the_users():
    toolbox = make_toolbox(COPIES, method="memetic", parameters=QUICK)
    search = Search(COPIES, toolbox=toolbox)
    search.step()
    for individual in search.population:
        individual.notes = "mine"
    after(search, 3)
    allowed = {"rotations", "fitness", "aim", "made_by", "trail", "notes"}
    assert all(set(vars(each)) <= allowed and each.notes == "mine" for each in search.population)
    assert search.memory.pool


def test_a_users_aim_reaches_the_bursts():
    def shed_cuts(children, pool, generation):
        for child in children:
            child.aim = operators.Aim(price=5, opening=True)
        return children

    toolbox = make_toolbox(PROBLEM, method="memetic", parameters=QUICK)
    toolbox.unregister("aim")
    steps = []
    for aim in (None, shed_cuts):
        if aim:
            toolbox.register("aim", aim)
        steps.append(
            {
                row["slot"]
                for row in solve(PROBLEM, toolbox=toolbox, generations=3).survival
                if row["offspring"]
            }
        )
    assert "fuse" in steps[1] - steps[0]


def test_injected_copies_compete_in_the_next_selection():
    strong, weak = Search(PROBLEM, parameters=QUICK), Search(PROBLEM, method="paper")
    best, before = after(strong, 1).points[0], weak.step()
    weak.inject(strong.population)
    row = weak.step()
    assert row["best_length"] == best[0] < before["best_length"]
    assert row["evaluations"] == 100 + len(strong.population)
    assert best in [each.fitness.values for each in weak.population]
    assert not set(map(id, strong.population)) & set(map(id, weak.population))


def test_changing_the_population_in_place_leaves_the_result_alone():
    search = Search(PROBLEM, method="paper")
    before = after(search, 3)
    for individual in search.population:
        operators.mut_turn_subtree(individual)
    assert search.result().plans == before.plans


def test_the_focus_can_be_set_between_steps():
    search = Search(PROBLEM, method="paper", population=10)
    after(search, 40)
    search.focus = Focus(material_price=0, cut_price=1)
    fewest = after(search, 40).points[-1][1]
    assert max(each.fitness.values[1] for each in search.population) <= fewest + 1


def test_offspring_is_the_size_of_a_brood():
    parameters = SearchParameters(offspring=7)
    for keywords in (
        {"method": "paper", "parameters": parameters},
        {"toolbox": make_toolbox(PROBLEM, parameters=parameters)},
    ):
        result = solve(PROBLEM, generations=2, **keywords)
        assert (
            result.logbook.select("evaluations") == [50, 57, 64]
            and result.run["parameters"]["offspring"] == 7
        )


@pytest.mark.parametrize("bad", [{"offspring": 0}, {"burst_work": 1.5}, {"least_price": 99}])
def test_bad_parameters_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        SearchParameters(**bad)


@pytest.mark.parametrize("replaced", [False, True])
def test_evaluations_inside_an_operator_are_counted(replaced):
    toolbox, calls = make_toolbox(PROBLEM), []
    decode, evaluate = toolbox.decode, toolbox.evaluate
    if replaced:
        toolbox.register("evaluate", lambda gene: calls.append(1) or evaluate(gene))
    else:
        toolbox.register("decode", lambda gene: calls.append(1) or decode(gene))

    def climb(individual):
        trials = [toolbox.mutate(toolbox.clone(individual))[0] for _ in range(9)]
        return [min(trials, key=toolbox.evaluate)]

    toolbox.register("improve", climb)
    search = Search(PROBLEM, toolbox=toolbox, population=4)
    rows = [search.step() for _ in range(3)]
    assert rows[-1]["evaluations"] == len(calls) > 8 * 9


def test_a_run_states_the_operators_that_ran():
    toolbox = make_toolbox(PROBLEM, algorithm="ibea", pm=0.2)

    def stated():
        run = solve(PROBLEM, toolbox=toolbox, generations=0).run
        return *map(run["options"].get, ("method", "algorithm", "indicator", "pm")), run.get("operators")

    assert stated() == ("paper", "ibea", "additive", 0.2, None)
    toolbox.register("select", operators.sel_spea2)
    toolbox.register("mutate", operators.mut_paper, pm=0.9)
    assert stated() == ("paper", "spea2", None, 0.9, {"select": "sel_spea2"})
    toolbox.register("select", tools.selRandom)
    toolbox.register("mutate", operators.mut_move_subtree)
    assert stated() == (
        "custom",
        "selRandom",
        None,
        None,
        {"mutate": "mut_move_subtree", "select": "selRandom"},
    )


def test_a_toolbox_of_another_problem_is_refused():
    with pytest.raises(InputError, match="made for another problem"):
        solve(PROBLEM.replace(kerf=1), toolbox=make_toolbox(PROBLEM))
    assert solve(PROBLEM.replace(name="b"), toolbox=make_toolbox(PROBLEM), generations=0).problem.name == "b"


def random_search(run):
    while True:
        run.evaluate(run.toolbox.population(n=30))
        run.log()


def deaps_loop(run):
    algorithms.eaMuPlusLambda(
        run.toolbox.population(n=10), run.toolbox, 10, 10, 0.5, 0.5, 10**6, verbose=False
    )


def two_islands(run):
    first, second = run.search(population=10), run.search(algorithm="ibea", population=7, seed=5)
    while True:
        first.step(), second.step()
        second.inject(first.population[:2])


@pytest.mark.parametrize("loop", [random_search, deaps_loop, two_islands])
def test_a_loop_is_seeded_and_cut_off_at_the_budget(loop):
    first, again, other = (
        solve(PROBLEM, method="paper", loop=loop, evaluations=173, seed=seed) for seed in (1, 1, 2)
    )
    assert first.logbook[-1]["evaluations"] == first.run["evaluations"] == 173
    assert first.plans == again.plans != other.plans and first.run["loop"] == loop.__name__


def test_a_loop_that_evaluates_nothing_is_named():
    with pytest.raises(InputError, match="the loop <lambda> evaluated nothing"):
        solve(PROBLEM, method="paper", loop=lambda run: None)


def test_deaps_own_loop_aims_and_improves_after_one_line():
    def fewest_cuts(toolbox, seed):
        with seeded(seed):
            population = toolbox.population(n=8)
            algorithms.eaMuPlusLambda(population, toolbox, 8, 4, 0.2, 0.8, 6, verbose=False)
        assert all(each.fitness.values == toolbox.evaluate(each) for each in population)
        return min(each.fitness.values[1] for each in population)

    problem = read_problem(STAND_IN.with_stem("hard-50"))
    toolbox = make_toolbox(problem, method="memetic", parameters=SearchParameters(burst_work=500_000))
    seeds = range(3)
    ours = sum(solve(problem, toolbox=toolbox, generations=6, seed=seed).points[-1][1] for seed in seeds)
    adapted = sum(fewest_cuts(for_deap_loop(toolbox), seed) for seed in seeds)
    plain = sum(fewest_cuts(toolbox, seed) for seed in seeds)
    assert adapted <= 1.05 * ours < plain


def test_one_materials_error_need_not_lose_the_others():
    short = Problem([Item(3, 2, 2), Item(2, 3, 2), Item(1, 1)], stock=Stock(5, 5, 1))  # Only a pinwheel fits.
    problems, errors = {"oak": short, "ash": PROBLEM}, {}
    results = solve_all(problems, method="paper", generations=1, on_error=errors.__setitem__)
    assert list(results) == ["ash"] and isinstance(errors["oak"], StockError)
    with pytest.raises(StockError, match="'oak': the stock runs out"):
        solve_all(problems, method="paper", generations=1)

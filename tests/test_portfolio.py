import pytest

from deap_strip import (
    Defect,
    Item,
    Problem,
    SearchParameters,
    Stock,
    check_front,
    generate,
    read_front,
    solve,
)

FREE = "non-guillotine"
PINWHEEL = Problem([Item(4, 7, 4), Item(3, 3)], 11, cut_mode=FREE)
QUICK = SearchParameters(burst_work=30_000)


def operators_of(result):
    return {row["operator"] for row in result.survival if row["offspring"]}


def test_without_a_method_both_genes_run_and_the_pinwheel_is_found():
    result = solve(PINWHEEL, generations=4, parameters=QUICK)
    check_front(result)
    assert result.plans[0].length == 11
    assert {"mut_anneal", "mut_beam"} <= operators_of(result)


def test_a_named_method_runs_alone():
    result = solve(PINWHEEL, method="memetic", generations=4, parameters=QUICK)
    assert result.plans[0].length > 11
    assert "mut_beam" not in operators_of(result)


def test_the_free_gene_is_left_out_where_there_are_defects():
    result = solve(PINWHEEL.replace(defects=[Defect(1, 1, 1, 1)]), generations=4, parameters=QUICK)
    check_front(result)
    assert "mut_beam" not in operators_of(result)


def test_the_free_gene_finds_what_fits_the_stock_only_as_a_pinwheel():
    result = solve(PINWHEEL.replace(stock=Stock(11, 11, 1)), generations=4, parameters=QUICK)
    assert result.plans[0].sheet_count == 1


def test_the_search_that_finds_the_front_gets_most_of_the_budget():
    problem = PINWHEEL.replace(items=[Item(8, 4), Item(3, 6), Item(8, 5), Item(3, 7), Item(5, 2)])
    result = solve(problem, generations=14, parameters=QUICK)
    children = {row["operator"]: row["offspring"] for row in result.survival}
    assert 0 < children["mut_anneal"] < children["mut_beam"]


@pytest.mark.slow
def test_a_seed_gives_the_same_plans_on_any_number_of_workers():
    problem = generate("nice", 30).replace(cut_mode=FREE)
    problem = problem.replace(kerf=1)
    one, two = (solve(problem, generations=12, parameters=QUICK, workers=count) for count in (1, 2))
    assert one.plans == two.plans


def test_the_command_finds_a_pinwheel_and_each_method_goes_on_from_it(cli, write, tmp_path):
    order = write("length,width,quantity\n7,4,4\n3,3,1\n")
    flags = ("solve", order, "--width", 11, "--cuts", FREE, "--workers", 1)
    assert cli(*flags, "--generations", 3, "--out", tmp_path / "both")[0] == 0
    for method in ("free", "memetic"):
        going_on = ("--start", tmp_path / "both" / "front.json", "--generations", 0, "--method", method)
        assert cli(*flags, *going_on, "--out", tmp_path / method)[0] == 0
        assert read_front(tmp_path / method / "front.json").plans[0].length == 11

import csv
import re
from importlib.util import find_spec

import numpy as np
import pytest
from harness.commands import run_python
from harness.free_peers import pushed_pieces
from harness.orders import solve_arguments
from harness.outcomes import OrderResult
from harness.peers import PeerPiece, gene_of
from harness.report import means_table, targets_table
from harness.runner import Setting, field_of
from harness.solvers import US, Answer, Point, Trial, restarts
from harness.suites import read_suites
from harness.summaries import focus_mean_change, worst_memory_ratio
from support import ROOT, STAND_IN, python

from deap_strip import (
    Front,
    Item,
    PlanError,
    Problem,
    Stock,
    make_plan,
    parse_gene,
    plan_from_pieces,
    read_front,
    read_problem,
)

EXPERIMENTS = ROOT / "experiments"


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_a_command_is_charged_its_own_memory_and_not_ours():
    ours = b"x" * 200_000_000
    assert run_python("-c", "pass").megabytes < len(ours) / 4e6
    assert 100 < run_python("-c", "held = b'x' * 100_000_000").megabytes < 150


@pytest.mark.slow
def test_the_benchmark_checks_and_tabulates_its_peers(tmp_path):
    peers = [peer for peer in ("rectpack", "packingsolver") if find_spec(peer)]
    outcome = python(
        EXPERIMENTS / "benchmark.py", f"{STAND_IN}@11", "--time", 0.3, "--peers", *peers, "--out", tmp_path
    )
    assert outcome.returncode == 0, outcome.stderr
    (row,) = rows(tmp_path / "orders.csv")
    assert all(float(row[solver].split("/")[0]) >= float(row["bound"]) == 36 for solver in (US, "rectpack"))
    assert (tmp_path / "benchmark.png").exists()


@pytest.mark.slow
def test_a_suite_on_sheets_is_held_against_stored_results(tmp_path):
    (tmp_path / "instances" / "industry").mkdir(parents=True)
    (tmp_path / "instances" / "industry" / "imahori_ALX.csv").write_text("WIDTH,HEIGHT,COPIES\n700,700,5\n")
    (tmp_path / "reference").mkdir()
    (tmp_path / "reference" / "peers_sheets.csv").write_text(
        "instance,sheet_width,ps3_sheets,ps3_length,ps3_cuts,ps3_patterns\n"
        "industry/imahori_ALX.csv,700,4,4900,6,2\n"
    )
    suite = ("--suite", "many-sheets-3-stages", "--public", tmp_path, "--first", 1)
    outcome = python(EXPERIMENTS / "benchmark.py", *suite, "--time", 0.1, "--peers", "--out", tmp_path)
    assert re.search(r"no more sheets than PackingSolver \| 1 of 1 +\| +4 \|", outcome.stdout), outcome.stderr
    (row,) = rows(tmp_path / "many-sheets-3-stages" / "orders.csv")
    assert (row[US], row["ps3"]) == ("3/2/3", "4/2/6")
    (front,) = (tmp_path / "many-sheets-3-stages" / "fronts").iterdir()
    assert read_front(front).problem.stages == 3


def test_every_suite_names_figures_that_can_be_worked_out():
    points = [Point(105, 16, 105, 2, 2), Point(115, 12, 115, 2, 1)]
    problems = [Problem([Item(10, 10, 10)], 10, name=name) for name in ("a", "a × 10")]
    for suite in read_suites().values():
        found, megabytes = dict.fromkeys(suite.solvers, points), dict.fromkeys(suite.solvers, 200)
        outcomes = [OrderResult(problem, 0, found, megabytes=megabytes) for problem in problems]
        assert all(row[1] not in ("", "not run") for row in targets_table(outcomes, suite).rows)


def test_a_suite_runs_a_studys_variants_beside_other_solvers(monkeypatch, tmp_path):
    for solver in ("command", "in_process"):
        monkeypatch.setattr(f"harness.solvers.{solver}", lambda trial, **_: Answer(None))
    suite = read_suites()["long-runs"]
    field = field_of(suite, [], Setting(None, (), tmp_path, 1, 0))
    assert list(field.live) == suite.solvers


def test_restarts_share_the_time_and_keep_the_best_of_all(monkeypatch):
    problem = Problem([Item(5, 2, 2)], 10)
    side_by_side, in_a_row = (make_plan(problem, parse_gene(text)) for text in ("0 1 V 00", "0 1 H 00"))
    trials = []

    def command(trial):
        trials.append((trial.seed, trial.seconds))
        return Answer(Front(problem, (side_by_side if trial.seed == 12 else in_a_row,)))

    monkeypatch.setattr("harness.solvers.command", command)
    assert restarts(Trial(problem, 45, 1, 1, {})).front.points == [(2, 2)]
    assert trials == [(seed, 5) for seed in range(9, 18)]


@pytest.mark.parametrize(("price", "read"), [(None, 2e11), (2e11, 2e11), (7, 7)])
def test_a_command_gets_the_price_of_a_sheet_in_fine_units(price, read, tmp_path):
    solve_arguments(Problem([Item(10, 10)], stock=[Stock(400_000, 500_000, price=price)]), tmp_path)
    assert read_problem(tmp_path / "order.csv", stock=tmp_path / "stock.csv").stock[0].price == read


def test_gap_score_dominance_and_focus_worked_by_hand():
    points = {US: [Point(105, 16), Point(115, 12)], "peer": [Point(110, 14)]}
    outcome = OrderResult(Problem([Item(10, 10, 10)], 10), 0, points)
    assert means_table([outcome]).rows == [
        [US, 1, "5.00%", "0.480", None, None],
        ["peer", 1, "10.00%", "0.360", "1 of 1", "0 of 1"],
    ]
    points["focused"] = [Point(101, 14), Point(112.7, 13)]  # The few-cuts third ends at 13.
    assert focus_mean_change([outcome]) == "-2.00%"
    points["whole sheets"] = [Point(100, 5)]
    assert outcome.score("whole sheets") == 1
    outcome.megabytes = {US: 230, "peer": 200}
    assert worst_memory_ratio([outcome], "peer") == "1.15"


def test_a_peers_layout_is_counted_at_its_best_and_a_pinwheel_is_refused():
    problem = Problem([Item(3, 2), Item(4, 5), Item(3, 2)], 10)
    loose = [PeerPiece(0, (1, 0), (2, 3)), PeerPiece(1, (0, 3), (5, 4)), PeerPiece(2, (2, 7), (2, 3))]
    plan = make_plan(problem, gene_of(loose, problem.grid))
    assert (plan.length, plan.cuts) == (5, 4)
    corners = [((0, 0), (2, 1)), ((2, 0), (1, 2)), ((1, 2), (2, 1)), ((0, 1), (1, 2))]
    with pytest.raises(PlanError):
        gene_of(
            [PeerPiece(piece, *box) for piece, box in enumerate(corners)], Problem([Item(1, 2, 4)], 3).grid
        )


def test_a_free_peers_pinwheel_is_pushed_to_the_start_and_counted():
    problem = Problem([Item(1, 2, 4)], 3, cut_mode="non-guillotine")
    rows = np.array([(0, 1, 0, 0), (0, 4, 0, 1), (0, 3, 2, 0), (0, 1, 1, 1)])
    plan = plan_from_pieces(problem, pushed_pieces(problem, rows))
    assert (plan.length, plan.cuts) == (3, 5)

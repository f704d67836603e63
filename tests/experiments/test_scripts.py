import csv
from importlib.util import find_spec

import pytest
from harness.commands import Usage
from harness.peers import Placed, gene_of
from harness.quality import US, Outcome, means_table
from support import ROOT, STAND_IN, python

from deap_strip import Item, PlanError, Problem, make_plan

EXPERIMENTS = ROOT / "experiments"


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_the_benchmark_checks_and_tabulates_its_peers(tmp_path):
    peers = [peer for peer in ("rectpack", "packingsolver") if find_spec(peer)]
    outcome = python(
        EXPERIMENTS / "benchmark.py", f"{STAND_IN}@11", "--time", 0.3, "--peers", *peers, "--out", tmp_path
    )
    assert outcome.returncode == 0, outcome.stderr
    (row,) = rows(tmp_path / "orders.csv")
    assert all(float(row[solver].split("/")[0]) >= float(row["bound"]) == 36 for solver in (US, "rectpack"))
    assert (tmp_path / "benchmark.png").exists()


def test_gap_score_and_dominance_worked_by_hand():
    points = {US: [(105, 16), (115, 12)], "peer": [(110, 14)]}
    outcome = Outcome(Problem([Item(10, 10, 10)], 10), points, Usage(0, 0))
    assert means_table([outcome]).rows == [
        [US, 1, "5.00%", "0.480", None, None],
        ["peer", 1, "10.00%", "0.360", 1, 0],
    ]


def test_a_peers_layout_is_counted_at_its_best_and_a_pinwheel_is_refused():
    problem = Problem([Item(3, 2), Item(4, 5), Item(3, 2)], 10)
    loose = [Placed(0, (1, 0), (2, 3)), Placed(1, (0, 3), (5, 4)), Placed(2, (2, 7), (2, 3))]
    plan = make_plan(problem, gene_of(loose, problem.grid))
    assert (plan.length, plan.cuts) == (5, 4)
    corners = [((0, 0), (2, 1)), ((2, 0), (1, 2)), ((1, 2), (2, 1)), ((0, 1), (1, 2))]
    with pytest.raises(PlanError):
        gene_of([Placed(piece, *box) for piece, box in enumerate(corners)], Problem([Item(1, 2, 4)], 3).grid)

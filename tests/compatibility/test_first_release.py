"""Programs written against version 1.0 keep working, and its files still open.

Version 1.0 wrote everything in `release-1.0`. Never write those files anew.
"""

import csv
import importlib
import inspect
import json
import pickle
import re
import shutil
from dataclasses import replace
from functools import reduce
from pathlib import Path

import pytest
from support import ROOT, python

import deap_strip
from deap_strip import check_front, make_plan, make_toolbox, parse_gene, read_front, read_problem
from deap_strip.study import read_results, read_study, run_study

OLD = Path(__file__).parent / "release-1.0"
# A parameter has `*` before its name if it is keyword-only, and `=` after it if it has a default.
INTERFACE = json.loads((OLD / "interface.json").read_text())
PICKLED_INDIVIDUAL = (
    b"ccopy_reg\n_reconstructor\np0\n(cdeap_strip.gene\nIndividual\np1\nc__builtin__\nlist\np2\n(lp3\nI0\naI2\n"
    b"aI-1\naI1\naI-2\natp4\nRp5\n(dp6\nVrotations\np7\n(lp8\nI0\naI1\naI0\nasVfitness\np9\ng0\n"
    b"(cdeap_strip.gene\nFitness\np10\nc__builtin__\nobject\np11\nNtp12\nRp13\n(dp14\nVwvalues\np15\n"
    b"(F-7.5\nF-4.0\ntp16\nsbsb."
)


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def assert_holds_all_of(new, old):
    """A table may gain rows and columns, but keeps the figures that it had."""
    old_rows = rows(old)
    kept = [{name: row[name] for name in old_rows[0]} for row in rows(new)]
    assert [row for row in old_rows if row not in kept] == []


@pytest.mark.parametrize(("name", "parameters"), INTERFACE["names"].items())
def test_every_old_call_still_fits(name, parameters):
    module, path = name.split(":")
    found = reduce(getattr, path.split("."), importlib.import_module(module))
    if parameters is None:
        return
    signature, own = inspect.signature(found), ["self"] * ("." in path)
    words = own + parameters.split()
    by_place = [word.rstrip("=") for word in words if not word.startswith("*")]
    assert list(signature.parameters)[: len(by_place)] == by_place
    signature.bind(*by_place, **{word.strip("*="): None for word in words if word.startswith("*")})
    signature.bind(**{word.strip("*"): None for word in words if not word.endswith("=")})


def test_tuples_and_slots_keep_their_shape():
    for name, fields in INTERFACE["tuples"].items():
        assert getattr(deap_strip, name)._fields == tuple(fields.split())
    for method, slots in INTERFACE["slots"].items():
        assert set(slots.split()) <= set(vars(make_toolbox(deap_strip.generate("nice", 5), method=method)))


@pytest.mark.parametrize(("command", "flags"), INTERFACE["flags"].items())
def test_every_flag_is_still_there(command, flags):
    shown = python(*command.split(), "--help", cwd=ROOT).stdout
    assert set(flags.split()) <= set(re.findall(r"--[a-z-]+", shown))


def test_a_pickled_individual_loads():
    individual = pickle.loads(PICKLED_INDIVIDUAL)
    assert individual == parse_gene("0 2 H 1 V 010") and individual.fitness.values == (7.5, 4)
    assert make_toolbox(deap_strip.generate("nice", 3)).clone(individual) == individual


def test_a_front_opens_whole_and_its_genes_give_the_same_plans():
    front = read_front(OLD / "front.json")
    check_front(front)
    problem = read_problem(OLD / "order.csv", width=12, kerf=0.125, trim=0.25)
    assert front.problem == problem and front.run["generations"] == 20
    assert [(plan.length, plan.cuts) for plan in front.plans] == [(10.625, 10), (12.125, 9)]
    for old in front.plans:
        new = make_plan(problem, parse_gene(old.gene))
        # The saw now takes a run's waste off last, so the same lines are cut in another order.
        assert replace(new, steps=old.steps) == old
        assert sorted(step[:2] for step in new.steps) == sorted(step[:2] for step in old.steps)


def test_a_front_exports_the_same_cuts(tmp_path):
    deap_strip.write_front(read_front(OLD / "front.json"), tmp_path)
    for name in ("cuts.csv", "pieces.csv"):
        assert_holds_all_of(tmp_path / name, OLD / name)


def test_a_studys_folder_is_reported_with_the_same_figures(cli, tmp_path):
    shutil.copytree(OLD / "study" / "runs", tmp_path / "runs")
    for name in ("study.json", "report.json"):
        shutil.copy(OLD / "study" / name, tmp_path)
    assert cli("report", tmp_path)[0] == 0
    tables = sorted((OLD / "study").rglob("*.csv"))
    assert len(tables) == 5
    for table in tables:
        assert_holds_all_of(tmp_path / table.relative_to(OLD / "study"), table)
    for front in (OLD / "study" / "fronts").iterdir():
        assert (tmp_path / "fronts" / front.name).read_text() == front.read_text()


def test_a_study_file_runs_in_its_old_folder_and_loses_no_run(tmp_path):
    folder = shutil.copytree(OLD / "study", tmp_path / "study")
    assert run_study(read_study(OLD / "study.toml"), folder, workers=1) == []
    runs = read_results(folder).runs
    assert [(run.variant, run.seed, run.logbook["evaluations"][-1]) for run in runs] == [
        (variant, seed, 30) for variant in ("nsga2", "flip") for seed in (1, 2, 3)
    ]
    kept = {path.read_bytes() for path in folder.rglob("*.json")}
    assert all(path.read_bytes() in kept for path in (OLD / "study" / "runs").iterdir())

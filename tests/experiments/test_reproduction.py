import csv

from support import ROOT, RUN, python

from deap_strip.study import read_study


def test_the_default_study_compares_both_methods(tmp_path):
    flags = ("--instances", "stand-in-4", "--runs", 1, "--generations", 2, "--seed", 8)
    outcome = python(RUN, *flags, cwd=tmp_path)
    with (tmp_path / "results" / "default" / "summary.csv").open() as file:
        summary = list(csv.DictReader(file))
    assert outcome.returncode == 0 and "hypervolume" in outcome.stdout
    assert [(row["algorithm"], row["seed"]) for row in summary] == [
        (name, "8") for name in read_study().variants
    ]
    assert [row["method"] for row in summary[-2:]] == ["paper", "memetic"]
    assert int(summary[-1]["evaluations"]) > int(summary[0]["evaluations"]) == 150  # Moves count.


def test_the_reproduction_writes_all_that_is_committed(tmp_path):
    script = ROOT / "experiments" / "reproduce.py"
    outcome = python(script, "paper", "table-2", "--runs", 2, "--generations", 0, cwd=tmp_path)
    assert outcome.returncode == 0, outcome.stderr
    committed = {
        path.name
        for path in (ROOT / "figures").iterdir()
        if path.name.startswith(("figure", "table-1", "table-2.", "paper"))
    }
    assert {path.name for path in (tmp_path / "figures").iterdir()} == committed

"""A result replaces what we wrote, and nothing else."""

import csv
import json
import re
import shutil
from pathlib import Path

import pytest
from support import ROOT, STAND_IN

from deap_strip import (
    Front,
    InputError,
    Item,
    Problem,
    Stock,
    make_plan,
    parse_gene,
    write_front,
    write_fronts,
)

PROBLEM = Problem([Item(500, 800, label="a;=1+3")], stock=[Stock(1220, 2440, label="b\t@c")], unit="mm")


def front_with(kerf):
    problem = PROBLEM.replace(kerf=kerf)
    return Front(problem, (make_plan(problem, parse_gene("0 0")),))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("beside_a_result", [False, True])
@pytest.mark.parametrize("name", ["offcuts.csv", "pieces.csv", "cuts.csv", "report.html", "front.json"])
def test_a_users_file_is_refused_by_name(tmp_path, name, beside_a_result):
    if beside_a_result:
        write_front(front_with(0), tmp_path)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=name):
        write_front(front_with(3), tmp_path)
    assert contents(tmp_path) == before


def test_the_command_refuses_before_it_searches(cli, write, tmp_path):
    mine = write("mine", "cuts.csv")
    code, table, message = cli("solve", STAND_IN, "--time", 9999, "--out", tmp_path)
    assert (code, table, mine.read_text()) == (2, "", "mine") and str(mine) in message


def test_a_file_of_ours_that_the_user_has_added_to_is_theirs(tmp_path):
    write_fronts({"Oak": front_with(0)}, tmp_path)
    edited = tmp_path / "Oak" / "offcuts.csv"
    edited.write_bytes(edited.read_bytes() + b"scrap,900 mm,400 mm,1,,Oak\n")
    with pytest.raises(InputError, match=r"offcuts\.csv"):
        write_fronts({"Oak": front_with(3)}, tmp_path)
    write_fronts({"Ash": front_with(3)}, tmp_path)
    assert list(edited.parent.iterdir()) == [edited]


@pytest.mark.parametrize("release", ["release-1.0", "release-1.1/strip", "release-1.1/sheets"])
def test_a_folder_of_an_earlier_release_is_replaced_but_for_the_users_files(tmp_path, release):
    for path in (ROOT / "tests" / "compatibility" / release).iterdir():
        if path.stem in ("front", "pieces", "cuts", "to-buy", "offcuts"):
            shutil.copy(path, tmp_path)
    (tmp_path / "report.html").write_text("<!doctype html>\n<p>Mine")
    with pytest.raises(InputError, match=r"replace \S+report\.html, which"):
        write_front(front_with(3), tmp_path)
    (tmp_path / "report.html").unlink()
    assert set(write_front(front_with(3), tmp_path)) == set(tmp_path.iterdir())


def test_a_folder_without_receipts_is_known_by_its_files(tmp_path):
    write_fronts({"Oak": front_with(0)}, tmp_path)
    for path in tmp_path.rglob("*.json"):
        path.write_text(json.dumps({k: v for k, v in json.loads(path.read_text()).items() if k != "written"}))
    for path in ("stock-after.csv", "offcut-labels.html"):  # No release wrote these without a receipt.
        (tmp_path / path).unlink()
    for path in tmp_path.rglob("offcuts.csv"):
        path.write_text("label,length,width,quantity,price,material\n", "utf-8-sig", newline="")
    assert set(write_front(front_with(3), tmp_path)) == set(tmp_path.iterdir())


@pytest.mark.parametrize("renames", range(0, 12, 3))
def test_a_run_that_was_killed_while_it_wrote_is_cleared_away(tmp_path, monkeypatch, renames):
    folder, killed = tmp_path / "out", tmp_path / "killed"
    write_front(front_with(0), folder)
    replace, done = Path.replace, []

    def copy_once(source, target):
        if len(done) == renames:
            shutil.copytree(folder, killed)
        done.append(source)
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", copy_once)
        write_front(front_with(3), folder)
    mine = killed / ".download.part"
    mine.touch()
    assert len(list(killed.glob(".*.part"))) > 1
    assert {mine, *write_front(front_with(4), killed)} == set(killed.iterdir())


@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_cell_is_a_formula_however_a_line_is_split(tmp_path, delimiter):
    for path in write_front(front_with(0), tmp_path, material='x;"-1'):
        if path.suffix == ".csv":
            rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines(), delimiter=delimiter)
            assert not [cell for row in rows for cell in row if re.match("[=+@-]", cell)]
    assert '"a;\'=1+3"' in (tmp_path / "pieces.csv").read_text(encoding="utf-8")

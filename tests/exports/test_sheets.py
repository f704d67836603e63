"""What a shop gets from a plan on sheets."""

import csv
import itertools
import json
import re
from collections import Counter
from fractions import Fraction
from xml.etree import ElementTree

import ezdxf
import pytest
from support import random_genes, random_problem

from deap_strip import (
    Front,
    Item,
    Problem,
    Stock,
    export_plan,
    make_plan,
    parse_gene,
    write_front,
    write_fronts,
)
from deap_strip.exports.front_table import bounds
from deap_strip.exports.offcuts import offcuts_of
from deap_strip.exports.wording import material_used

# Two tops side by side fill a sheet but for 37 mm. The shelf leaves most of a third.
PROBLEM = Problem(
    [Item(600, 2400, 4, label="Top <i>", rotatable=False), Item(500, 800, label="Shelf", rotatable=False)],
    stock=[Stock(1220, 2440, price=48.8, label="=ply")],
    kerf=3,
    stages=3,
    unit="mm",
)


@pytest.fixture(scope="module")
def front():
    return Front(PROBLEM, (make_plan(PROBLEM, parse_gene("0 1 V 2 3 V H 4 H 00000")),))


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def names(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*")}


def test_the_lists_say_what_to_buy_to_cut_and_to_keep(front, tmp_path):
    write_front(front, tmp_path, material="Birch 18")
    assert rows(tmp_path / "to-buy.csv")[1:] == [["'=ply", "2440 mm", "1220 mm", "3", "48.8", "Birch 18"]]
    assert [row[:6] for row in rows(tmp_path / "offcuts.csv")] == [
        ["label", "length", "width", "quantity", "price", "material"],
        ["offcut", "1637 mm", "1220 mm", "1", "16.37", "Birch 18"],
        ["offcut", "800 mm", "717 mm", "1", "4.7", "Birch 18"],
    ]
    pieces = [(pattern, sheets, label) for pattern, sheets, _, label, *_ in rows(tmp_path / "pieces.csv")[1:]]
    assert pieces == [("1", "2", "Top <i>"), ("1", "2", "Top <i>"), ("2", "1", "Shelf")]
    header, *cuts = rows(tmp_path / "cuts.csv")
    assert sum(int(cut[1]) for cut in cuts) == front.plans[0].cuts
    assert [cut[header.index("stage")] for cut in cuts] == ["0", "1", "1", "0", "0"]


def test_the_words_count_sheets_and_claim_only_what_is_proved(front):
    assert material_used(PROBLEM, front.plans[0]) == "3 sheets, 1640 mm left on the last"
    assert bounds(front).endswith("No plan has fewer sheets than 3")
    wasteful = make_plan(PROBLEM, parse_gene("0 1 H 2 H 3 H 4 H 00000"))
    assert "No plan" not in bounds(Front(PROBLEM, (wasteful,)))


def test_each_pattern_is_drawn_once_with_its_repeats(front, tmp_path):
    svg, pdf, dxf = (
        export_plan(PROBLEM, front.plans[0], tmp_path / f"p.{k}")[0] for k in ("svg", "pdf", "dxf")
    )
    texts = [element.text or "" for element in ElementTree.parse(svg).iter()]
    headings = [text.partition(":")[0] for text in texts if text.startswith("Pattern")]
    assert headings == ["Pattern 1 of 2 (× 2)", "Pattern 2 of 2"]
    assert texts.count("Top <i>") == 2 and "1637 × 1220" in texts
    assert len(re.findall(rb"/Type /Page\b", pdf.read_bytes())) == 2
    layers = ezdxf.readfile(dxf).modelspace().groupby("layer")
    assert [len(layers[name]) for name in ("SHEETS", "PIECES", "CUTS", "OFFCUTS")] == [2, 3, 5, 2]
    first, second = ([y for _, y in sheet.vertices()] for sheet in layers["SHEETS"])
    assert max(first) < min(second)


def test_every_piece_gets_a_label(front, tmp_path):
    page = export_plan(PROBLEM, front.plans[0], tmp_path / "labels.html")[0].read_text(encoding="utf-8")
    found = Counter(re.findall(r"<b>(.*?)</b>.*?Sheet (\d)", page))
    assert found == {("Top &lt;i&gt;", "1"): 2, ("Top &lt;i&gt;", "2"): 2, ("Shelf", "3"): 1}


@pytest.mark.parametrize("cut_mode", ["guillotine", "non-guillotine"])
def test_offcuts_lie_on_the_sheet_and_clear_of_pieces_cuts_and_each_other(cut_mode):
    seen = 0
    for seed in range(40):
        strip = random_problem(seed, cut_mode=cut_mode)
        sheet = Stock(strip.width, strip.width * Fraction(5, 2))
        problem = strip.replace(stock=[sheet], tolerance=0)
        kerf = float(problem.kerf)
        for pattern in make_plan(problem, *random_genes(problem, 1, seed)).sheets:
            kept = [(x, x + length, y, y + width) for x, y, length, width in offcuts_of(problem, pattern)]
            others = [
                (p.x, p.x + p.extent(problem)[0], p.y, p.y + p.extent(problem)[1]) for p in pattern.pieces
            ]
            for axis, at, start, stop, _ in pattern.steps:
                others.append((at, at + kerf, start, stop) if axis == "x" else (start, stop, at, at + kerf))
            for a, b in [*itertools.product(kept, others), *itertools.combinations(kept, 2)]:
                assert a[1] <= b[0] or b[1] <= a[0] or a[3] <= b[2] or b[3] <= a[2], seed
            assert all(right <= sheet.length and top <= sheet.width for _, right, _, top in kept)
            seen += len(kept)
    assert seen > 50


def test_a_result_leaves_nothing_of_an_earlier_one_and_keeps_the_users_files(front, tmp_path):
    strip = Problem([Item(1, 1)], 2)
    on_strip = Front(strip, (make_plan(strip, parse_gene("0 0")),))
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "front.json").write_text("{}")
    mine, single = names(tmp_path), {"report.html", "plan.svg", "pieces.csv", "cuts.csv", "front.json"}
    write_front(front, tmp_path)
    write_fronts({"Oak <b>": front, "../MDF": front}, tmp_path)
    summary = (tmp_path / "summary.html").read_text(encoding="utf-8")
    assert '<a href="Oak-b/report.html">Oak &lt;b&gt;</a>' in summary
    assert "6 sheets" in summary and "292.80" in summary and not single & names(tmp_path)
    assert [row[-1] for row in rows(tmp_path / "to-buy.csv")[1:]] == ["Oak <b>", "../MDF"]
    write_fronts({"Oak <b>": front}, tmp_path)
    assert not (tmp_path / "MDF").exists()
    write_front(on_strip, tmp_path)
    assert names(tmp_path) == mine | single
    (tmp_path / "offcuts.csv").write_text("mine")
    write_front(on_strip, tmp_path)
    assert (tmp_path / "offcuts.csv").read_text() == "mine"


def test_an_edited_list_of_materials_removes_nothing_outside_the_folder(front, tmp_path):
    kept = write_front(front, tmp_path)
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "materials.json").write_text(json.dumps({"format": 1, "folders": {"a": ".."}}))
    write_front(front, tmp_path / "out")
    assert all(path.exists() for path in kept)

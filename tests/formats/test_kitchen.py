"""The example kitchen, against sizes and totals that are worked by hand."""

import pytest
from support import ROOT

from deap_strip import Item, check_front, read_problems, solve, tape_totals

LIST, STOCK = ROOT / "examples" / "kitchen.csv", ROOT / "examples" / "kitchen-stock.csv"
TAPES = ["White 1mm=1@0.30", "Oak 2mm=2@1.25"]
# From finished sizes to cutting sizes. A carcass part loses 1 mm of its width to its front edge, and a wall
# unit's side also 2 mm of its length. A front loses 4 mm each way, and the plinth 2 mm of its width.
WHITE = {
    (720, 560): (720, 559),
    (764, 560): (764, 559),
    (564, 560): (564, 559),
    (2100, 560): (2100, 559),
    (764, 100): (764, 99),
    (564, 100): (564, 99),
    (505, 120): (505, 119),
    (562, 520): (562, 519),
    (720, 300): (718, 299),
    (764, 300): (764, 299),
    (564, 300): (564, 299),
    (762, 280): (762, 279),
    (562, 280): (562, 279),
    None: (505, 480),  # A drawer's bottom has no tape.
}
OAK = {
    (716, 396): (712, 392),
    (716, 596): (712, 592),
    (1376, 596): (1372, 592),
    (140, 596): (136, 592),
    (284, 596): (280, 592),
    (356, 796): (352, 792),
    (2000, 100): (2000, 98),
}


def kitchen(**options):
    return read_problems(LIST, stock=STOCK, kerf=3, trim=10, **options).values()


@pytest.mark.parametrize("tapes", [None, TAPES])
def test_the_cutting_sizes(tapes):
    for problem, sizes, parts in zip(kitchen(tapes=tapes), (WHITE, OAK), (47, 15), strict=True):
        assert {(item.finished, (item.length, item.width)) for item in problem.items} == set(sizes.items())
        assert sum(item.quantity for item in problem.items) == parts


def test_the_tape():
    # In millimetres for each cabinet: sink, drawers, hob, base, wall 800, wall 600, larder; and the plinth.
    white = 3732 + 4647 + 3732 + 3694 + 5692 + 4892 + 7576
    oak = 4448 + 4992 + 4608 + 2624 + 4448 + 2624 + 6568 + 4000
    totals = tape_totals(*kitchen(tapes=TAPES))
    assert [(each.name, each.length) for each in totals] == [
        ("White 1mm", white / 1000),
        ("Oak 2mm", oak / 1000),
    ]
    assert [each.cost for each in totals] == pytest.approx([10.1895, 42.89])


def test_the_drawer_fronts_follow_each_other():
    _, oak = kitchen()
    front = solve(oak, generations=0, workers=1)
    check_front(front)
    fronts = [index for index, item in enumerate(oak.items) if item.match == "Drawers"]
    (run,) = [
        sorted((piece.item, piece.x, piece.y) for piece in pattern.pieces if piece.item in fronts)
        for pattern in front.plans[0].patterns
        if any(piece.item in fronts for piece in pattern.pieces)
    ]
    assert [(x - run[0][1], y - run[0][2]) for _, x, y in run] == [(0, 0), (139, 0), (422, 0)]


def test_identity_and_edges_change_no_plan():
    white, _ = kitchen()
    bare = white.replace(items=[Item(item.width, item.length, item.quantity) for item in white.items])
    named, plain = (solve(problem, generations=1, workers=1).plans for problem in (white, bare))
    assert named == plain

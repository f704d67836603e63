"""A part's edges and identity in front.json."""

import json
from fractions import Fraction

import pytest

from deap_strip import InputError, Item, Problem, Stock, Tape, tape_totals
from deap_strip.formats.front_json import parse_problem, problem_data, problem_format

DOOR = {"finished": (720, "400.5"), "edges": ("oak", None, "oak", "white")}


def stored(problem):
    return json.loads(json.dumps(problem_data(problem)))


@pytest.mark.parametrize("field", [DOOR, {"assembly": "B1"}, {"number": 7}, {"note": "=1"}, {"match": "A"}])
def test_a_new_field_comes_back_and_raises_the_format(field):
    problem = Problem([Item(396, 716, rotatable=False, **field), Item(5, 5)], 1220)
    data = stored(problem)
    assert parse_problem(data) == problem
    assert problem_format(data) == 3
    assert set(data["items"][1]) == {"label", "width", "length", "quantity", "rotatable"}


def test_a_plain_order_keeps_its_format():
    assert problem_format(stored(Problem([Item(1, 2)], 5))) == 1
    assert problem_format(stored(Problem([Item(1, 2)], stock=Stock(5, 5), trim=1))) == 2


def test_tapes_come_back():
    problem = Problem([Item(396, 716, **DOOR)], 1220, tapes={"oak": Tape("0.4", 0.8)})
    data = stored(problem)
    assert data["tapes"] == {
        "oak": {"thickness": 0.4, "price": 0.8},
        "white": {"thickness": None, "price": None},
    }
    assert parse_problem(data).tapes == {"oak": Tape(Fraction(2, 5), 0.8), "white": Tape()}
    assert hash(parse_problem(data)) == hash(problem)


@pytest.mark.parametrize(
    ("field", "value"),
    [("edges", "abcd"), ("edges", [1, 2, 3, 4]), ("edges", []), ("finished", [1]), ("finished", [1, None])],
)
def test_a_bad_field_is_refused_by_its_item(field, value):
    data = stored(Problem([Item(1, 2)], 5))
    data["items"][0][field] = value
    with pytest.raises(InputError, match=f"item 0: .*{field}"):
        parse_problem(data)


def test_tape_is_totalled_in_feet_over_materials():
    tapes = {"oak": Tape("1/32", 0.25)}
    shelf = Problem([Item(12, 30, 4, edges=["oak", None, None, None])], 48, unit="in", tapes=tapes)
    side = Problem([Item(24, 36, edges=[None, None, "oak", "plain"])], 48, unit="in", tapes=tapes)
    totals = [(each.name, each.edges, each.length, each.unit, each.cost) for each in tape_totals(shelf, side)]
    assert totals == [("oak", 5, 12, "ft", 3), ("plain", 1, 2, "ft", None)]

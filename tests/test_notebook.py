"""What Jupyter shows."""

import re

import pytest
from support import HOSTILE_LABELS

from deap_strip import Item, Problem, Stock, make_plan, parse_gene, read_front, solve, write_front

TAGS = {"div", "p", "br", "table", "thead", "tbody", "tr", "th", "td", "svg", "rect", "title"}


@pytest.mark.parametrize("material", [{"width": 20}, {"stock": Stock(12, 12, label="<u>")}])
def test_a_users_text_stays_text(material, tmp_path):
    items = [Item(3, 4 + number, label=label) for number, label in enumerate(HOSTILE_LABELS)]
    problem = Problem(items, name="<img src=x>", **material)
    result = solve(problem, method="paper", generations=0, population=2)
    write_front(result, tmp_path)
    for shown in (problem, result, result.plans[0], read_front(tmp_path / "front.json").plans[0]):
        html = shown._repr_html_()
        assert set(re.findall(r"<(\w+)", html)) <= TAGS and "&lt;b&gt;&amp;" in html


def test_a_plan_is_drawn_to_scale():
    plan = make_plan(Problem([Item(4, 6), Item(3, 2)], 7), parse_gene("0 1 V 01"))
    boxes = re.findall(r'x="(.+?)" y="(.+?)" width="(.+?)" height="(.+?)"', plan._repr_html_())
    assert [[float(value) / 40 for value in box] for box in boxes] == [[0, 3, 6, 4], [0, 1, 3, 2]]


def test_a_large_order_is_shown_in_part():
    html = Problem([Item(1, 1 + number) for number in range(500)], 9)._repr_html_()
    assert html.count("<tr>") == 41 and "the first 40 of 500 items" in html

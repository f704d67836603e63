import json
import math
from dataclasses import replace

import pytest
from support import needs_shared, outside_check, random_genes, random_problem, random_stock_problem

from deap_strip import Front, Item, PlanError, Problem, Stock, check_front, check_plan, make_plan, parse_gene
from deap_strip.formats.front_json import format_front

MODES = ("guillotine", "non-guillotine")


def test_one_part_is_finished_before_the_next_and_offsets_are_from_its_edge():
    problem = Problem([Item(4, 3, 2), Item(3, 5, 3)], 12, kerf=1)
    plan = make_plan(problem, parse_gene("0 1 V 2 3 V 4 V H 00000"))
    assert [tuple(piece[1:3]) for piece in plan.pieces] == [(0, 0), (0, 5), (4, 0), (4, 4), (4, 8)]
    assert plan.steps == (
        ("x", 9, 0, 12, 9),
        ("y", 11, 0, 9, 11),
        ("x", 3, 0, 11, 3),
        ("y", 4, 0, 3, 4),
        ("y", 9, 0, 3, 4),
        ("y", 3, 4, 9, 3),
        ("y", 7, 4, 9, 3),
    )
    assert plan.cut_length == 48
    assert plan.waste(problem) == pytest.approx(1 - 69 / 108)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("seed", range(60))
def test_any_gene_gives_a_plan_that_can_be_cut(seed, mode):
    problem = random_problem(seed, cut_mode=mode)
    for gene in random_genes(problem, 8):
        plan = make_plan(problem, gene)
        check_plan(problem, plan)
        assert make_plan(problem, parse_gene(plan.gene)) == plan


@needs_shared
@pytest.mark.parametrize("mode", MODES)
def test_plans_pass_the_outside_check(mode):
    check = outside_check()
    for seed in range(120):
        problem = random_problem(seed, cut_mode=mode)
        for gene in random_genes(problem, 4):
            plan = make_plan(problem, gene)
            assert check(json.loads(format_front(Front(problem, (plan,))))) == [(plan.length, plan.cuts)]


@pytest.mark.parametrize("mode", MODES)
def test_the_check_finds_every_kind_of_damage(mode):
    problem = Problem([Item(4, 3, 2, rotatable=False), Item(3, 5, 3)], 12, kerf=1, cut_mode=mode)
    plan = make_plan(problem, parse_gene("0 1 V 2 3 V 4 V H 00000"))

    def changed(name, index, **changes):
        entries = list(getattr(plan, name))
        entries[index] = entries[index]._replace(**changes)
        return replace(plan, **{name: tuple(entries)})

    damaged = [
        replace(plan, length=8),
        replace(plan, cuts=plan.cuts + 1),
        replace(plan, pieces=plan.pieces[1:]),
    ]
    damaged += [changed("pieces", 0, rotated=True), changed("pieces", 1, y=0), changed("pieces", 4, y=10)]
    for index, step in enumerate(plan.steps):
        fewer = plan.steps[:index] + plan.steps[index + 1 :]
        damaged += [replace(plan, steps=fewer, cuts=plan.cuts - 1), changed("steps", index, at=step.at - 1)]
    damaged += [changed("pieces", index, x=piece.x + 1) for index, piece in enumerate(plan.pieces)]
    damaged += [changed("pieces", 1, y=4.75), changed("steps", 0, at=8.75)]
    for each in damaged:
        with pytest.raises(PlanError):
            check_plan(problem, each)
    with pytest.raises(PlanError, match="plan 2 must take more material"):
        check_front(Front(problem, (plan, plan)))


def test_prices_pick_the_cheapest_and_without_them_the_knee_is_picked():
    problem = Problem([Item(1, 1)], 1)
    plan = make_plan(problem, parse_gene("0 0"))
    front = Front(
        problem, tuple(replace(plan, length=x, cuts=c) for x, c in ((100, 50), (102, 40), (130, 38)))
    )
    assert front.choose(material_price=1, cut_price=0.1).length == 100
    assert front.choose(material_price=1, cut_price=20).length == 130
    assert front.choose().length == 102


def test_each_part_of_a_run_is_cut_to_its_size_and_the_waste_falls_last():
    lengths = (286, 140, 716, 716, 284)
    items = [*(Item(596, length) for length in lengths), Item(500, 2700)]
    problem = Problem(items, stock=Stock(2070, 2800), kerf=3.2, trim=10)
    (sheet,) = make_plan(problem, parse_gene("0 1 H 2 H 3 H 4 H 5 V 000000")).sheets
    squaring = [("x", 6.8), ("x", 2700), ("y", 6.8)]
    fronts = [("x", length) for length in lengths]
    assert [(step.axis, step.offset) for step in sheet.steps] == [*squaring, ("y", 596), *fronts, ("y", 500)]


@pytest.mark.parametrize(("length", "first"), [(23, ("y", 8, 0, 23)), (30, ("x", 20, 0, 10))])
def test_a_sheets_side_comes_off_first_unless_that_would_spoil_a_useful_end(length, first):
    problem = Problem([Item(8, 10, 2)], stock=Stock(10, length))
    (sheet,) = make_plan(problem, parse_gene("0 1 H 00")).sheets
    assert sheet.steps[0][:4] == first and len(sheet.steps) == 3


@pytest.mark.parametrize("seed", range(40))
def test_every_run_goes_from_near_to_far_with_offsets_from_the_last_cut(seed):
    problem = random_stock_problem(seed).replace(cut_mode="guillotine")
    kerf = float(problem.kerf)
    for gene in random_genes(problem, 4):
        for pattern in make_plan(problem, gene).patterns:
            parts = [{"x": (0, math.inf), "y": (0, math.inf), "near side of": None}]
            for step in pattern.steps:
                side, middle = "xy".replace(step.axis, ""), step.start + 1e-9
                (part,) = (
                    each
                    for each in parts
                    if each[step.axis][0] < step.at + kerf - 1e-9 < each[step.axis][1]
                    and each[side][0] <= middle < each[side][1]
                )
                near, far = part[step.axis]
                assert part["near side of"] != step.axis
                assert step.offset == pytest.approx(step.at - near)
                parts.remove(part)
                parts.append(part | {step.axis: (near, step.at + kerf), "near side of": step.axis})
                parts.append(part | {step.axis: (step.at + kerf, far), "near side of": None})

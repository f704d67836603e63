import json
from dataclasses import replace

import pytest
from support import needs_shared, outside_check, random_genes, random_problem

from deap_strip import Front, Item, PlanError, Problem, check_front, check_plan, make_plan, parse_gene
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

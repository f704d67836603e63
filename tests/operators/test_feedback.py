"""Operators that learn, and the rule for where an operator runs."""

import os
from functools import partial

import pytest
from support import STAND_IN

from deap_strip import GeneError, InputError, Search, make_toolbox, operators, read_problem, solve
from deap_strip.operators import Adaptive, Outcome

PROBLEM = read_problem(STAND_IN.with_stem("hard-25"))


class Listener:
    def __init__(self, operator):
        self.operator, self.heard = operator, []

    def __call__(self, *individuals):
        return self.operator(*individuals)

    def feedback(self, outcomes):
        self.heard.append(outcomes)


def unchanged(individual):
    return (individual,)


@pytest.mark.parametrize("slot", ["mate", "mutate", "improve"])
def test_feedback_has_an_outcome_for_each_child_and_agrees_with_the_credit(slot):
    toolbox = make_toolbox(PROBLEM)
    listener = Listener(operators.cx_pmx if slot == "mate" else operators.mut_move_subtree)
    toolbox.register(slot, listener)
    search = Search(PROBLEM, toolbox=toolbox, population=10, pc=1)
    search.step()
    for generation in range(1, 16):
        search.step()
        assert len(listener.heard) == generation and len(listener.heard[-1]) == 10
        for outcome in listener.heard[-1]:
            assert outcome.survived == any(outcome.child is each for each in search.population)
    (row,) = [row for row in search.result().survival if row["slot"] == slot]
    outcomes = [outcome for heard in listener.heard for outcome in heard]
    totals = [sum(getattr(each, name) for each in outcomes) for name in ("survived", "gain", "seconds")]
    assert totals == pytest.approx([row["survivors"], row["gain"], row["seconds"]]) and row["gain"] > 0


def test_the_chances_follow_the_gain_for_a_call():
    adaptive = Adaptive([unchanged, operators.mut_paper], explore=0.2, decay=0.5)
    adaptive.feedback(
        [
            Outcome(True, gain, 0, None, part)
            for gain, part in [(3, "unchanged"), (0, "unchanged"), (0.5, "mut_paper")]
        ]
    )
    assert adaptive.chances == pytest.approx({"unchanged": 0.1 + 0.8 * 0.75, "mut_paper": 0.1 + 0.8 * 0.25})
    adaptive.feedback([Outcome(True, 2, 0, None, "mut_paper")])
    assert adaptive.chances == pytest.approx({"unchanged": 0.5, "mut_paper": 0.5})


def test_each_mutation_has_its_own_row_and_the_useless_one_is_drawn_least():
    toolbox = make_toolbox(PROBLEM)
    toolbox.register("mutate", Adaptive([unchanged, operators.mut_ruin_recreate]), problem=PROBLEM)
    result, again = (solve(PROBLEM, toolbox=toolbox, generations=20, population=10, pc=0) for _ in range(2))
    rows = {row["operator"]: row for row in result.survival if row["slot"] == "mutate"}
    idle, strong = rows.pop("unchanged"), rows.pop("mut_ruin_recreate")
    assert not rows and idle["gain"] == 0 < strong["gain"]
    assert idle["offspring"] + strong["offspring"] == 200 and idle["offspring"] < 50
    assert result.plans == again.plans


def test_a_choice_among_bursts_runs_alike_on_any_workers():
    bursts = [partial(burst, work=50_000) for burst in (operators.mut_anneal, operators.mut_fuse)]
    toolbox = make_toolbox(PROBLEM)
    toolbox.register("mutate", Adaptive(bursts), problem=PROBLEM)
    one, two = (solve(PROBLEM, toolbox=toolbox, generations=3, population=4, workers=n) for n in (1, 2))
    assert one.plans == two.plans
    assert {row["operator"] for row in two.survival} == {"cx_pmx", "mut_anneal", "mut_fuse"}


def note_process(individual):
    individual.notes = os.getpid()
    return (individual,)


@operators.traits(on_workers=True)
def note_worker(individual):
    return note_process(individual)


@pytest.mark.parametrize(("mutate", "is_here"), [(note_process, True), (note_worker, False)])
def test_a_mutation_runs_on_the_workers_only_if_it_says_so(mutate, is_here):
    toolbox = make_toolbox(PROBLEM)
    toolbox.register("mutate", mutate)
    toolbox.register("select", lambda pool, k: pool[:k])
    with Search(PROBLEM, toolbox=toolbox, population=4, workers=2) as search:
        search.step(), search.step()
    assert {each.notes == os.getpid() for each in search.population} == {is_here}


def test_what_adaptive_cannot_use_is_refused():
    toolbox = make_toolbox(PROBLEM)
    toolbox.register("mutate", Adaptive([operators.mut_paper]), rate=1)
    with pytest.raises(InputError, match="none of Adaptive's mutations takes rate"):
        solve(PROBLEM, toolbox=toolbox, generations=1)
    toolbox.register("mutate", Adaptive([lambda gene: (gene.reverse() or gene,)]))
    with pytest.raises(GeneError, match="the mutate operator Adaptive"):
        solve(PROBLEM, toolbox=toolbox, generations=1)
    with pytest.raises(InputError, match="at least one"):
        Adaptive([])

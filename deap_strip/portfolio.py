"""The loop for non-guillotine cuts: several searches share the budget by what each gains, and their plans."""

import random
from dataclasses import dataclass, field
from typing import Any

from deap_strip.evolution.slots import Toolbox
from deap_strip.free.decoder import refusal
from deap_strip.measures.indicators import Point, hypervolume
from deap_strip.operators.memetic.lanes import has_lanes, mut_lanes
from deap_strip.operators.protocol import traits
from deap_strip.search import Search
from deap_strip.search_run import SearchRun
from deap_strip.toolbox import make_toolbox

# Each search has its start and one generation before its gains decide.
_TRIAL_STEPS = 2
# A search that has stopped gaining may start again, so none is left out.
_LEAST_SHARE = 0.1
# What a generation's gain and cost still count after the next.
_FADING = 0.75
# Gains count on plans with up to this many times the least material.
_NEAR = 1.1
# Of the others' new plans, a search takes in this many at a time, or fewer if they have many pieces.
_MOST_GUESTS, _MOST_GUEST_PIECES = 4, 10_000
_MOST_LANE_RESULTS = 8


@dataclass
class _Member:
    """One search, and its account. A generation costs its seconds on the clock, and else 1."""

    search: Search
    steps: int = 0
    gain: float = 0.0
    cost: float = 0.0
    credit: float = 0.0  # Its share of all costs so far, less its own.
    known: set[Any] = field(default_factory=set)  # The points of the front when it last ran.

    @property
    def rate(self) -> float:
        return self.gain / self.cost if self.cost else 0.0


def portfolio(run: SearchRun) -> None:
    """Let the memetic search, the free gene and the lanes take turns, as far as each suits the order."""
    members = [_Member(run.search())]
    if has_lanes(run.problem):
        members.append(_Member(run.search(toolbox=_lanes_toolbox(run), pc=0)))
    if not refusal(run.problem):
        members.append(_Member(run.search(toolbox=_toolbox(run, "free"))))
    before = None
    while run.budget_left:
        untried = (member for member in members if member.steps < _TRIAL_STEPS)
        member = next(untried, None) or max(members, key=lambda member: member.credit)
        member.search.inject(_news(member, run))
        row = member.search.step()
        member.known = set(row.points)
        if member.steps and before:
            cost = row["seconds"] - before["seconds"] if run.budget.time else 1.0
            _book(members, member, _gain(before.points, row.points, run), cost)
        member.steps, before = member.steps + 1, row


def _toolbox(run: SearchRun, method: str) -> Toolbox:
    usual = run.toolbox
    return make_toolbox(
        run.problem,
        method=method,
        algorithm=usual.options.algorithm,
        objectives=usual.objectives,
        parameters=usual.parameters,
    )


def _lanes_toolbox(run: SearchRun) -> Toolbox:
    """The other operators of the postfix gene count guillotine cuts, and would only break lanes up."""
    toolbox = _toolbox(run, "memetic")
    toolbox.register("mutate", _unchanged)
    toolbox.register("improve", mut_lanes, problem=run.problem, keep=_MOST_LANE_RESULTS)
    return toolbox


@traits(valid=True)
def _unchanged(individual: Any) -> tuple[Any]:
    return (individual,)


def _news(member: _Member, run: SearchRun) -> list[Any]:
    """Return some plans that the others have added to the front, with the first of the front if it is one."""
    archive = run.record.archive
    entries = [
        entry
        for point, entry in zip(archive.points, archive.entries, strict=True)
        if point not in member.known
    ]
    most = min(_MOST_GUESTS, _MOST_GUEST_PIECES // run.problem.piece_count + 1)
    chosen = entries[:1] + random.sample(entries[1:], max(0, min(most, len(entries)) - 1))
    return [entry.plan() for entry in chosen]


def _gain(before: list[Point], after: list[Point], run: SearchRun) -> float:
    """Return the gain in hypervolume. The run's own box is so long that material would hardly count in it."""
    (lows, highs), roles = run.record.box, run.record.scale.roles
    near = list(highs)
    if "material" in roles:
        column = roles.index("material")
        near[column] = _NEAR * min(point[column] for point in before) or highs[column]
    box = lows, tuple(near)
    return hypervolume(after, box) - hypervolume(before, box)


def _book(members: list[_Member], member: _Member, gain: float, cost: float) -> None:
    # The first gains are far the largest. Their root leaves the later ones a say.
    member.gain = _FADING * member.gain + max(gain, 0) ** 0.5
    member.cost = _FADING * member.cost + cost
    member.credit -= cost
    total = sum(each.rate for each in members)
    for each in members:
        earned = each.rate / total if total else 1 / len(members)
        each.credit += cost * (_LEAST_SHARE + (1 - _LEAST_SHARE * len(members)) * earned)

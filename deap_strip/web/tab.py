"""One material of a search: its plans so far, how it is steered, and the plan that is picked."""

from dataclasses import dataclass, field, replace
from typing import Any

from deap_strip.errors import InputError
from deap_strip.exports import wording
from deap_strip.exports.picks import Pick
from deap_strip.exports.views import focus_view, plan_key
from deap_strip.model.focus import Focus
from deap_strip.model.front import Front
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Problem

_MOST_PLANS_HELD = 8

# Plans by their keys, each with the last front that had it.
_Plans = dict[str, tuple[Front, Plan]]


class GoneError(InputError):
    """A request names something that the page no longer has."""


@dataclass
class Tab:
    id: int
    material: str
    problem: Problem
    focus: Focus
    front: Front | None = None
    version: int = 0  # Grows whenever the front would look different.
    fault: str = ""
    note: str = ""  # On a file that was downloaded.
    _plans: _Plans = field(default_factory=dict)
    _earlier: _Plans = field(default_factory=dict)
    _held: _Plans = field(default_factory=dict)
    _picked: _Plans = field(default_factory=dict)  # One, or none.

    def update(self, front: Front) -> None:
        self.front = front = replace(front, problem=self.problem)
        # The browser is a moment behind, so it may still ask for a plan of the front before.
        self._earlier, self._plans = self._plans, {plan_key(plan): (front, plan) for plan in front.plans}
        self.version += 1

    def steer(self, focus: Focus) -> None:
        self.focus = focus
        self.version += 1

    def choose(self, key: str) -> None:
        """Make a plan the picked one, for as long as the tab lasts. No key lets go of it."""
        self._picked = {key: self._find(key)} if key else {}

    def found(self) -> Front:
        if not self.front:
            raise GoneError("there are no plans yet")
        return self.front

    def pick(self, key: str = "") -> Pick:
        """Return the plan of a key, or else the picked plan, or else the marked one."""
        key = key or next(iter(self._picked), "")
        return Pick(*self._find(key), self.focus) if key else Pick.marked(self.found(), self.focus)

    def hold(self, key: str) -> Plan:
        """Return a plan, and hold on to it: the one on the screen must download after it was bettered."""
        entry = self._find(key)
        others = [other for other in self._held.items() if other[0] != key]
        self._held = dict([*others, (key, entry)][-_MOST_PLANS_HELD:])
        return entry[1]

    def state(self) -> dict[str, Any]:
        picked = [
            {"key": key, "caption": wording.caption(self.problem, plan)}
            for key, (_, plan) in self._picked.items()
        ]
        kept = " These are the plans up to then." if self.front else ""
        return {
            "id": self.id,
            "material": wording.printable(self.material),
            "title": wording.printable(self.problem.name),
            "version": self.version if self.front else 0,
            "summary": self._summary(),
            "picked": picked[0] if picked else None,
            "note": self.note,
            "error": self.fault and f"{self.fault}.{kept}",
            **focus_view(self.focus),
        }

    def _summary(self) -> str:
        if not self.front:
            return "no plan" if self.fault else "waiting"
        plan = self.pick().plan
        sheets = wording.counted(plan.sheet_count, "sheet")
        used = sheets if plan.sheets else wording.material_used(self.problem, plan)
        return f"{used}, {wording.counted(plan.cuts, 'cut')}"

    def _find(self, key: str) -> tuple[Front, Plan]:
        for plans in (self._plans, self._earlier, self._picked, self._held):
            if key in plans:
                return plans[key]
        raise GoneError("that plan has been bettered: pick another")

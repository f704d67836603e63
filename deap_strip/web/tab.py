"""One material of a search: its plans so far, and how it is steered."""

from dataclasses import asdict, dataclass, field
from typing import Any

from deap_strip.errors import InputError
from deap_strip.exports import wording
from deap_strip.exports.views import focus_view, plan_key
from deap_strip.model.focus import Focus
from deap_strip.model.front import Front
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Problem

_MOST_PLANS_HELD = 8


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
    _plans: dict[str, Plan] = field(default_factory=dict)
    _earlier: dict[str, Plan] = field(default_factory=dict)
    _held: dict[str, Plan] = field(default_factory=dict)

    def update(self, front: Front) -> None:
        # The browser is a moment behind, so it may still ask for a plan of the front before.
        self._earlier, self._plans = self._plans, {plan_key(plan): plan for plan in front.plans}
        self.front = Front(self.problem, front.plans, front.run)
        self.version += 1

    def steer(self, focus: Focus) -> None:
        self.focus = focus
        self.version += 1

    def found(self) -> Front:
        if not self.front:
            raise GoneError("there are no plans yet")
        return self.front

    def plan(self, key: str) -> Plan:
        """Return a plan, and hold on to it: the one on the screen must download after it was bettered."""
        plan = self._held.get(key) or self._plans.get(key) or self._earlier.get(key)
        if not plan:
            raise GoneError("that plan has been bettered: pick another")
        others = [entry for entry in self._held.items() if entry[0] != key]
        self._held = dict([*others, (key, plan)][-_MOST_PLANS_HELD:])
        return plan

    def state(self) -> dict[str, Any]:
        summary = "no plan" if self.fault else "waiting"
        if self.front:
            plan = self.front.choose(**asdict(self.focus))
            used = (
                wording.counted(plan.sheet_count, "sheet")
                if plan.sheets
                else wording.material_used(self.problem, plan)
            )
            summary = f"{used}, {wording.counted(plan.cuts, 'cut')}"
        return {
            "id": self.id,
            "material": wording.printable(self.material),
            "title": wording.printable(self.problem.name),
            "version": self.version if self.front else 0,
            "summary": summary,
            "note": self.note,
            "error": self.fault and f"{self.fault}." + " These are the plans up to then." * bool(self.front),
            **focus_view(self.focus),
        }

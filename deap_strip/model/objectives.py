"""What is minimised: the shipped objectives, and a user's own."""

import math
import numbers
import sys
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

from deap_strip.errors import InputError, shorten
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Problem

Point = tuple[float, ...]

DEFAULT_NAMES = ("material", "cuts")
MOST_OBJECTIVES = 5
# Worse than any plan on any objective.
BEYOND_STOCK = 1e30


@dataclass(frozen=True)
class Objective:
    """A name, and a function of the problem and a plan that is to be minimised.

    `bounds` is its side of the hypervolume's box, from the best value to the worst.
    Without it the side is fixed once from the problem.

    >>> turned = Objective("turned", lambda problem, plan: sum(piece.rotated for piece in plan.pieces))
    """

    name: str
    function: Callable[[Problem, Plan], float]
    _: KW_ONLY
    bounds: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"an objective's name must be text, not {shorten(self.name)}")
        if not callable(self.function):
            raise InputError(
                f"the objective {shorten(self.name)} needs a function of the problem and the plan"
            )
        if self.bounds is None:
            return
        ends = tuple(self.bounds) if isinstance(self.bounds, Iterable) else ()
        if len(ends) != 2 or not all(map(is_finite, ends)) or ends[0] >= ends[1]:
            raise InputError(
                f"the bounds of {shorten(self.name)} must be (low, high), not {shorten(self.bounds)}"
            )
        object.__setattr__(self, "bounds", (float(ends[0]), float(ends[1])))

    def value(self, problem: Problem, plan: Plan) -> float:
        value = self.function(problem, plan)
        if not is_finite(value):
            raise InputError(
                f"the objective {shorten(self.name)} gave {shorten(value)}, which is not a finite number"
            )
        return float(value)


def is_finite(value: Any) -> bool:
    number: Any = value
    return isinstance(value, numbers.Real) and abs(number) <= sys.float_info.max


def _material(problem: Problem, plan: Plan) -> float:
    return plan.material


def _cuts(problem: Problem, plan: Plan) -> float:
    return plan.cuts


def _cut_length(problem: Problem, plan: Plan) -> float:
    # Summed in whole steps, as compiled code does, so that equal lengths are equal floats.
    scale = problem.grid.scale
    steps = sum(
        pattern.count * sum(round((step.stop - step.start) * scale) for step in pattern.steps)
        for pattern in plan.patterns
    )
    return steps / scale


def _patterns(problem: Problem, plan: Plan) -> float:
    return len(plan.patterns)


def _cycles(problem: Problem, plan: Plan) -> float:
    return sum(math.ceil(pattern.count / problem.stack) * len(pattern.steps) for pattern in plan.patterns)


SHIPPED = {
    "material": Objective("material", _material),
    "cuts": Objective("cuts", _cuts),
    "cut_length": Objective("cut_length", _cut_length),
    "patterns": Objective("patterns", _patterns),
    "cycles": Objective("cycles", _cycles),
}

Wanted = Iterable[str | Objective]


class Objectives(tuple[Objective, ...]):
    """The objectives of one search, in order."""

    @classmethod
    def of(cls, wanted: Wanted) -> "Objectives":
        """Check names and objectives. Text may hold several names, parted by commas."""
        if isinstance(wanted, str):
            wanted = [name.strip() for name in wanted.split(",")]
        elif not isinstance(wanted, Iterable):
            wanted = [wanted]
        objectives = cls(map(_looked_up, wanted))
        if not 1 <= len(objectives) <= MOST_OBJECTIVES:
            raise _fault(f"there must be 1 to {MOST_OBJECTIVES} objectives, not {len(objectives)}")
        for name in objectives.names:
            if objectives.names.count(name) > 1:
                raise _fault(f"the objective {shorten(name)} is given twice")
        return objectives

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(objective.name for objective in self)

    def values(self, problem: Problem, plan: Plan) -> Point:
        return tuple(objective.value(problem, plan) for objective in self)


def usual_names(problem: Problem) -> tuple[str, ...]:
    """Where sheets are cut in stacks, the saw's cycles take the place of cuts."""
    return ("material", "cycles") if problem.stack > 1 else DEFAULT_NAMES


def cuts_column(names: tuple[str, ...]) -> int | None:
    """Return the place of the objective that a limit or a price on cuts is about: cuts, or else cycles."""
    return next((names.index(name) for name in ("cuts", "cycles") if name in names), None)


def beyond_stock(problem: Problem, material: float, names: tuple[str, ...]) -> Point:
    """Return the objectives of a gene that takes more sheets than there are. Every plan dominates them.

    Its `material` lies above the problem's ceiling, by more the more is missing.
    """
    known = {"material": material, "cuts": problem.grid.most_cuts() + 1}
    return tuple(known.get(name, BEYOND_STOCK * material / problem.material_ceiling) for name in names)


def _looked_up(entry: object) -> Objective:
    if isinstance(entry, Objective):
        # Stored files know an objective by its name alone.
        if entry.name in SHIPPED and entry.function is not SHIPPED[entry.name].function:
            raise _fault(f"{shorten(entry.name)} is the name of a shipped objective: give yours another")
        return entry
    if not isinstance(entry, str) or entry not in SHIPPED:
        raise _fault(
            f"there is no objective {shorten(entry)}. Give one of {', '.join(SHIPPED)}, "
            "or in Python an Objective(name, function)"
        )
    return SHIPPED[entry]


def _fault(message: str) -> InputError:
    return InputError(message, option="objectives")

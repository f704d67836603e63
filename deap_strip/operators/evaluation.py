"""The `evaluate` slot, which follows the `decode` slot and the objectives."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from deap_strip.errors import InputError, StockError, shorten
from deap_strip.model.objectives import SHIPPED, Objectives, Point, beyond_stock
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Problem
from deap_strip.operators.contexts import CURRENT, context
from deap_strip.operators.protocol import Operator, declared, operator_name


class Evaluator:
    """Gives an individual's objectives. A decoder with a `measure` method gives the shipped ones itself."""

    __name__ = "evaluate"

    def __init__(self, problem: Problem, objectives: Objectives) -> None:
        self.problem, self.objectives = problem, objectives
        self._decode: Operator | None = None

    def __call__(self, individual: Any, slots: Mapping[str, Operator]) -> Point:
        if search := CURRENT.get():
            search.evaluations += 1
        if slots["decode"] is not self._decode:
            self._decode = slots["decode"]
            self._values = values_by(self._decode, self.problem, self.objectives)
        return self._values(individual)

    def __reduce__(self) -> tuple[Any, ...]:
        return Evaluator, (self.problem, self.objectives)


def values_by(decode: Operator, problem: Problem, objectives: Objectives) -> Callable[[Any], Point]:
    """Return the quickest function from an individual to its objectives."""
    measure = declared(decode, "measure")
    if measure and all(name in SHIPPED for name in objectives.names):
        return partial(measure, names=objectives.names)
    return partial(_values_of_plan, decode, problem, objectives)


class Counted:
    """A user's own `evaluate`. Each call counts as one evaluation, whatever it calls in turn."""

    def __init__(self, evaluate: Operator) -> None:
        self._evaluate, self.__name__ = evaluate, operator_name(evaluate)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        search = context()
        before = search.evaluations
        values = self._evaluate(*arguments, **keywords)
        search.evaluations = before + 1
        return values


def decoded(decode: Operator, individual: Any) -> Plan:
    plan = decode(individual)
    if not isinstance(plan, Plan):
        raise InputError(
            f"the decode operator {operator_name(decode)} must return a Plan, "
            f"as plan_from_pieces does, not {shorten(plan)}"
        )
    return plan


def _values_of_plan(decode: Operator, problem: Problem, objectives: Objectives, individual: Any) -> Point:
    try:
        plan = decoded(decode, individual)
    except StockError:
        # Where the decoder can tell how much is missing, the search can work its way back into the stock.
        measure = declared(decode, "measure")
        material = measure(individual, ("material",))[0] if measure else 2 * problem.material_ceiling
        return beyond_stock(problem, material, objectives.names)
    return objectives.values(problem, plan)

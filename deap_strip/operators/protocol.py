"""What an operator may declare about itself, and how the loop looks through the wrappers around it."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar

Operator = Callable[..., Any]
Marked = TypeVar("Marked", bound=Operator)


class Outcome(NamedTuple):
    """How one child fared, for the `feedback` method of the operator that made it."""

    survived: bool  # Whether the next selection kept it.
    gain: float  # The hypervolume that the operator added by it.
    seconds: float  # That the operator spent on it.
    child: Any
    part: str  # The `context().part` that the operator named for it.


def traits(*, valid: bool = False, on_workers: bool = False) -> Callable[[Marked], Marked]:
    """Mark an operator as one whose genes are always `valid`, or as a mutation that runs `on_workers`.

    The genes of any other are checked. A mutation on the workers must be importable, and keep no state
    but what its `feedback` sets.
    """

    def mark(operator: Marked) -> Marked:
        vars(operator).update(valid=valid, on_workers=on_workers)
        return operator

    return mark


def declared(operator: Operator, name: str) -> Any:
    """Return a trait or a method of what was registered, or None."""
    while isinstance(operator, partial):
        operator = operator.func
    return getattr(operator, name, None)


def innermost(operator: Operator) -> Operator:
    """Return the operator behind any partials and adapters."""
    while isinstance(operator, partial):
        first = operator.args[0] if operator.args else None
        is_adapter = callable(first) and not isinstance(first, type)
        operator = operator.args[0] if is_adapter else operator.func
    return operator


def operator_name(operator: Operator) -> str:
    function = innermost(operator)
    return getattr(function, "__name__", type(function).__name__)


def fresh(operator: Operator) -> Operator:
    """Return the operator for a new search: itself, or what its `fresh` method gives."""
    if not callable(declared(operator, "fresh")):
        return operator
    if isinstance(operator, partial):
        return partial(fresh(operator.func), *operator.args, **operator.keywords)
    return declared(operator, "fresh")()

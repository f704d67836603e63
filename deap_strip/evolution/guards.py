"""Checks around a user's own operators, so that a bad result is blamed on its maker."""

import random
from collections.abc import Callable
from functools import partial
from typing import Any

from deap import base, tools

from deap_strip.errors import GeneError
from deap_strip.operators.memetic.improving import STEP_SLOTS, StepSlots
from deap_strip.slicing.gene import Individual, check_gene

# The slots that return genes, and how many: None is any number.
_GENES_RETURNED = {"individual": 1, "mate": 2, "mutate": 1, "improve": None, **dict.fromkeys(STEP_SLOTS)}


def guarded(toolbox: base.Toolbox, piece_count: int) -> base.Toolbox:
    """Return a copy of the toolbox in which the results of foreign operators are checked."""
    copy = base.Toolbox()
    vars(copy).update(vars(toolbox))
    for slot in _GENES_RETURNED:
        operator = getattr(toolbox, slot, None)
        if operator and not is_ours(operator):
            setattr(copy, slot, partial(_call_checked, operator, slot, piece_count))
    if isinstance(getattr(getattr(copy, "improve", None), "keywords", {}).get("slots"), StepSlots):
        copy.improve = partial(copy.improve, slots=StepSlots(copy))
    if _function_behind(toolbox.select_parents) is tools.selTournamentDCD:
        copy.select_parents = partial(_in_fours, toolbox.select_parents)
    return copy


def operator_name(operator: Callable[..., Any]) -> str:
    """Return the name of the function behind any partials and adapters."""
    function = _function_behind(operator)
    return getattr(function, "__name__", type(function).__name__)


def _function_behind(operator: Callable[..., Any]) -> Callable[..., Any]:
    while isinstance(operator, partial):
        wraps_another = (
            operator.args and callable(operator.args[0]) and not isinstance(operator.args[0], type)
        )
        operator = operator.args[0] if wraps_another else operator.func
    return operator


def is_ours(operator: Callable[..., Any]) -> bool:
    module = getattr(_function_behind(operator), "__module__", None) or ""
    return module.startswith(("deap_strip.operators.", "deap_strip.local_search."))


def _in_fours(select: Callable[..., Any], population: list[Individual], k: int) -> list[Individual]:
    """Let `selTournamentDCD`, which works in fours and only after `selNSGA2`, choose any number."""
    if not all(hasattr(individual.fitness, "crowding_dist") for individual in population):
        tools.selNSGA2(population, len(population), nd="log")
    wanted = k + -k % 4
    return select(population + random.choices(population, k=max(0, wanted - len(population))), wanted)[:k]


def _call_checked(operator: Callable[..., Any], slot: str, piece_count: int, *parents: Any) -> Any:
    try:
        result = operator(*parents)
        genes, expected = (result,) if slot == "individual" else result, _GENES_RETURNED[slot]
        if not isinstance(genes, tuple | list) or len(genes) != (expected or len(genes)) or not genes:
            raise GeneError(
                f"it must return a tuple of {expected or 'one or more'}, as in `return (individual,)`"
            )
        for gene in genes:
            check_gene(gene, piece_count)
            if not hasattr(gene, "fitness"):
                raise GeneError("an individual needs a `fitness`")
    except GeneError as error:
        raise GeneError(
            f"the {slot} operator {operator_name(operator)} gave an invalid gene: {error}"
        ) from None
    return result

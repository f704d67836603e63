"""A study's `objectives`: shipped names, and a user's functions."""

import inspect
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from deap_strip.errors import InputError, shorten
from deap_strip.measures.runs import least_measure
from deap_strip.model.objectives import SHIPPED, Objective, Objectives
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Problem
from deap_strip.study.fresh_code import importing_afresh
from deap_strip.study.references import Reference, ReferenceReader


def read_objectives(entries: object, reader: ReferenceReader) -> dict[str, Reference | None]:
    """Return the objectives by name, in order. A shipped one needs no reference."""
    if not isinstance(entries, list | tuple):
        raise InputError('expected a list such as ["material", "cuts", "mine.py:turned"]')
    references, wanted = [], []
    for entry in entries:
        table = entry if isinstance(entry, dict) else {"use": entry}
        use = table.get("use")
        if isinstance(use, str) and ":" not in use:
            table = table | {"use": Objectives.of([use])[0]}
        reference, target = reader.read(table)
        wanted.append(_objective(reference, target))
        references.append(None if wanted[-1] == SHIPPED.get(wanted[-1].name) else reference)
    names = Objectives.of(wanted).names
    if len(set(map(least_measure, names))) < len(names):
        raise InputError("`best_length` is the least material, so give the objective 'length' another name")
    return dict(zip(names, references, strict=True))


def objectives_in(text: str) -> Objectives:
    """Read names and `file.py:function`, parted by commas, for one search on any workers."""
    references = read_objectives([entry.strip() for entry in text.split(",")], ReferenceReader(Path()))
    objectives: list[str | Objective] = []
    for name, reference in references.items():
        if reference:
            function = _TravellingFunction(uuid.uuid4(), reference)
            objectives.append(replace(function.objective(), function=function))
        else:
            objectives.append(name)
    return Objectives.of(objectives)


@dataclass(frozen=True, eq=False)
class _TravellingFunction:
    """An objective's function that pickles as its files' text. Each process imports those once."""

    key: uuid.UUID
    reference: Reference

    def __call__(self, problem: Problem, plan: Plan) -> float:
        with importing_afresh(self.reference.sources, self.key):
            target = self.reference.target()
            return getattr(target, "function", target)(problem, plan)

    def objective(self) -> Objective:
        with importing_afresh(self.reference.sources, self.key):
            return _objective(self.reference, self.reference.target())


def loaded_objectives(references: Iterable[tuple[str, Reference | None]]) -> Objectives:
    """Call this within `Code.loaded`."""
    return Objectives.of([_objective(each, each.target()) if each else name for name, each in references])


def _objective(reference: Reference, target: Any) -> Objective:
    """The keys `name` and `bounds` are the objective's, and any others are arguments of its function."""
    arguments = dict(reference.arguments)
    changes: dict[str, Any] = {key: arguments.pop(key) for key in ("name", "bounds") if key in arguments}
    if not isinstance(target, Objective):
        if not callable(target):
            raise InputError(f"{shorten(reference.use)} is neither a function nor an Objective")
        target = Objective(reference.use.rpartition(":")[2], target)
    if arguments:
        changes["function"] = partial(target.function, **arguments)
    objective = replace(target, **changes)
    try:
        inspect.signature(objective.function).bind("problem", "plan")
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{shorten(reference.use)} cannot be called with a problem and a plan: {error}"
        ) from None
    return objective

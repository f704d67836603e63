"""A variant's replacement for one toolbox slot, as data that can travel to any worker."""

import hashlib
import inspect
import linecache
import re
import sys
import traceback
import types
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from deap import base, tools

from deap_strip import operators
from deap_strip.errors import InputError, place, require_choice, shorten
from deap_strip.formats.files import decode, read_bytes
from deap_strip.model.problem import Problem
from deap_strip.operators.memetic.aims import aim_bursts
from deap_strip.operators.memetic.improving import STEP_SLOTS, default_steps, improve
from deap_strip.slicing.gene import Individual
from deap_strip.slicing.layout import evaluate
from deap_strip.support.limits import MAX_STUDY_BYTES

# Each slot, with the number of arguments that the loop passes to it.
SLOTS = {
    "individual": 0, "mate": 2, "mutate": 1, "aim": 3, "improve": 1, **dict.fromkeys(STEP_SLOTS, 1),
    "evaluate": 1, "select": 2, "select_parents": 2, "clone": 1,
}  # fmt: skip
_VARIATION = ("mate", "mutate")
_OPTIONAL = (*_VARIATION, "aim", "improve", *STEP_SLOTS)

_LIST_TYPE = re.compile(r"\b(list|tuple|sequence|iterable|collection|ndarray)\b", re.IGNORECASE)
_ADAPTERS = {"pieces": operators.on_pieces, "rotations": operators.on_rotations}
_KINDS_OF_OPERATOR = ("init_", "cx_", "mut_", "sel_", "tournament_")
_BY_NAME = {function.__name__: function for function in (aim_bursts, improve, evaluate)} | {
    name: getattr(operators, name)
    for name in vars(operators)["__all__"]
    if name.startswith(_KINDS_OF_OPERATOR)
}


@dataclass(frozen=True)
class Replacement:
    """`use` is a name, `file.py:function` or `module:function`. A file's text travels in `source`."""

    use: str
    on: str | None = None
    arguments: dict[str, Any] = field(default_factory=dict)
    source: str = field(default="", repr=False)

    def bind(self, problem: Problem, pm: float) -> Callable[..., Any]:
        """Return the operator, ready to register."""
        bound = partial(_Shipped(self) if self.source else self.function(), **self.keywords(problem, pm))
        return _ADAPTERS[self.on](bound) if self.on else bound

    def keywords(self, problem: Problem, pm: float) -> dict[str, Any]:
        """Return the study's arguments, and whichever of ours the function asks for by name."""
        offered = {"problem": problem, "pm": pm, "grid": problem.grid, "piece_count": problem.piece_count}
        return {
            name: offered[name] for name in _parameters(self.function()) if name in offered
        } | self.arguments

    def description(self) -> dict[str, Any]:
        """Return what decides the operator's behaviour, as plain data."""
        source, module = self.source, self.use.rpartition(":")[0]
        if module and not source:
            source = "".join(linecache.getlines(getattr(sys.modules[module], "__file__", None) or ""))
        digest = hashlib.sha256(source.encode()).hexdigest() if source else None
        return {"use": self.use, "on": self.on, "arguments": self.arguments, "source_sha256": digest}

    def function(self) -> Callable[..., Any]:
        home, _, name = self.use.rpartition(":")
        if not home:
            function = _BY_NAME.get(name) or getattr(tools, name, None)
            if not callable(function):
                raise InputError(
                    f"there is no operator {shorten(name)}. Give file.py:function, a name from deap.tools, "
                    f"or one of {', '.join(sorted(_BY_NAME))}"
                )
            return function
        try:
            module = _module_from(home, self.source) if home.endswith(".py") else import_module(home)
        except (Exception, SystemExit) as error:
            lines = [
                frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == home
            ]
            where = f" at line {lines[-1]}" if lines else ""
            raise InputError(
                f"cannot import {shorten(home)}{where}: {type(error).__name__}: {error}"
            ) from None
        if not callable(getattr(module, name, None)):
            raise InputError(f"{shorten(home)} has no function {shorten(name)}")
        return getattr(module, name)


def fill_slots(
    toolbox: base.Toolbox, slots: dict[str, Replacement | None], problem: Problem, pm: float
) -> None:
    """Register a variant's operators, and drop the slots for which it has None."""
    for slot, replacement in slots.items():
        if replacement and replacement.function() is improve:
            # Its steps come later in SLOTS, so the variant can still replace or drop them.
            vars(toolbox).update(default_steps(problem))
            toolbox.register(slot, replacement.bind(problem, pm), slots=toolbox.live(*STEP_SLOTS))
        elif replacement:
            toolbox.register(slot, replacement.bind(problem, pm))
        elif slot in _VARIATION:
            toolbox.register(slot, nothing)
        elif hasattr(toolbox, slot):
            toolbox.unregister(slot)


def check_steps(slots: dict[str, Replacement | None], method: str) -> None:
    """Refuse a step that nothing would call, since its variant would silently equal another."""
    own = slots.get("improve")
    calls_steps = (own and own.function() is improve) if "improve" in slots else method == "memetic"
    for step in STEP_SLOTS:
        if slots.get(step) and not calls_steps:
            raise InputError(f'{step}: only the shipped `improve` calls this slot. Write method = "memetic"')


def nothing(*individuals: Individual) -> tuple[Individual, ...]:
    """Stand in for a `mate` or a `mutate` that was dropped."""
    return individuals


def read_replacement(slot: str, value: object, folder: Path, problem: Problem) -> Replacement | None:
    """Read a slot's entry in a study file, and prove that the loop can call it. `false` gives None."""
    if value is False:
        if slot not in _OPTIONAL:
            raise InputError(f"the loop needs this slot. Only {', '.join(_OPTIONAL)} can be false")
        return None
    replacement = _parse(value, folder)
    if replacement.on is not None:
        require_choice("`on`", replacement.on, tuple(_ADAPTERS))
        require_choice("a slot with `on`", slot, _VARIATION)
    function = replacement.function()
    try:
        inspect.signature(function).bind(*[None] * SLOTS[slot], **replacement.keywords(problem, 0))
    except (TypeError, ValueError) as error:
        call = f"{SLOTS[slot]} arguments and its options"
        raise InputError(f"{shorten(replacement.use)} cannot be called with {call}: {error}") from None
    return replacement


def wants_list(entry: dict[str, Any], keyword: str, folder: Path) -> bool:
    """Tell whether the operator of a slot's entry shows by a default or a type that a keyword is a list."""
    parameter = _parameters(_parse(entry, folder).function()).get(keyword)
    return parameter is not None and (
        isinstance(parameter.default, list | tuple) or bool(_LIST_TYPE.search(str(parameter.annotation)))
    )


def _parse(value: object, folder: Path) -> Replacement:
    arguments: dict[str, Any] = dict(value) if isinstance(value, dict) else {"use": value}
    use, on = arguments.pop("use", None), arguments.pop("on", None)
    if not isinstance(use, str):
        raise InputError(
            'expected "name", "file.py:function", false, or a table such as { use = "name", indpb = 0.1 }'
        )
    home, source = use.rpartition(":")[0], ""
    if home.endswith(".py"):
        with place(folder / home):
            source, _ = decode(read_bytes(folder / home, MAX_STUDY_BYTES), "utf-8-sig")
    return Replacement(use, on, arguments, source)


class _Shipped:
    """A function of a user's file. It pickles as the file's text, so a worker needs no copy of the file."""

    def __init__(self, replacement: Replacement) -> None:
        self._replacement, self._function = replacement, replacement.function()
        self.__name__ = replacement.use

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self._function(*arguments, **options)

    def __reduce__(self) -> tuple[type, tuple[Replacement]]:
        return _Shipped, (self._replacement,)


def _parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    try:
        return dict(inspect.signature(function).parameters)
    except ValueError:  # Some built-in functions have no signature.
        return {}


def _module_from(filename: str, source: str) -> types.ModuleType:
    name = f"_study_{hashlib.sha256((filename + source).encode()).hexdigest()[:16]}"
    if name not in sys.modules:
        module = sys.modules[name] = types.ModuleType(name)
        lines = source.splitlines(keepends=True)
        linecache.cache[filename] = (len(source), None, lines, filename)  # For tracebacks.
        try:
            exec(compile(source, filename, "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]

"""The suites of `suites.toml`."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bracex import expand


@dataclass(frozen=True)
class Suite:
    """The head of `suites.toml` explains the fields."""

    about: str
    orders: Sequence[str]
    solvers: Sequence[str] = ("deap-strip",)
    study: str = ""
    variant: str = ""
    reference: str = ""
    figures: Sequence[Sequence[str]] = ()
    cell: Sequence[str] = ("length", "cuts")
    options: dict[str, Any] = field(default_factory=dict)
    goals: dict[str, list[list[int]]] = field(default_factory=dict)
    defects: int = 0
    seconds: float = 10
    generations: int | None = None


def read_suites() -> dict[str, Suite]:
    data = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    suites = {}
    for name, table in data["suites"].items():
        orders = data["orders"][table["orders"]] if isinstance(table["orders"], str) else table["orders"]
        suites[name] = Suite(**table | {"orders": [text for pattern in orders for text in expand(pattern)]})
    return suites

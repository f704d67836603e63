"""Checks on the names and the keys of a study file."""

import difflib
from collections.abc import Iterable
from typing import Any

from deap_strip.errors import InputError, shorten


def check_name(name: object) -> None:
    if not isinstance(name, str) or not name.strip() or len(name) > 100 or not name.isprintable():
        raise InputError(f"a name must be 1 to 100 printable characters, not {shorten(name)}")


def check_keys(table: dict[str, Any], known: Iterable[str]) -> None:
    known = list(known)
    for key in table:
        if key not in known:
            close = difflib.get_close_matches(str(key)[:100], known, 1)
            hint = f"Did you mean {close[0]!r}?" if close else f"The keys are {', '.join(known)}"
            raise InputError(f"unknown key {shorten(key)}. {hint}")

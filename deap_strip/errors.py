"""The errors that a user can act on. Commands print them without a traceback."""

import numbers
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class StripError(Exception):
    """Base of every error that deap-strip raises on purpose."""


class InputError(StripError, ValueError):
    """A file, a size or an option is wrong. The message names the cause and the place."""


class GeneError(InputError):
    """A gene breaks the validity rule."""


class StockError(InputError):
    """The stock runs out. The message says whether that is proved, and about how much is missing."""


class PlanError(StripError):
    """A plan cannot be cut as it is stated."""


class WorkerError(StripError):
    """A worker process ended before it finished its task. From `solve`, `result` has the plans so far."""

    result: Any = None


@contextmanager
def place(where: object) -> Iterator[None]:
    """Put `where` in front of the message of any InputError or PlanError."""
    try:
        yield
    except (InputError, PlanError) as error:
        raise type(error)(f"{where}: {error}") from None


def shorten(value: object, limit: int = 60) -> str:
    """Quote a user's value for a message, without flooding the terminal."""
    if isinstance(value, int) and value.bit_length() > 4 * limit:
        return "a huge number"  # Python refuses to print the longest ones.
    text = repr(str(value))
    return text if len(text) <= limit else f"{text[: limit - 4]}...{text[-1]}"


def require_whole(name: str, value: object, least: int, most: int) -> None:
    """Raise InputError unless `value` is an int from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {shorten(value)}")


def require_number(name: str, value: object, least: float, most: float) -> None:
    """Raise InputError unless `value` is a number from `least` to `most`."""
    number: Any = value
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not least <= number <= most:
        raise InputError(f"{name} must be a number from {least:g} to {most:g}, not {shorten(value)}")


def require_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    """Raise InputError unless `value` is one of `choices`."""
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(str, choices))}, not {shorten(value)}")

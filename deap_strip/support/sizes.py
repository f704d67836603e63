"""Sizes as exact fractions."""

import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from deap_strip.errors import InputError, shorten
from deap_strip.support.limits import MAX_DECIMALS, MAX_SIZE, MAX_SIZE_CHARACTERS

Size = int | float | str | Fraction | Decimal

# The exponent is short, so that no text can ask for a number with a billion digits.
_NUMBER = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?|\d+/0*[1-9]\d*)", re.ASCII)
# Drops the noise of float arithmetic: 0.1 + 0.2 is 0.3.
_FLOAT_DECIMALS = 9


def exact(value: Size, name: str = "a size") -> Fraction:
    """Return `value` as a fraction, or raise InputError that calls it `name`.

    >>> exact("5.374804e+001"), exact("3/8"), exact(0.1 + 0.2)
    (Fraction(1343701, 25000), Fraction(3, 8), Fraction(3, 10))
    """
    if isinstance(value, Fraction):
        size = value
    elif isinstance(value, numbers.Integral) and not isinstance(value, bool):
        size = Fraction(int(value))
    else:
        text = str(round(float(value), _FLOAT_DECIMALS) if isinstance(value, float) else value).strip()
        if len(text) > MAX_SIZE_CHARACTERS or not _NUMBER.fullmatch(text):
            raise InputError(f"{name} is {shorten(text)}, which is not a number that can be a size")
        size = Fraction(text)
    if size.numerator < 0:
        raise InputError(f"{name} is {shorten(value)}, but cannot be negative")
    if size.numerator > MAX_SIZE * size.denominator:
        raise InputError(f"{name} is {shorten(value)}, above the limit of {MAX_SIZE:,}")
    if size.denominator > 10**MAX_DECIMALS:
        raise InputError(f"{name} is {shorten(value)}, finer than the limit of {MAX_DECIMALS} decimals")
    return size


def positive(value: Size, name: str) -> Fraction:
    """Return `value` as by `exact`, but refuse 0."""
    if not (size := exact(value, name)):
        raise InputError(f"{name} is 0, but must be above 0")
    return size


def native(value: Any) -> Any:
    """Return any kind of number, such as NumPy's, as an int or a float. Leave all else as it is."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return value
    return int(value) if isinstance(value, numbers.Integral) else float(value)


def plain(size: Fraction | float) -> float:
    """Return a size for JSON: an int when it is whole, else the nearest float."""
    return int(size) if size == int(size) else float(size)


def show(size: Fraction | float) -> str:
    """Write a size for people, without float noise or an exponent.

    >>> show(540.5), show(Fraction(1, 3)), show(12000000), show(9041448665.47)
    ('540.5', '0.333333', '12000000', '9041448665.47')
    """
    value = float(size)
    # A float holds 15 digits in all.
    decimals = MAX_DECIMALS if 0 < abs(value) < 0.001 else min(6, max(1, 15 - len(str(int(abs(value))))))
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".")

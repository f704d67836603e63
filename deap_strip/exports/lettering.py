"""Where the pieces' labels and the cuts' numbers fit on a drawing. All sizes are in page units."""

import math
import unicodedata
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from deap_strip.exports.wording import printable

NUMBER_RADIUS = 8
FONT_SIZES = (13, 11, 9)
_CHARACTER_WIDTH = 0.6  # Of the font size, for a usual sans-serif.

Lines = tuple[str, ...]


class Label(NamedTuple):
    x: float
    y: float
    lines: Lines
    size: int
    upright: bool  # Reads from bottom to top.


@lru_cache(maxsize=4096)
def piece_texts(label: str, length: float, width: float) -> tuple[Lines, ...]:
    """Return what a piece may say, the fullest first: name and size, the name's start, or the size."""
    name, size = " ".join(printable(label[:200]).split()), f"{length:.7g} × {width:.7g}"
    texts = [(name, size), (f"{name} {size}",), (name[:11] + "…", size), (name,)] if name else []
    return (*texts, (size,), (f"{length:.7g}", f"× {width:.7g}"))


def fit_label(texts: tuple[Lines, ...], x: float, y: float, width: float, height: float) -> Label | None:
    """Return the first text that fits a box."""
    fit = _fit(texts, int(width), int(height))
    return fit and Label(x + width / 2, y + height / 2, *fit)


def place_numbers(lines: Any, steps: Any, labels: list[Label]) -> list[tuple[float, float, int]]:
    """Put each cut's number on it, where it hides no other number and, if that can be, no label."""
    starts, runs = lines[:, None, :2], lines[:, None, 2:] - lines[:, None, :2]
    near = 1.6 * NUMBER_RADIUS / np.maximum(np.abs(runs).sum(axis=2), 3.2 * NUMBER_RADIUS)
    shares = near * (1, -1, 0, 0, 0) + (0, 1, 0.5, 0.3, 0.7)
    spots = starts + shares[:, :, None] * runs
    texts = np.array(
        [(x, y, *_text_size(text, size)[:: -1 if upright else 1]) for x, y, text, size, upright in labels]
    ).reshape(-1, 4)
    hiding = (np.abs(spots[:, :, None] - texts[:, :2]) < texts[:, 2:] / 2 + NUMBER_RADIUS).all(3).any(2)
    spots = np.take_along_axis(spots, np.argsort(hiding, axis=1, kind="stable")[:, :, None], axis=1)
    placed: dict[int, list[float]] = {}
    for choices, step in zip(spots.tolist(), steps.tolist(), strict=True):
        for spot in choices:
            if all(math.dist(spot, other) >= 2 * NUMBER_RADIUS for other in placed.values()):
                placed[step] = spot
                break
    return [(x, y, step) for step, (x, y) in placed.items()]


@lru_cache(maxsize=8192)
def _fit(texts: tuple[Lines, ...], width: int, height: int) -> tuple[Lines, int, bool] | None:
    for lines in texts:
        for font in FONT_SIZES:
            needed = _text_size(lines, font)
            for upright, (along, across) in enumerate(((width, height), (height, width))):
                if needed[0] <= along and needed[1] <= across:
                    return lines, font, bool(upright)
    return None


@lru_cache(maxsize=8192)
def _text_size(lines: Lines, font: int) -> tuple[float, float]:
    return max(map(_line_width, lines)) * font + 4, len(lines) * font * 1.2


def _line_width(line: str) -> float:
    square = sum(
        unicodedata.east_asian_width(character) in "WF" for character in line if character > "\u1000"
    )
    return square + (len(line) - square) * _CHARACTER_WIDTH

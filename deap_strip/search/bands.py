"""A pattern as bands: the blocks that cuts across the whole strip separate."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from deap_strip.gene import H, Individual, build
from deap_strip.objectives import arrange
from deap_strip.problem import Grid
from deap_strip.support.arrays import Ints
from deap_strip.support.compiled import compiled

BAND = np.dtype(
    [
        ("length", np.int64),
        ("width", np.int64),
        ("pieces", np.int64),
        ("cuts", np.int64),
        ("area", np.float64),
    ]
)


def encode(individual: Individual, grid: Grid) -> Ints:
    """Return the code of an individual, repaired as in evaluation."""
    tokens, rotations, _, _ = arrange(individual, grid)
    pieces = tokens >= 0
    tokens[pieces] = 2 * tokens[pieces] + rotations[tokens[pieces]]
    return tokens


def decode(code: Ints, kind: type = Individual) -> Individual:
    """Return the individual of a code that holds every piece."""
    pieces = code[code >= 0]
    rotations = np.zeros(len(pieces), np.uint8)
    rotations[pieces >> 1] = pieces & 1
    return build(kind, np.where(code >= 0, code >> 1, code).tolist(), rotations.tolist())


@dataclass
class Bands:
    """The code of each band, and a row of `BAND` for it. `cuts` counts waste cuts, its side's included."""

    codes: list[Ints]
    table: Any

    @classmethod
    def of(cls, code: Ints, grid: Grid) -> "Bands":
        spans, table = np.zeros((len(code), 2), np.int64), np.zeros(len(code) // 2 + 1, BAND)
        count = _find_bands(code, grid.sizes, grid.tolerance, spans, table)
        table = table[:count]
        table["cuts"] += table["width"] < grid.width - grid.tolerance
        return cls([code[start:stop] for start, stop in spans[:count].tolist()], table)

    @property
    def length(self) -> int:
        return int(self.table["length"].sum())

    @property
    def pieces(self) -> int:
        return int(self.table["pieces"].sum())

    def __add__(self, other: "Bands") -> "Bands":
        return Bands(self.codes + other.codes, np.concatenate([self.table, other.table]))

    def pick(self, chosen: Any) -> "Bands":
        """Return the bands that a mask or a list of indices chooses."""
        indices = np.arange(len(self.codes))[chosen]
        return Bands([self.codes[index] for index in indices.tolist()], self.table[indices])

    def code(self) -> Ints:
        """Join the bands, narrowest first, so that bands of equal width share the cut along their side."""
        first, *rest = np.argsort(self.table["width"], kind="stable").tolist()
        operator = np.array([H])
        return np.concatenate(
            [self.codes[first], *(part for i in rest for part in (self.codes[i], operator))]
        )


@compiled
def _find_bands(code: Ints, sizes: Ints, tolerance: int, spans: Ints, table: Any) -> int:
    """Fill a span of the code and a row of the table for each band, and return their number."""
    # A stack of the blocks so any_length, which the bands are left on: a join that is in no band is skipped.
    count, inside = 0, 0
    top_level = np.zeros(len(code), np.uint8)
    for position in range(len(code) - 1, -1, -1):
        if inside == 0 and code[position] == H:
            top_level[position] = 1
        else:
            inside = max(inside, 1) + (1 if code[position] < 0 else -1)
    for position in range(len(code)):
        token = code[position]
        if top_level[position]:
            continue
        if token >= 0:
            band = table[count]
            band.length, band.width = sizes[token >> 1, token & 1], sizes[token >> 1, 1 - (token & 1)]
            band.pieces, band.cuts, band.area = 1, 0, float(band.length) * band.width
            spans[count, 0] = position
            count += 1
        else:
            count -= 1
            _absorb(table[count - 1], table[count], token == H, tolerance)
        spans[count - 1, 1] = position + 1
    return count


@compiled
def _absorb(block: Any, other: Any, along: bool, tolerance: int) -> None:
    difference = block.width - other.width if along else block.length - other.length
    block.cuts += other.cuts + (abs(difference) > tolerance)
    block.pieces += other.pieces
    block.area += other.area
    block.length = block.length + other.length if along else max(block.length, other.length)
    block.width = max(block.width, other.width) if along else block.width + other.width

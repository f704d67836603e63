"""What assemblies are for: the whole front of a few pieces, and one better pattern of more."""

from typing import NamedTuple

import numpy as np

from deap_strip.local_search.bottom_up.assembly import Assembly
from deap_strip.local_search.burst import Burst
from deap_strip.local_search.shapes import describe
from deap_strip.model.grid import ACROSS, ALONG
from deap_strip.support.arrays import Ints

# A level of small blocks has this breadth at the usual work, and grows with a power of the work.
_USUAL_WORK, _USUAL_BREADTH, _BREADTH_POWER = 3_500_000, 2500, 0.75
# This keeps an assembly under 30 MB.
_MOST_BREADTH = 10_000
# Large blocks are needed less often. From this level on, each is this share as broad as the one before.
_BROAD_LEVELS, _NARROWING, _MOST_LEVELS = 4, 0.8, 20
# A level of rooms is this share as broad.
_ROOM_SHARE = 0.1
# Each try draws how much of the affordable loss the pieces are worth, and some noise for each kind.
_LEAST_WORTH, _MOST_WORTH, _NOISE = 0.3, 1.3, 0.15
# A try aims to save up to this share of the length above the bound.
_MOST_GAIN = 0.25


class Target(NamedTuple):
    """A length, and a number of cuts that take off waste."""

    length: int
    mismatches: int | None = None


class Finds(NamedTuple):
    codes: list[Ints]
    is_exhaustive: bool


def shorten(length: int, bound: int, work: float, burst: Burst) -> tuple[list[Ints], int]:
    """Return patterns that are shorter than `length`, and a length that none is under: `bound` or more."""
    kinds, until, codes = burst.kinds, burst.work + work, list[Ints]()
    step = int(np.gcd.reduce(kinds.shapes["extent"], axis=None))  # Every length is a multiple of it.
    while burst.work + work / 2 < until:
        gain = 1 + kinds.rules.tolerance + int(burst.rng.uniform(0, _MOST_GAIN) * (length - bound))
        target = (length - gain) // step * step
        if target < bound:
            break
        finds = seek(Target(target), until - burst.work, burst)
        if finds.codes:
            codes = finds.codes
            length = min(
                int(describe(code, kinds.shapes, kinds.rules)["extent"][-1, ALONG]) for code in codes
            )
        elif finds.is_exhaustive:
            bound = target + step
    return codes, bound


def seek(target: Target, work: float, burst: Burst) -> Finds:
    """Look for patterns within a target. If an exhaustive search finds none of that length, there is none."""
    kinds, until = burst.kinds, burst.work + work
    longest = np.full(2 * kinds.piece_count, target.length)
    loss = float(target.length) * kinds.bins["room"][0, ACROSS] - kinds.area
    if target.mismatches is not None:
        longest[target.mismatches + 1 :] = 0
        loss += burst.price * target.mismatches
    # A piece is worth its share of the loss. So large pieces go first, and the small ones fill what is left.
    worths = max(loss, 1) * kinds.shapes["area"] / kinds.area
    worths *= burst.rng.uniform(_LEAST_WORTH, _MOST_WORTH) * burst.rng.lognormal(0, _NOISE, len(worths))
    breadth = min(_MOST_BREADTH, _USUAL_BREADTH * (work / _USUAL_WORK) ** _BREADTH_POWER)
    levels = range(2, min(_MOST_LEVELS, kinds.piece_count // 2) + 1)
    breadths = [int(breadth * _NARROWING ** max(0, level - _BROAD_LEVELS)) + 1 for level in levels]

    assembly = Assembly(worths, longest, burst, counts_cuts=target.mismatches is not None)
    assembly.build_guests(breadths, work / 2)
    codes = assembly.cut_rooms(int(breadth * _ROOM_SHARE) + 1, max(work / 2, until - burst.work))
    return Finds(codes, assembly.is_exhaustive and target.mismatches is None)


def whole_front(known: list[Target], work: float, burst: Burst) -> Finds:
    """Return patterns that include the best of those that beat the `known`, or none if the work runs out."""
    kinds = burst.kinds
    longest = np.full(2 * kinds.piece_count, kinds.shapes["extent"].max(axis=1) @ kinds.quantities)
    for length, mismatches in known:
        longest[mismatches:] = longest[mismatches:].clip(max=length - 1)
    assembly = Assembly(np.zeros(len(kinds.shapes)), longest, burst, counts_cuts=True)
    codes = assembly.build_wholes(_MOST_BREADTH, work)
    return Finds(codes, assembly.is_exhaustive)

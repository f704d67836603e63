"""Making patterns from the bottom up (Wang 1983): join blocks in pairs, and keep those that lose least.

Blocks may share pieces, since each is only a candidate. So one good block serves in thousands of patterns.
"""

from functools import partial

import numpy as np

from deap_strip.genes.postfix.gene import H
from deap_strip.heuristics.burst import Burst
from deap_strip.heuristics.column_generation.master import MasterProblem
from deap_strip.heuristics.patterns import Patterns
from deap_strip.heuristics.shapes import SHAPE, describe
from deap_strip.kernels.patterns.codes import Forest
from deap_strip.kernels.pricing.wang import (
    BLOCKS_FOR_A_ROUND,
    LAST_PARTNERS,
    Candidates,
    JoinTerms,
    admit_pairs,
    finish_patterns,
    rank_pairs,
)
from deap_strip.model.grid import ACROSS, ALONG
from deap_strip.support.arrays import Ints

# Each round may double the pieces in a block. `held` has room for 7 rounds.
_ROUNDS = 6
# The share of a block's area that may be waste. On sheets it is up to 4 times this.
_MOST_WASTE = 0.02
# A band is up to this many times as long as the longest side of a piece.
_LONGEST_BAND = 6.0
_PATTERNS = 80
_SIZE_SLOTS = 16_381  # A prime.
_PYTHON_WORK = 40_000
_LOOKS_FOR_A_UNIT = 2


def combined_patterns(master: MasterProblem, burst: Burst, quantities: Ints | None = None) -> Patterns:
    """Return the patterns that gain most at the program's duals, on one size of sheet.

    They hold at most the `quantities`, by default the program's.
    """
    kinds = burst.kinds
    rng = burst.rng
    row = draw_sheet(master, burst)
    material = kinds.bins[row : row + 1].copy()
    room = material["room"][0]
    blocks, pieces = _pieces(master, master.quantities if quantities is None else quantities, room, burst)
    if not pieces:
        return master.patterns.pick([])
    if kinds.is_strip:
        room[ALONG] = blocks.shapes["extent"][:pieces, ALONG].max() * _LONGEST_BAND ** rng.random()
    else:
        material["rate"] = 0  # A sheet costs the same, however little of it is used.
    terms = _draw_terms(master, burst)
    count = _grow(blocks, pieces, room, terms, burst)
    axis = ACROSS if kinds.is_strip else int(rng.integers(2))
    order = np.argsort(blocks.shapes["extent"][:count, axis], kind="stable")
    gains, partners = finish_patterns(blocks, order, axis, material, terms)
    burst.spend(_PYTHON_WORK + count * LAST_PARTNERS // _LOOKS_FOR_A_UNIT)

    tokens, firsts, seconds = (blocks.shapes[name].tolist() for name in ("token", "first", "second"))
    code = partial(_code, pieces, tokens, firsts, seconds)
    codes = [
        np.array(code(one) + ([*code(partners[one]), H - axis] if partners[one] >= 0 else []))
        for one in np.argsort(-gains, kind="stable")[:_PATTERNS]
    ]
    return Patterns.of(Forest.of(codes, [row] * len(codes)), kinds)


def _code(pieces: int, tokens: list[int], firsts: list[int], seconds: list[int], block: int) -> list[int]:
    """As a closure this would refer to itself, and keep its long lists until a full collection."""
    parts = (firsts[block], seconds[block]) if block >= pieces else ()
    inner = [token for part in parts for token in _code(pieces, tokens, firsts, seconds, part)]
    return [*inner, tokens[block]]


def draw_sheet(master: MasterProblem, burst: Burst) -> int:
    """Draw a row of the stock, half of the time among those that the program uses."""
    used = np.bincount(master.patterns.table["stock"], master.counts > 1e-6, len(master.in_stock))
    weights = (master.in_stock > 0) * (1 + used * len(used) / max(1, used.sum()))
    return int((weights / burst.rng.exponential(size=len(weights))).argmax())


def _draw_terms(master: MasterProblem, burst: Burst) -> JoinTerms:
    """Waste alone would ignore the duals, and worth alone would keep blocks of the hardest pieces only."""
    kinds = burst.kinds
    left = master.quantities
    worth_per_area = (master.duals @ left) / (kinds.shapes["area"] @ left) or 1.0
    most_waste = _MOST_WASTE * 4 ** (burst.rng.random() * (not kinds.is_strip))
    weight = burst.rng.random()
    return JoinTerms(
        kinds.pattern_rules, float(burst.price), most_waste, weight, (1 - weight) / worth_per_area
    )


def _grow(blocks: Candidates, count: int, room: Ints, terms: JoinTerms, burst: Burst) -> int:
    """Add the blocks of all rounds to the `count` that there are, and return the new count."""
    seen = 0
    sizes = np.zeros((_SIZE_SLOTS, 2))
    for _ in range(_ROUNDS):
        orders = np.argsort(blocks.shapes["extent"][:count].T, kind="stable")
        pairs, ranks, looks = rank_pairs(blocks, orders, seen, room, terms, burst.seed())
        burst.spend((looks + 8 * len(ranks)) // _LOOKS_FOR_A_UNIT)
        seen = count
        count = admit_pairs(blocks, count, pairs, np.argsort(ranks), sizes, terms)
    return count


def _pieces(master: MasterProblem, quantities: Ints, room: Ints, burst: Burst) -> tuple[Candidates, int]:
    """Return room for all the blocks, with each way in which a kind fits, and the number of those."""
    shapes = burst.kinds.shapes
    present = np.flatnonzero(quantities)
    left = quantities
    tokens = np.flatnonzero(np.column_stack([left > 0, (left > 0) & shapes["rotatable"]]))
    pieces = describe(tokens, shapes, burst.kinds.rules)
    pieces["token"] = tokens
    pieces = pieces[(pieces["extent"] <= room).all(axis=1)]
    count = len(pieces)
    size = len(pieces) + _ROUNDS * BLOCKS_FOR_A_ROUND + 1
    kinds = pieces["token"] >> 1
    blocks = Candidates(
        np.zeros(size, SHAPE),
        np.zeros(size),
        np.zeros((size, len(present)), np.uint8),
        left[present].clip(0, 255).astype(np.uint8),
    )
    blocks.shapes[:count] = pieces
    blocks.worths[:count] = master.duals[kinds]
    blocks.held[np.arange(count), np.searchsorted(present, kinds)] = 1
    return blocks, count

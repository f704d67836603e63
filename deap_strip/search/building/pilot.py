"""Building one band from a pool of blocks, by the pilot method: try each choice with a greedy finish."""

from typing import Any, NamedTuple

import numpy as np

from deap_strip.gene import H
from deap_strip.problem import ACROSS, ALONG
from deap_strip.search.building.pool import Terms
from deap_strip.search.burst import below, chance
from deap_strip.support.arrays import Ints
from deap_strip.support.compiled import compiled, kernel

# Cells on each side of the table that says where in the pool to start looking for a gap's block.
# They grow with the square root of the size, to stay fine for slivers.
_CELLS = 96


class Supply(NamedTuple):
    """The pool, sorted by worth with the best first, and the stock that it draws on."""

    blocks: Any
    starts: Any  # No block before `starts[i, j]` fits a gap in cell (i, j).
    cells_per_step: tuple[float, float]
    stock: Ints
    taken: Ints  # The kinds taken since the band began, from index 1. `taken[0]` is how many.
    gaps: Ints  # Scratch rows for the greedy finish.
    counts: Ints  # Of the blocks looked at, and of the candidates tried.


def new_supply(blocks: Any, stock: Ints) -> Supply:
    scale = (_CELLS - 1) ** 2 / blocks["extent"].max(axis=0)
    starts = np.full((_CELLS, _CELLS), len(blocks), np.int32)
    cells = np.sqrt(blocks["extent"] * scale).astype(int)
    np.minimum.at(starts, tuple(cells.T), np.arange(len(blocks), dtype=np.int32))
    starts = np.minimum.accumulate(np.minimum.accumulate(starts, axis=0), axis=1)
    count = int(stock.sum())
    taken, gaps = np.zeros(count + 1, np.int64), np.zeros((count + 2, 2), np.int64)
    return Supply(blocks, starts, tuple(scale), stock, taken, gaps, counts=np.zeros(2, np.int64))


@compiled
def build_band(supply: Supply, openers: Ints, terms: Terms, tuning: Any, seed: int) -> Ints:
    """Try a band for each opener, take the best one from the stock, and return it as a postfix list."""
    np.random.seed(seed)
    size = len(supply.taken)
    code, best_code = np.zeros(2 * size, np.int64), np.zeros(2 * size, np.int64)
    pending = np.zeros((2 * size, 3), np.int64)
    best, best_count, allowance = -np.inf, 0, 0.0
    for opener in openers:
        length, across = supply.blocks[opener].extent[ALONG], supply.blocks[opener].extent[ACROSS]
        _take(supply, opener)
        if chance(tuning.extend_chance):
            sides = 0.5 + (tuning.pair_sides - 0.5) * np.random.random()
            partner = _greedy_block(supply, int(terms.typical * sides), across)
            if partner >= 0:
                length += supply.blocks[partner].extent[ALONG]
        worth, count = _fill_band(supply, opener, length, terms, tuning, code, pending)
        if worth / length > best:
            best, best_count, code, best_code = worth / length, count, best_code, code
            allowance = tuning.trial_work_per_piece * supply.taken[0]
        _give_back(supply, 0)
        if supply.counts[0] > allowance:
            break
    for block in best_code[:best_count]:
        if block >= 0:
            _take(supply, block)
    supply.taken[0] = 0
    return best_code[:best_count]


@kernel
def _fill_band(
    supply: Supply, opener: int, length: int, terms: Terms, tuning: Any, code: Ints, pending: Ints
) -> tuple[float, int]:
    """Fill a band around its opener. A pending row is a gap and its operator, or (-1, -1, operator)."""
    worth, count, top = 0.0, 0, 0
    block, axis, room = opener, ALONG, (length, terms.width)
    while True:
        if block >= 0:
            code[count] = block
            count += 1
            worth += supply.blocks[block].worth
            strip, rest = _gaps_beside(supply.blocks[block], axis, room)
            pending[top, 0], pending[top, 1], pending[top, 2] = rest[0], rest[1], H - (1 - axis)
            pending[top + 1, 0], pending[top + 1, 1], pending[top + 1, 2] = strip[0], strip[1], H - axis
            top += 2
        if not top:
            return worth, count
        top -= 1
        block, room = -1, (pending[top, 0], pending[top, 1])
        if room[0] < 0:
            code[count] = pending[top, 2]
            count += 1
        elif min(room) > terms.tolerance:
            block, axis = _pilot_block(supply, room, terms, tuning)
            if block < 0:
                worth -= terms.price
            else:
                _take(supply, block)
                pending[top, 0] = -1
                top += 1


@kernel
def _gaps_beside(block: Any, axis: int, room: tuple[int, int]) -> tuple[tuple[int, int], tuple[int, int]]:
    """Return the gap that follows a block on `axis`, as broad as the block, and the rest of the room."""
    length, width = block.extent[ALONG], block.extent[ACROSS]
    if axis == ALONG:
        return (room[0] - length, width), (room[0], room[1] - width)
    return (length, room[1] - width), (room[0] - length, room[1])


@kernel
def _pilot_block(supply: Supply, room: tuple[int, int], terms: Terms, tuning: Any) -> tuple[int, int]:
    """Return the block for a gap, or -1, and the axis on which the strip behind it runs."""
    first = _greedy_block(supply, room[0], room[1])
    if first < 0:
        return -1, 0
    short_axis = ALONG if room[0] <= room[1] else ACROSS
    reach = tuning.rollout_sides * terms.typical
    stride = 1 + (len(supply.blocks) - first) // int(tuning.candidates)
    best, choice, mark = -np.inf, (first, short_axis), supply.taken[0]
    index, following = first, first + 1 + below(stride)
    while index < len(supply.blocks):
        block = supply.blocks[index]
        for turn in range(1 + (max(room) <= reach)):
            if block.extent[0] > room[0] or block.extent[1] > room[1] or not _take(supply, index):
                break
            axis = short_axis ^ turn
            supply.counts[1] += 1
            strip, rest = _gaps_beside(block, axis, room)
            # Far from the end of the room, the rest is taken to fill as well as usual.
            rest_worth = float(rest[0]) * rest[1] * (1 - terms.usual_loss)
            worth = block.worth
            for gap, finish in ((strip, True), (rest, rest[1 - axis] <= reach)):
                worth += _greedy_finish(supply, gap, terms, tuning) if finish else rest_worth
            _give_back(supply, mark)
            if worth > best:
                best, choice = worth, (index, axis)
        index, following = following, following + stride
    return choice


@kernel
def _greedy_finish(supply: Supply, room: tuple[int, int], terms: Terms, tuning: Any) -> float:
    """Fill a gap with the best block that fits, again and again, and return the worth."""
    gaps, top, placed, worth = supply.gaps, 1, 0, 0.0
    gaps[0, 0], gaps[0, 1] = room
    while top:
        top -= 1
        room = gaps[top, 0], gaps[top, 1]
        if min(room) <= terms.tolerance:
            continue
        if placed == tuning.rollout_blocks:  # Leftovers fill worse than open room.
            worth += float(room[0]) * room[1] * (1 - 3 * terms.usual_loss) - terms.price
            continue
        index = _greedy_block(supply, room[0], room[1])
        if index < 0:
            worth -= terms.price
            continue
        _take(supply, index)
        block = supply.blocks[index]
        worth, placed = worth + block.worth, placed + 1
        # Keep the larger leftover whole.
        along = float(room[0] - block.extent[0]) * room[1] <= float(room[1] - block.extent[1]) * room[0]
        strip, rest = _gaps_beside(block, ALONG if along else ACROSS, room)
        gaps[top, 0], gaps[top, 1] = rest
        gaps[top + 1, 0], gaps[top + 1, 1] = strip
        top += 2
    return worth


@kernel
def _greedy_block(supply: Supply, length: int, width: int) -> int:
    """Return the worthiest block in stock that fits a gap, or -1."""
    row = int(min(np.sqrt(length * supply.cells_per_step[0]), _CELLS - 1.0))
    column = int(min(np.sqrt(width * supply.cells_per_step[1]), _CELLS - 1.0))
    mark, start = supply.taken[0], supply.starts[row, column]
    supply.counts[0] += 16  # Finding the cell is as slow as that many looks.
    for index in range(start, len(supply.blocks)):
        block = supply.blocks[index]
        if (block.extent[0] <= length) & (block.extent[1] <= width) and _take(supply, index):
            _give_back(supply, mark)
            supply.counts[0] += index - start
            return index
    supply.counts[0] += len(supply.blocks) - start
    return -1


@kernel
def _take(supply: Supply, index: int) -> bool:
    """Take a block's pieces from the stock, if all are there."""
    block, mark = supply.blocks[index], supply.taken[0]
    for member in range(block.count):
        kind = block.code[member] >> 1
        if not supply.stock[kind]:
            _give_back(supply, mark)
            return False
        supply.stock[kind] -= 1
        supply.taken[0] += 1
        supply.taken[supply.taken[0]] = kind
    return True


@kernel
def _give_back(supply: Supply, mark: int) -> None:
    while supply.taken[0] > mark:
        supply.stock[supply.taken[supply.taken[0]]] += 1
        supply.taken[0] -= 1

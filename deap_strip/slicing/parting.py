"""The ways in which parallel cuts can part a group of pieces that lie anywhere.

A box is a row of the near corner and, from the column `FAR` on, the far one.
"""

import numpy as np

from deap_strip.support.arrays import Ints
from deap_strip.support.compiled import compiled, kernel, sorted_order

FAR = 2
# Up to this many, sorting by insertion is quicker than by radix.
_FEW = 40


@compiled
def sorted_along(boxes: Ints, pieces: Ints, axis: int) -> Ints:
    """Return the pieces in the order of their near edges."""
    edges = np.empty(len(pieces), np.int64)
    for place, piece in enumerate(pieces):
        edges[place] = boxes[piece, axis]
    order = _order(edges)
    for place in range(len(order)):
        order[place] = pieces[order[place]]
    return order


@compiled
def slice_starts(boxes: Ints, pieces: Ints, axis: int) -> Ints:
    """Return where each slice starts among the sorted pieces if all cuts are made, and last their number."""
    starts, count, reach = np.empty(len(pieces) + 1, np.int64), 0, boxes[pieces[0], axis]
    for place, piece in enumerate(pieces):
        if boxes[piece, axis] >= reach:
            starts[count] = place
            count += 1
        reach = max(reach, boxes[piece, FAR + axis])
    starts[count] = len(pieces)
    return starts[: count + 1]


@compiled
def loosest_split(boxes: Ints, pieces: Ints, axis: int) -> Ints:
    """Return two slices of sorted pieces that no cut parts: those about the middle that overlap least."""
    starts, least, reach = np.full(3, len(pieces), np.int64), np.inf, boxes[pieces[0], FAR + axis]
    starts[0] = 0
    for place in range(1, len(pieces) - len(pieces) // 4):
        overlap = reach - boxes[pieces[place], axis]
        if place >= len(pieces) // 4 and overlap < least:
            starts[1], least = place, overlap
        reach = max(reach, boxes[pieces[place], FAR + axis])
    return starts


@compiled
def candidate_parts(boxes: Ints, pieces: Ints, starts: Ints, axis: int, tolerance: int, depth: int) -> Ints:
    """Return the parts worth cutting off, sorted, each as `first * len(starts) + stop` of its slices.

    These are the single slices, and neighbours with an edge on one line, whose waste may come off in one.
    On each line, the outermost slices are paired, and each with the `depth` before it. Below 0, none are.
    """
    count, side = len(starts) - 1, 1 - axis
    parts = [first * len(starts) + first + 1 for first in range(count)]
    if depth >= 0 and count > 2:
        slices, edges = np.empty(len(pieces), np.int64), np.empty(2 * len(pieces), np.int64)
        for index in range(count):
            for place in range(starts[index], starts[index + 1]):
                slices[place] = index
                edges[2 * place], edges[2 * place + 1] = (
                    boxes[pieces[place], side],
                    boxes[pieces[place], FAR + side],
                )
        order = _order(edges)
        low, high = edges[order[0]], edges[order[-1]]
        sealed = _sealed(boxes, pieces, starts, axis, high - low)
        crossing = np.zeros(count, np.int64)  # In each slice, the pieces that the line crosses.
        begin = 0
        while begin < len(order):
            line, end = edges[order[begin]], begin
            while end < len(order) and edges[order[end]] <= line + tolerance:
                crossing[slices[order[end] // 2]] -= order[end] % 2
                end += 1
            if end - begin > 1 and low < line < high - tolerance:
                on_line = np.empty(end - begin, np.int64)
                for index in range(begin, end):
                    on_line[index - begin] = slices[order[index] // 2]
                _add_groups(on_line, crossing, sealed, depth, parts)
            for edge in order[begin:end]:
                crossing[slices[edge // 2]] += 1 - edge % 2
            begin = end
    keys = np.array(parts)
    distinct, found = _order(keys), 0
    for index in range(len(keys)):
        key = keys[distinct[index]]
        if key != count and (not found or key != distinct[found - 1]):  # All the slices together are no part.
            distinct[found] = key
            found += 1
    return distinct[:found]


@compiled
def _sealed(boxes: Ints, pieces: Ints, starts: Ints, axis: int, span: int) -> Ints:
    """Tell for each slice whether pieces line its near side from end to end, so that no waste crosses it."""
    sealed = np.zeros(len(starts), np.int64)
    for index in range(len(starts) - 1):
        own = pieces[starts[index] : starts[index + 1]]
        near = far = boxes[own[0], axis]
        for piece in own:
            far = max(far, boxes[piece, FAR + axis])
        on_near = on_far = 0
        for piece in own:
            length = boxes[piece, FAR + 1 - axis] - boxes[piece, 1 - axis]
            on_near += length * (boxes[piece, axis] == near)
            on_far += length * (boxes[piece, FAR + axis] == far)
        sealed[index] |= on_near == span
        sealed[index + 1] = on_far == span
    return sealed


@compiled
def _add_groups(on_line: Ints, crossing: Ints, sealed: Ints, depth: int, parts: list[int]) -> None:
    """Pair the slices that have an edge on a line, where one cut on that line can pass through both."""
    run, count = np.empty(len(on_line), np.int64), 0
    for index in _order(on_line):
        own = on_line[index]
        if crossing[own] or (count and run[count - 1] == own):
            continue
        if count and not _passes(run[count - 1], own, crossing, sealed):
            parts.append(run[0] * len(sealed) + run[count - 1] + 1)
            count = 0
        for earlier in run[max(0, count - depth) : count]:
            parts.append(earlier * len(sealed) + own + 1)
        run[count] = own
        count += 1
    if count:
        parts.append(run[0] * len(sealed) + run[count - 1] + 1)


@kernel
def _passes(first: int, last: int, crossing: Ints, sealed: Ints) -> bool:
    while first < last and not (crossing[first + 1] or sealed[first + 1]):
        first += 1
    return first == last


@compiled
def _order(keys: Ints) -> Ints:
    if len(keys) > _FEW:
        return sorted_order(keys)
    order = np.empty(len(keys), np.int64)
    for index, key in enumerate(keys):
        place = index
        while place and keys[order[place - 1]] > key:
            order[place] = order[place - 1]
            place -= 1
        order[place] = index
    return order

"""Crossovers on the order of the pieces. Each changes both genes in place and returns them.

Operators stay where they are and bits stay with their pieces, so the children are valid.
"""

import random

import numpy as np

from deap_strip.errors import InputError
from deap_strip.gene import Individual, as_arrays, pieces_of, set_pieces, write_back
from deap_strip.support.arrays import Ints
from deap_strip.support.compiled import compiled

Pair = tuple[Individual, Individual]


def cx_pmx(first: Individual, second: Individual, *, points: tuple[int, int] | None = None) -> Pair:
    """Partially mapped crossover (Goldberg and Lingle 1985), as the paper describes it.

    The parents swap the pieces from `points[0]` up to `points[1]`, which are drawn if not given.
    """
    count = len(first.rotations)
    start, stop = points or _draw_points(count)
    if not 0 <= start <= stop <= count:
        raise InputError(f"the crossing points must rise from 0 to {count}, not {points}")
    mother, father = as_arrays(first, count)[0], as_arrays(second, count)[0]
    write_back(first, mother, _mapped_child(mother, father, start, stop))
    write_back(second, father, _mapped_child(father, mother, start, stop))
    return first, second


def cx_order(first: Individual, second: Individual) -> Pair:
    """Order crossover (Davis 1985): keep a segment, and take the rest in the other parent's order."""
    mother, father = pieces_of(first), pieces_of(second)
    start, stop = _draw_points(len(mother))
    for child, own, other in ((first, mother, father), (second, father, mother)):
        kept = set(own[start:stop])
        rest = [piece for piece in other[stop:] + other[:stop] if piece not in kept]
        tail = len(own) - stop
        set_pieces(child, rest[tail:] + own[start:stop] + rest[:tail])
    return first, second


def cx_cycle(first: Individual, second: Individual) -> Pair:
    """Cycle crossover (Oliver, Smith and Holland 1987): every piece keeps a place that it had in a parent."""
    mother, father = pieces_of(first), pieces_of(second)
    places = {piece: place for place, piece in enumerate(mother)}
    swap = False
    for start in range(len(mother)):
        if mother[start] not in places:
            continue
        piece = mother[start]
        while piece in places:
            place = places.pop(piece)
            piece = father[place]
            if swap:
                mother[place], father[place] = father[place], mother[place]
        swap = not swap
    set_pieces(first, mother)
    set_pieces(second, father)
    return first, second


def _draw_points(count: int) -> tuple[int, int]:
    start, stop = int(random.random() * (count + 1)), int(random.random() * count)
    return (start, stop + 1) if start <= stop else (stop, start)


@compiled
def _mapped_child(own: Ints, other: Ints, start: int, stop: int) -> Ints:
    count = (len(own) + 1) // 2
    incoming, replacements = np.zeros(count, np.int64), np.zeros(count, np.int64)
    rank = 0
    for token in other:
        if token >= 0:
            incoming[rank], replacements[token] = token, token
            rank += 1
    rank = 0
    for token in own:
        if token >= 0:
            if start <= rank < stop:
                replacements[incoming[rank]] = token
            rank += 1
    child = np.zeros(len(own), np.int64)
    rank = 0
    for position, token in enumerate(own):
        if token >= 0:
            if start <= rank < stop:
                token = incoming[rank]
            else:
                while replacements[token] != token:
                    token = replacements[token]
            rank += 1
        child[position] = token
    return child

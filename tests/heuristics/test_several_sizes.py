"""Choosing among sizes of sheet: whole numbers from the covering program, and exchanges."""

import itertools
from functools import cache

import numpy as np
import pytest

from deap_strip import H, Item, Problem, SearchParameters, Stock, V
from deap_strip.heuristics.burst import Burst
from deap_strip.heuristics.column_generation.cover import generate
from deap_strip.heuristics.column_generation.master import MasterProblem
from deap_strip.heuristics.column_generation.whole_sheets import _without_piece, cheaper_sheets
from deap_strip.heuristics.construction.best_fit import first_plan
from deap_strip.heuristics.exchanges import draw_exchange
from deap_strip.heuristics.kinds import Kinds

BARS = (100, 97, 92)


def least_length_of_bars(lengths, quantities):
    """Try every way of cutting the first bar, and then the rest."""
    cuttings = []
    for counts in itertools.product(range(5), repeat=len(lengths)):
        if 0 < np.dot(counts, lengths) <= max(BARS):
            cuttings.append((counts, min(bar for bar in BARS if bar >= np.dot(counts, lengths))))

    @cache
    def least(left):
        rests = (
            (tuple(have - taken for have, taken in zip(left, counts, strict=True)), bar)
            for counts, bar in cuttings
        )
        return min((bar + least(rest) for rest, bar in rests if min(rest) >= 0), default=0)

    return least(tuple(quantities))


@pytest.mark.parametrize("seed", range(6))
def test_whole_sheets_hold_just_the_order_at_the_least_cost(seed):
    rng = np.random.default_rng(seed)
    lengths = rng.choice(np.arange(21, 60), 4, replace=False).tolist()
    quantities = rng.integers(3, 8, 4).tolist()
    items = [
        Item(1, length, count, rotatable=False) for length, count in zip(lengths, quantities, strict=True)
    ]
    kinds = Kinds.of(Problem(items, stock=[Stock(1, bar) for bar in BARS], leftover_value=0))
    burst = Burst(kinds, 0.0, SearchParameters(), rng)
    known = first_plan(kinds, rng)
    master = MasterProblem(known, burst)
    generate(master, 2e6, burst)

    found = cheaper_sheets(master, known, 8e6, burst)

    assert found.quantities(kinds).tolist() == kinds.quantities.tolist()
    assert (found.table["length"] <= kinds.bins["room"][found.table["stock"], 0]).all()
    assert found.total("cost") == pytest.approx(least_length_of_bars(lengths, quantities))


@pytest.mark.parametrize(
    ("position", "rest"),
    [(0, [2, 4, V, 6, V]), (1, [0, 4, H, 6, V]), (2, [0, 2, H, 6, V]), (5, [0, 2, 4, V, H])],
)
def test_a_piece_goes_with_its_join(position, rest):
    assert _without_piece(np.array([0, 2, 4, V, H, 6, V]), position).tolist() == rest
    assert _without_piece(np.array([8]), 0).tolist() == []


def test_a_pattern_that_was_ruled_out_comes_back_with_its_pieces():
    kinds = Kinds.of(Problem([Item(5, 5, 8)], stock=Stock(10, 10)))
    rng = np.random.default_rng(0)
    master = MasterProblem(first_plan(kinds, rng), Burst(kinds, 0.0, SearchParameters(), rng))
    values = []
    for quantity in (8, 3, 8):
        master.ask(np.array([quantity]), kinds.in_stock)
        master.solve()
        values.append(master.value)
    assert values == pytest.approx([200, 300, 200])  # A piece that no pattern covers costs a sheet.


def test_an_exchange_is_cheaper_large_enough_and_in_stock():
    sizes = np.array([160.0, 86, 48, 72])
    used = np.array([0, 1, 1, 2, 2, 3])
    left = np.array([2, 0, 1, 0])
    totals = set()
    for seed in range(40):
        going, coming = draw_exchange(used, left, sizes, sizes, 470, np.random.default_rng(seed))
        assert (np.bincount(coming, minlength=4) <= left).all()
        totals.add(sizes[np.delete(used, going)].sum() + sizes[coming].sum())
    assert len(totals) > 1 and min(totals) >= 470 and max(totals) < 500


def test_nothing_is_exchanged_where_all_cheaper_sheets_are_too_small():
    sizes = np.array([10.0, 7])
    exchange = draw_exchange(np.array([0, 0]), np.array([5, 5]), sizes, sizes, 18, np.random.default_rng(0))
    assert not len(exchange.going) and not len(exchange.coming)

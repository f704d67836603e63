"""One burst of the search: the `improve` operator."""

import random

import numpy as np

from deap_strip.gene import Individual, clone
from deap_strip.objectives import evaluate
from deap_strip.operators.aims import Aim
from deap_strip.operators.mutations import mut_move_subtree, mut_swap_operands
from deap_strip.problem import Grid
from deap_strip.search.bands import Bands, decode, encode
from deap_strip.search.burst import Burst
from deap_strip.search.moves.goal import make_goal
from deap_strip.search.parameters import TUNING, SearchParameters
from deap_strip.search.windows import anneal_window, anneal_windows, rebuild_window
from deap_strip.support.arrays import Ints

STEP_SLOTS = ("fuse", "rebuild", "anneal", "align")
_MOST_RESULTS = 16


class Found(list[Individual]):
    """The results of a burst, and the number of moves that it made."""

    moves = 0


def improve(individual: Individual, grid: Grid, tuning: SearchParameters = TUNING) -> Found:
    """Search from an individual toward its `aim`, and return the best patterns met. It stays unchanged."""
    aim, count = getattr(individual, "aim", None) or Aim(), len(grid.sizes)
    burst = Burst(aim.price * grid.mean_area(), tuning, np.random.default_rng(random.getrandbits(64)))
    budget = max(min(tuning.burst_work, tuning.work_per_pair * count**2), tuning.least_work_per_piece * count)
    bands = Bands.of(encode(individual, grid), grid)
    if count <= tuning.whole_pieces and burst.happens(tuning.whole_chance / (1 + aim.opening)):
        codes = _anneal_whole(bands, aim, grid, budget, burst)
    else:
        codes = [_work_on_windows(bands, aim, grid, budget, burst)]
    found = Found(decode(code, type(individual)) for code in codes)
    if not grid.guillotine:
        found[:] = [_align(each, grid, budget // (2 * len(found)), burst) for each in found]
    found.moves = burst.moves
    return found


def _anneal_whole(bands: Bands, aim: Aim, grid: Grid, budget: int, burst: Burst) -> list[Ints]:
    may_grow = aim.any_length or burst.happens(burst.style.whole_grow_chance)
    goal = make_goal(bands, bands.pieces, grid, budget, burst, may_grow=may_grow, any_length=aim.any_length)
    return anneal_window(bands, bands.pieces, grid, goal, burst, keep=_MOST_RESULTS)


def _work_on_windows(bands: Bands, aim: Aim, grid: Grid, budget: int, burst: Burst) -> Ints:
    tuning, rest = burst.tuning, bands.pick([])
    if len(bands.codes) >= 3 * aim.shares and bands.pieces > (
        tuning.most_rebuilt if aim.opening else tuning.split_pieces
    ):
        mine = np.random.default_rng(aim.split_seed).permutation(len(bands.codes)) % aim.shares == aim.share
        bands, rest = bands.pick(mine), bands.pick(~mine)
    if aim.opening or burst.happens(burst.style.rebuild_chance):
        most = min(tuning.most_rebuilt, bands.pieces)
        while burst.work < tuning.rebuild_share * budget:
            size = most if aim.opening else most * min(1, tuning.least_rebuilt / most) ** burst.rng.random()
            bands = rebuild_window(bands, size, grid, budget, burst)
    return (anneal_windows(bands, grid, budget, burst) + rest).code()


def _align(individual: Individual, grid: Grid, work: int, burst: Burst) -> Individual:
    """Climb on the non-guillotine count, which the rest of the search does not see, by lining up edges."""
    length, cuts = evaluate(individual, grid)
    trials = work // (1500 + 40 * len(grid.sizes))
    burst.spend(work, trials)
    for _ in range(trials):
        (trial,) = random.choice((mut_swap_operands, mut_swap_operands, mut_move_subtree))(clone(individual))
        point = evaluate(trial, grid)
        if point[0] <= length and point[1] <= cuts:
            individual, (length, cuts) = trial, point
    return individual

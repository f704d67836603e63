"""Windows: a few bands, worked on as a small strip of their own and put back when they are no worse."""

import numpy as np

from deap_strip.problem import Grid
from deap_strip.search.bands import Bands
from deap_strip.search.building.fusing import fuse
from deap_strip.search.building.rebuild import rebuild
from deap_strip.search.burst import Burst
from deap_strip.search.coarse import Coarse, coarsen
from deap_strip.search.moves.anneal import anneal
from deap_strip.search.moves.goal import Goal, make_goal
from deap_strip.support.arrays import Ints

# The Python around one window takes about this much work.
_WINDOW_WORK = 25_000
# Up to this many solid blocks anneal well as one window.
_MOST_BLOCKS = 40


def anneal_windows(bands: Bands, grid: Grid, until: int, burst: Burst) -> Bands:
    """Anneal one small window after another, until the burst's work reaches `until`."""
    tuning, style, rng = burst.tuning, burst.style, burst.rng
    while burst.work < until:
        size = style.window_pieces * rng.uniform(0.5, 1.2)
        similar = burst.happens(tuning.similar_chance)
        window, rest = _choose(bands, size * style.reach ** rng.random(), grid, burst, similar=similar)
        blocks = min(window.pieces, int(size * tuning.block_slack))
        work = min(style.work_per_block * blocks, max(until - burst.work, _WINDOW_WORK))
        goal = make_goal(window, blocks, grid, work, burst, may_grow=burst.happens(style.grow_chance))
        bands = rest + Bands.of(anneal_window(window, blocks, grid, goal, burst)[0], grid)
        burst.spend(4 * len(bands.codes))
    return bands


def anneal_window(
    window: Bands, blocks: int, grid: Grid, goal: Goal, burst: Burst, *, keep: int = 1
) -> list[Ints]:
    """Anneal a window as at most `blocks` blocks, and return the codes of up to `keep` results."""
    code, coarse = coarsen(window.code(), blocks, grid, goal.cut_weight + burst.price, burst)
    burst.spend(_WINDOW_WORK + 10 * window.pieces)
    return [coarse.refine(found) for found in anneal(code, coarse.grid, goal, burst, keep=keep)]


def rebuild_window(bands: Bands, size: float, grid: Grid, budget: int, burst: Burst) -> Bands:
    """Rebuild bands of about `size` pieces from nothing, polish them, and keep the better of old and new."""
    tuning = burst.tuning
    burst.spend(_WINDOW_WORK)
    window, rest = _choose(bands, size, grid, burst, most=2 * tuning.most_rebuilt)
    if not window.codes:
        return bands
    code = window.code()
    pieces = code[code >= 0] >> 1
    if fusing := burst.happens(burst.style.fuse_chance):
        coarse = fuse(pieces, grid, min(tuning.fuse_work_per_piece * len(pieces), budget // 3), burst)
    else:
        coarse = Coarse(
            grid._replace(sizes=grid.sizes[pieces], turns=grid.turns[pieces]), list(2 * pieces[:, None])
        )
    rebuilt = Bands.of(coarse.refine(rebuild(coarse.grid, burst)), grid)
    polish = min(tuning.polish_work, budget // 3)
    if fusing and len(coarse.parts) <= _MOST_BLOCKS:
        blocks = min(len(coarse.parts) + 8, len(pieces))
        goal = make_goal(rebuilt, blocks, grid, polish // 2, burst, may_grow=True)
        rebuilt = Bands.of(anneal_window(rebuilt, blocks, grid, goal, burst)[0], grid)
    rebuilt = anneal_windows(rebuilt, grid, burst.work + polish, burst)

    def cost(candidate: Bands) -> tuple[float, int]:
        cuts = int(candidate.table["cuts"].sum())
        return candidate.length + burst.price * cuts / grid.width, cuts

    return rest + min(rebuilt, window, key=cost)


def _choose(
    bands: Bands, pieces: float, grid: Grid, burst: Burst, *, similar: bool = False, most: float = np.inf
) -> tuple[Bands, Bands]:
    """Draw two or more bands with about `pieces` pieces but not above `most`, wasteful ones first."""
    tuning, table = burst.tuning, bands.table
    losses = (
        table["length"] * float(grid.width + grid.tolerance) - table["area"] + burst.price * table["cuts"]
    )
    weights = (np.maximum(losses, 0) / table["pieces"] + 1e-9) ** tuning.waste_bias
    keys = burst.rng.exponential(size=len(table)) / (weights + tuning.even_share * weights.mean())
    if similar:
        keys *= 0.05 + np.abs(np.log(table["length"] / table["length"][keys.argmin()]))
    keys[table["pieces"] > most] = np.inf
    order = np.argsort(keys, kind="stable")
    totals = np.cumsum(table["pieces"][order])
    count = min(max(2, 1 + np.searchsorted(totals, pieces)), np.searchsorted(totals, most, side="right"))
    return bands.pick(order[:count]), bands.pick(order[count:])

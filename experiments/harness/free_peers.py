"""Other packers of free layouts, on a strip. We find and check their cuts as we do our own."""

import math

import numpy as np

from deap_strip import Piece, Problem
from deap_strip.model.grid import ALONG, EITHER_WAY
from deap_strip.support.arrays import Ints

# Sparrow lets no two shapes touch. With this much more width, in steps of the grid, it can make exact fits.
_PLAY = 0.9
_ROUNDING_ERROR = 0.01


def rectangle_pieces(problem: Problem, seconds: float) -> list[Piece]:
    """PackingSolver's `rectangle` solver, with the length open."""
    from packingsolver import rectangle as solver

    grid, builder = problem.grid, solver.InstanceBuilder()
    builder.set_objective(solver.Objective.OpenDimensionX)
    builder.add_bin_type(int(grid.sizes.max(axis=1).sum()), grid.width + grid.tolerance)
    for item, size in zip(problem.items, problem.item_sizes, strict=True):
        builder.add_item_type(*size, oriented=not item.rotatable, copies=item.quantity)
    parameters = solver.OptimizeParameters()
    parameters.time_limit, parameters.verbosity_level = seconds, 0
    solution = solver.optimize(builder.build(), parameters).solution
    if solution.number_of_items() < problem.piece_count:
        return []
    rows = [(each.item_type_id, each.x, each.y, each.rotate) for each in solution.bin(0).items]
    return pushed_pieces(problem, np.array(rows, np.int64))


def sparrow_pieces(problem: Problem, seconds: float, workers: int, seed: int) -> list[Piece]:
    """Sparrow with quarter turns, for whole seconds. Its corners are rounded down to the grid."""
    import spyrrow

    grid, sizes = problem.grid, problem.item_sizes
    turns = grid.turns[np.cumsum([item.quantity for item in problem.items]) - 1].tolist()
    shapes = [
        spyrrow.Item(
            str(index),
            [(0, 0), (length, 0), (length, width), (0, width)],
            problem.items[index].quantity,
            [0, 90] if turns[index] == EITHER_WAY else [90 * turns[index]],
        )
        for index, (length, width) in enumerate(sizes)
    ]
    # Its two phases share the time as they do by default, four to one.
    compression = max(1, round(seconds / 5))
    configuration = spyrrow.StripPackingConfig(
        early_termination=False,
        total_computation_time=None,
        exploration_time=max(1, round(seconds) - compression),
        compression_time=compression,
        num_workers=workers,
        seed=seed,
    )
    instance = spyrrow.StripPackingInstance(problem.name, grid.width + grid.tolerance + _PLAY, shapes)
    rows = []
    for each in instance.solve(configuration).placed_items:
        item, is_turned, (x, y) = int(each.id), round(each.rotation / 90) % 2, each.translation
        x -= is_turned * sizes[item][1]  # It turns a shape about its first corner.
        rows.append((item, math.floor(x + _ROUNDING_ERROR), math.floor(y + _ROUNDING_ERROR), is_turned))
    return pushed_pieces(problem, np.array(rows, np.int64))


def pushed_pieces(problem: Problem, rows: Ints) -> list[Piece]:
    """Take (item, x, y, rotated) on the grid, and push each piece toward the strip's start."""
    grid, rows = problem.grid, rows[np.argsort(rows[:, 1], kind="stable")]
    items, _, y, rotated = rows.T
    sizes = np.array(problem.item_sizes)[items]
    extents = np.where(rotated[:, None], sizes[:, ::-1], sizes)
    x, tops = np.zeros_like(y), y + extents[:, 1]
    for row in range(len(rows)):
        is_behind = (y[:row] < tops[row]) & (y[row] < tops[:row])
        x[row] = (x[:row] + extents[:row, ALONG])[is_behind].max(initial=0)
    columns = items.tolist(), (x / grid.scale).tolist(), ((y + grid.trim) / grid.scale).tolist()
    return list(map(Piece, *columns, rotated.astype(bool).tolist()))

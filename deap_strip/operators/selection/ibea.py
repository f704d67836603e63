"""Adaptive IBEA (Zitzler and Künzli 2004), on an array with a row of minimised objectives for each point."""

import numpy as np

from deap_strip.support.arrays import Floats


def ibea_survivors(points: Floats, k: int, *, indicator: str, kappa: float) -> tuple[list[int], Floats]:
    """Drop the worst point until `k` are left. Return their indices and their fitness, higher is better."""
    losses = _losses(points, indicator, kappa)
    fitness = -losses.sum(axis=0)
    for _ in range(len(points) - k):
        # Of equals the last goes, so that offspring, which come first, replace their twins.
        worst = len(points) - 1 - fitness[::-1].argmin()
        fitness += losses[worst]
        fitness[worst] = np.inf
    alive = np.flatnonzero(fitness < np.inf)
    return alive.tolist(), -losses[np.ix_(alive, alive)].sum(axis=0)


def _losses(points: Floats, indicator: str, kappa: float) -> Floats:
    """Return at [y, x] the fitness that x loses while y is alive."""
    span = np.ptp(points, axis=0)
    scaled = (points - points.min(axis=0)) / np.where(span > 0, span, 1)
    if indicator == "multiplicative":
        # On [1, 2] no ratio divides by 0. Less 1, a dominating point scores below 0, as IBEA expects.
        by_objective = [np.divide.outer(column + 1, column + 1) - 1 for column in scaled.T]
    else:
        by_objective = [np.subtract.outer(column, column) for column in scaled.T]
    values = np.maximum.reduce(by_objective)
    losses = np.exp(-values / (kappa * (np.abs(values).max() or 1)))
    np.fill_diagonal(losses, 0)
    return losses

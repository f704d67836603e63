"""Tests between variants. Samples are costs: lower is better."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats


class Comparison(NamedTuple):
    """`effect` is Vargha and Delaney's A: the chance that a run of `first` beats one of `second`."""

    first: str
    second: str
    p: float
    p_holm: float
    effect: float


def compare(samples: Mapping[str, Sequence[float]]) -> list[Comparison]:
    """Run a two-sided Mann-Whitney test on each pair, with Holm's correction over all the pairs."""
    pairs = list(itertools.combinations(samples, 2))
    p_values, effects = [], []
    for first, second in pairs:
        a, b = samples[first], samples[second]
        if len({*a, *b}) == 1:
            p_values.append(1.0)
            effects.append(0.5)
            continue
        test = stats.mannwhitneyu(b, a, alternative="two-sided")
        p_values.append(float(test.pvalue))
        effects.append(float(test.statistic) / (len(a) * len(b)))
    return [
        Comparison(*pair, *values)
        for pair, *values in zip(pairs, p_values, holm(p_values), effects, strict=True)
    ]


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjust p-values by Holm's step-down method.

    >>> holm([0.01, 0.04, 0.03])
    [0.03, 0.06, 0.06]
    """
    adjusted, highest = [0.0] * len(p_values), 0.0
    for rank, index in enumerate(np.argsort(p_values)):
        highest = adjusted[index] = min(1.0, max(highest, (len(p_values) - rank) * p_values[index]))
    return adjusted


def friedman(costs: Sequence[Sequence[float]]) -> tuple[list[float], float | None]:
    """From a row of costs for each instance, return each column's mean rank and Friedman's p-value.

    The test needs two instances and three variants. With fewer, the p-value is None.
    """
    table = np.array(costs, float)
    ranks = stats.rankdata(table, axis=1).mean(axis=0).tolist()
    if table.shape[0] < 2 or table.shape[1] < 3:
        return ranks, None
    return ranks, float(stats.friedmanchisquare(*table.T).pvalue) if np.ptp(table, axis=1).any() else 1.0

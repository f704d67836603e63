"""Tests between variants. Samples are costs: lower is better."""

import itertools
import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

SIGNIFICANCE = 0.05

# Up to this many runs in a pair, counting every split is as quick as sampling them.
_MOST_COUNTED = 100
_PERMUTATIONS = 20_000
_BATCH = 500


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
        ranks = stats.rankdata([*a, *b])
        p_values.append(_rank_sum_p(ranks, len(a)))
        effects.append(float(ranks[len(a) :].sum() - len(b) * (len(b) + 1) / 2) / (len(a) * len(b)))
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
    ranks = stats.rankdata(np.array(costs, float), axis=1)
    means, (instances, variants) = ranks.mean(axis=0).tolist(), ranks.shape
    if instances < 2 or variants < 3:
        return means, None
    if all(len(set(row)) == variants for row in ranks):
        return means, float(stats.friedmanchisquare(*ranks.T).pvalue)
    spreads = (_shuffled_sums(ranks, np.eye(variants)) ** 2).sum(axis=1)
    return means, _sampled_share(spreads >= (ranks.sum(axis=0) ** 2).sum())


def critical_difference(variants: int, instances: int) -> float:
    """Return the least significant difference of two mean ranks, by Nemenyi's test (Demšar 2006).

    >>> round(critical_difference(4, 14), 2)
    1.25
    """
    quantile = stats.studentized_range.ppf(1 - SIGNIFICANCE, variants, math.inf) / math.sqrt(2)
    return float(quantile * math.sqrt(variants * (variants + 1) / (6 * instances)))


def _rank_sum_p(ranks: Any, first: int) -> float:
    """Test the `first` ranks against the rest. With ties, SciPy's normal curve would name false winners."""
    if len(set(ranks)) == len(ranks):
        return float(stats.mannwhitneyu(ranks[:first], ranks[first:]).pvalue)
    doubled = np.rint(2 * ranks).astype(int)  # The rank of a tie may end in a half.
    observed = doubled[:first].sum()
    if len(ranks) <= _MOST_COUNTED:
        splits = _splits_by_sum(tuple(sorted(doubled.tolist())), first)
        tail = min(splits[: observed + 1].sum(), splits[observed:].sum()) / splits.sum()
    else:
        sums = _shuffled_sums(doubled[None], np.arange(len(ranks)) < first)
        tail = min(_sampled_share(sums <= observed), _sampled_share(sums >= observed))
    return min(1.0, 2 * float(tail))


@lru_cache(maxsize=256)
def _splits_by_sum(values: tuple[int, ...], size: int) -> Any:
    """Count the ways to choose `size` of the sorted values, by their sum."""
    ways = np.zeros((size + 1, sum(values[-size:]) + 1))
    ways[0, 0] = 1
    for value in values:
        ways[1:, value:] += ways[:-1, :-value]
    return ways[size]


def _shuffled_sums(ranks: Any, weights: Any) -> Any:
    """Shuffle each row, sum the columns and weigh them, many times over. The seed is fixed."""
    rng, copies = np.random.default_rng(0), np.broadcast_to(ranks, (_BATCH, *ranks.shape))
    batches = [rng.permuted(copies, axis=2).sum(axis=1) @ weights for _ in range(_PERMUTATIONS // _BATCH)]
    return np.concatenate(batches)


def _sampled_share(hits: Any) -> float:
    """The observed order counts as one more sample, so that a p-value is never zero."""
    return float((hits.sum() + 1) / (len(hits) + 1))

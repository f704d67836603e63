"""The tables of a study."""

from collections import Counter

import numpy as np

from deap_strip.measures.runs import MEASURES, Results
from deap_strip.measures.statistics import SIGNIFICANCE, compare, friedman
from deap_strip.study.text_tables import TextTable
from deap_strip.support.sizes import plain


def summary(results: Results) -> TextTable:
    """A row for each run. It holds no times, so that equal studies give equal files."""
    header = [
        "instance",
        "algorithm",
        "seed",
        "evaluations",
        *MEASURES,
        "front_size",
        "method",
        "selector",
        "cut_mode",
    ]
    rows = [
        [
            *(run.instance, run.variant, run.seed, run.logbook["evaluations"][-1]),
            *(plain(results.final(run, measure)) for measure in MEASURES),
            len(run.genes),
            *(run.configuration[key] for key in ("method", "algorithm", "cut_mode")),
        ]
        for run in results.runs
    ]
    return TextTable(header, rows)


def medians(results: Results) -> TextTable:
    """The short table for a terminal."""
    measures, rows = ("hypervolume", "epsilon_multiplicative", "best_length", "fewest_cuts"), []
    for instance in results.problems:
        for variant, runs in results.by_variant(instance).items():
            values = [[results.final(run, measure) for run in runs] for measure in measures]
            values += [[run.logbook["evaluations"][-1] for run in runs]]
            seconds = np.median([run.logbook["seconds"][-1] for run in runs])
            rows.append([instance, variant, len(runs), *np.median(values, axis=1).tolist(), f"{seconds:.2f}"])
    header = [
        "instance",
        "variant",
        "runs",
        "hypervolume",
        "mult. epsilon",
        "length",
        "cuts",
        "evaluations",
        "seconds",
    ]
    return TextTable(header, rows)


def quartiles(results: Results) -> TextTable:
    rows = []
    for instance in results.problems:
        for measure in MEASURES:
            for variant, runs in results.by_variant(instance).items():
                values = np.percentile([results.final(run, measure) for run in runs], (50, 25, 75)).tolist()
                rows.append([instance, measure, variant, len(runs), *values])
    return TextTable(["instance", "measure", "variant", "runs", "median", "q1", "q3"], rows)


def tests(results: Results, measures: tuple[str, ...] = tuple(MEASURES)) -> TextTable:
    rows = []
    for instance in results.problems:
        for measure in measures:
            for pair in compare(_costs(results, instance, measure)):
                better = (
                    (pair.first if pair.effect > 0.5 else pair.second) if pair.p_holm < SIGNIFICANCE else "-"
                )
                rows.append([instance, measure, *pair, better])
    return TextTable(["instance", "measure", "first", "second", "p", "p_holm", "A12", "better"], rows)


def ranks(results: Results) -> TextTable:
    """Friedman ranks of the medians, over the instances on which the same variants ran."""
    groups: dict[tuple[str, ...], list[str]] = {}
    for instance in results.problems:
        groups.setdefault(tuple(results.by_variant(instance)), []).append(instance)
    rows = []
    for variants, instances in groups.items():
        for measure in MEASURES:
            costs = [
                [np.median(sample) for sample in _costs(results, name, measure).values()]
                for name in instances
            ]
            mean_ranks, p = friedman(costs)
            rows += [
                [measure, name, len(instances), rank, p]
                for name, rank in zip(variants, mean_ranks, strict=True)
            ]
    return TextTable(["measure", "variant", "instances", "mean_rank", "friedman_p"], rows)


def survival(results: Results) -> TextTable:
    offspring: Counter[tuple[str, ...]] = Counter()
    survivors: Counter[tuple[str, ...]] = Counter()
    for run in results.runs:
        for entry in run.survival:
            key = run.instance, run.variant, entry["slot"], entry["operator"]
            offspring[key] += entry["offspring"]
            survivors[key] += entry["survivors"]
    rows = [
        [*key, made, survivors[key], survivors[key] / made if made else None]
        for key, made in offspring.items()
    ]
    return TextTable(["instance", "variant", "slot", "operator", "offspring", "survivors", "share"], rows)


def _costs(results: Results, instance: str, measure: str) -> dict[str, list[float]]:
    sign = -1 if measure == "hypervolume" else 1
    return {
        name: [sign * results.final(run, measure) for run in runs]
        for name, runs in results.by_variant(instance).items()
    }

"""The tables of a study."""

from typing import Any

import numpy as np

from deap_strip.exports.wording import has_prices, material_scale
from deap_strip.measures.runs import MEASURES, Results
from deap_strip.measures.statistics import SIGNIFICANCE, compare
from deap_strip.model.problem import Problem
from deap_strip.study.text_tables import TextTable
from deap_strip.support.sizes import plain

# Columns keep their places from release to release, so later measures come last.
_FIRST_MEASURES, _LATER_MEASURES = tuple(MEASURES)[:5], tuple(MEASURES)[5:]


def summary(results: Results) -> TextTable:
    """A row for each run. It holds no times, so that equal studies give equal files."""
    swept = results.swept
    header = [
        *("instance", "algorithm", "seed", "evaluations"),
        *_FIRST_MEASURES,
        *("front_size", "method", "selector", "cut_mode"),
        *_LATER_MEASURES,
        *(f"sweep.{parameter}" for parameter in swept),
    ]
    rows = [
        [
            *(run.instance, run.variant, run.seed, run.logbook["evaluations"][-1]),
            *(plain(results.final(run, measure)) for measure in _FIRST_MEASURES),
            len(run.genes),
            *(run.configuration[key] for key in ("method", "algorithm", "cut_mode")),
            *(plain(results.final(run, measure)) for measure in _LATER_MEASURES),
            *map(run.swept.get, swept),
        ]
        for run in results.runs
    ]
    return TextTable(header, rows)


def medians(results: Results) -> TextTable:
    """The short table for a terminal."""
    measures = {
        "hypervolume": "hypervolume",
        "relative_hypervolume": "relative",
        "igd_plus": "IGD+",
        "epsilon_multiplicative": "mult. epsilon",
        "best_length": "/".join(sorted({_material_word(p) for p in results.problems.values()})),
        "fewest_cuts": "cuts",
    }
    rows = []
    for instance in results.problems:
        for variant, runs in results.by_variant(instance).items():
            units = {"best_length": material_scale(results.problem(instance)).unit}
            values = [[results.final(run, name) / units.get(name, 1) for run in runs] for name in measures]
            values += [[run.logbook["evaluations"][-1] for run in runs]]
            seconds = np.median([run.logbook["seconds"][-1] for run in runs])
            rows.append([instance, variant, len(runs), *np.median(values, axis=1).tolist(), f"{seconds:.2f}"])
    return TextTable(["instance", "variant", "runs", *measures.values(), "evaluations", "seconds"], rows)


def _material_word(problem: Problem) -> str:
    return (
        ("price" if len(problem.stock) > 1 and has_prices(problem) else "sheets")
        if problem.stock
        else "length"
    )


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
            for pair in compare(results.costs(instance, measure)):
                better = (
                    (pair.first if pair.effect > 0.5 else pair.second) if pair.p_holm < SIGNIFICANCE else "-"
                )
                rows.append([instance, measure, *pair, better])
    return TextTable(["instance", "measure", "first", "second", "p", "p_holm", "A12", "better"], rows)


def ranks(results: Results, measures: tuple[str, ...] = tuple(MEASURES)) -> TextTable:
    """Friedman ranks of the medians, over the instances on which the same variants ran."""
    by_group = zip(*map(results.rankings, measures), strict=True)
    rows = [
        [measure, variant, ranking.instances, rank, ranking.p]
        for rankings in by_group
        for measure, ranking in zip(measures, rankings, strict=True)
        for variant, rank in ranking.ranks.items()
    ]
    return TextTable(["measure", "variant", "instances", "mean_rank", "friedman_p"], rows)


def survival(results: Results) -> TextTable:
    """Sums over a variant's runs. Runs of version 1.0 have no gain and no seconds."""
    grouped: dict[tuple[str, ...], list[dict[str, Any]]] = {}
    for run in results.runs:
        for entry in run.survival:
            grouped.setdefault((run.instance, run.variant, entry["slot"], entry["operator"]), []).append(
                entry
            )
    rows = []
    for key, entries in grouped.items():
        made, kept, gain, seconds = (
            sum(entry[name] for entry in entries) if all(name in entry for entry in entries) else None
            for name in ("offspring", "survivors", "gain", "seconds")
        )
        rows.append([*key, made, kept, (kept or 0) / made if made else None, gain, seconds])
    header = ["instance", "variant", "slot", "operator", "offspring", "survivors", "share", "gain", "seconds"]
    return TextTable(header, rows)

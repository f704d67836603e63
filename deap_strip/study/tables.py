"""The tables of a study."""

from typing import Any

import numpy as np

from deap_strip.analysis.results import Results
from deap_strip.exports.text_tables import TextTable
from deap_strip.exports.wording import has_prices, material_scale
from deap_strip.measures.runs import least_measure
from deap_strip.measures.statistics import compare
from deap_strip.model.problem import Problem
from deap_strip.support.sizes import plain


def summary(results: Results) -> TextTable:
    """A row for each run. It holds no times, so that equal studies give equal files."""
    # Columns keep their places from release to release, so the two later measures come last.
    *first, relative, distance = results.measures
    columns = ["instance", "variant", "seed", "evaluations", *first, "front_size"]
    columns += ["method", "selector", "cut_mode", relative, distance]
    columns += [f"sweep.{parameter}" for parameter in results.swept]
    rows = [
        [plain(record[name]) if name in results.measures else record[name] for name in columns]
        for record in results.to_records()
    ]
    return TextTable(["algorithm" if name == "variant" else name for name in columns], rows)


def medians(results: Results) -> TextTable:
    """The short table for a terminal."""
    material = "/".join(sorted({_material_word(problem) for problem in results.problems.values()}))
    measures = {
        "hypervolume": "hypervolume",
        "relative_hypervolume": "relative",
        "igd_plus": "IGD+",
        "epsilon_multiplicative": "mult. epsilon",
        **{least_measure(name): material if name == "material" else name for name in results.objectives},
    }
    rows = []
    for instance in results.problems:
        units = {"best_length": material_scale(results.problem(instance)).unit}
        for variant, runs in results.by_variant(instance).items():
            values = [[results.final(run, name) / units.get(name, 1) for run in runs] for name in measures]
            spent: list[object] = [None, None]
            if runs[0].logbook:
                ends = [[run.logbook[name][-1] for name in ("evaluations", "seconds")] for run in runs]
                evaluations, seconds = np.median(ends, axis=0).tolist()
                spent = [evaluations, f"{seconds:.2f}"]
            rows.append([instance, variant, len(runs), *np.median(values, axis=1).tolist(), *spent])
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
        grouped = results.by_variant(instance)
        for measure in results.measures:
            for variant, runs in grouped.items():
                values = np.percentile([results.final(run, measure) for run in runs], (50, 25, 75)).tolist()
                rows.append([instance, measure, variant, len(runs), *values])
    return TextTable(["instance", "measure", "variant", "runs", "median", "q1", "q3"], rows)


def tests(results: Results, measures: tuple[str, ...] = ()) -> TextTable:
    rows = [
        [instance, measure, *pair, pair.winner or "-"]
        for instance in results.problems
        for measure in measures or results.measures
        for pair in compare(results.costs(instance, measure))
    ]
    return TextTable(["instance", "measure", "first", "second", "p", "p_holm", "A12", "better"], rows)


def ranks(results: Results, measures: tuple[str, ...] = ()) -> TextTable:
    """Friedman ranks of the medians, over the instances on which the same variants ran."""
    measures = measures or tuple(results.measures)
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

"""Charts of one measure: over time, at the end of the runs, and against a swept parameter."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from deap_strip.analysis.results import Results
from deap_strip.errors import InputError, require_choice
from deap_strip.plots.style import (
    axes_or_new,
    legend_beside,
    literal,
    measure_axis,
    runs_with_history,
    series,
    styled,
)

_CLOCKS = {"evaluations": "Evaluations", "seconds": "Seconds", "gen": "Generation"}
_SAMPLES = 200


@styled
def plot_convergence(
    results: Results,
    *,
    instance: str | None = None,
    measure: str = "hypervolume",
    against: str = "evaluations",
    ax: Axes | None = None,
) -> Axes:
    """Draw each variant's median with its quartile band, against `evaluations`, `seconds` or `gen`."""
    require_choice("`against`", against, tuple(_CLOCKS))
    grouped = runs_with_history(results, instance)
    ax, lines = axes_or_new(ax), []
    logarithmic, (label, unit) = against != "gen", measure_axis(measure, results, instance)
    for variant, runs in grouped.items():
        start, stop = (max(run.logbook[against][end] for run in runs) for end in (0, -1))
        clock = np.clip((np.geomspace if logarithmic else np.linspace)(start, stop, _SAMPLES), start, stop)
        values = [
            results.curve(run, measure)[np.searchsorted(run.logbook[against], clock, "right") - 1]
            for run in runs
        ]
        low, median, high = np.percentile(values, (25, 50, 75), axis=0) / unit
        style = series(results.variants.index(variant))
        ax.fill_between(clock, low, high, color=style["color"], alpha=0.16, linewidth=0)
        lines += ax.plot(clock, median, markevery=[-1], **style)
    methods = {runs[0].configuration.get("method") for runs in grouped.values()}
    has_moves = against == "evaluations" and methods - {"paper", None}
    ax.set_xlabel("Evaluations (a move counts as one)" if has_moves else _CLOCKS[against])
    _label_measure(ax, measure, label, np.concatenate([line.get_ydata() for line in lines]))
    ax.set_xscale("log" if logarithmic else "linear")
    if logarithmic and ax.get_xlim()[1] > 100 * ax.get_xlim()[0]:
        ax.xaxis.set_minor_locator(NullLocator())  # They add nothing then, and take long to draw.
    legend_beside(ax, lines, grouped)
    return ax


@styled
def plot_boxes(
    results: Results, *, instance: str | None = None, measure: str = "hypervolume", ax: Axes | None = None
) -> Axes:
    """Draw a box plot of a measure at the end of each variant's runs."""
    ax, grouped = axes_or_new(ax), results.by_variant(instance)
    label, unit = measure_axis(measure, results, instance)
    values = [[results.final(run, measure) / unit for run in runs] for runs in grouped.values()]
    parts = ax.boxplot(values, widths=0.55, patch_artist=True, medianprops={"color": "black"})
    for variant, box in zip(grouped, parts["boxes"], strict=True):
        box.set_facecolor((series(results.variants.index(variant))["color"], 0.45))
    _name_ticks(ax, list(grouped))
    _label_measure(ax, measure, label, np.concatenate(values))
    return ax


@styled
def plot_effect(
    results: Results,
    *,
    instance: str | None = None,
    parameter: str | None = None,
    measure: str = "igd_plus",
    ax: Axes | None = None,
) -> Axes:
    """Draw the median and the quartiles at each value of a swept `parameter`, over all the other settings."""
    if not results.swept:
        raise InputError("the study sweeps no parameter")
    parameter = parameter or results.swept[0]
    require_choice("the parameter", parameter, tuple(results.swept))
    label, unit = measure_axis(measure, results, instance)
    families: dict[str, dict[str, list[float]]] = {}
    for run in (run for runs in results.by_variant(instance).values() for run in runs):
        if parameter in run.swept:
            samples = families.setdefault(run.configuration["sweep"]["family"], {})
            samples.setdefault(run.swept[parameter], []).append(results.final(run, measure) / unit)
    values = list(dict.fromkeys(value for samples in families.values() for value in samples))
    ordered = all(value.replace(".", "", 1).isdigit() for value in values)
    values = sorted(values, key=float) if ordered else values
    ax, bars, medians = axes_or_new(ax), [], []
    for index, samples in enumerate(families.values()):
        shown = [value for value in values if value in samples]
        low, median, high = np.array([np.percentile(samples[value], (25, 50, 75)) for value in shown]).T
        places = [values.index(value) + 1 + 0.08 * (index - (len(families) - 1) / 2) for value in shown]
        style = series(index) if ordered else series(index, linestyle="")
        bars.append(ax.errorbar(places, median, (median - low, high - median), capsize=2, **style).lines[0])
        medians += median.tolist()
    _name_ticks(ax, values)
    ax.set(xlabel=literal(parameter), xlim=(0.5, len(values) + 0.5))
    _label_measure(ax, measure, label, np.array(medians))
    if len(families) > 1:
        legend_beside(ax, bars, families)
    return ax


def _name_ticks(ax: Axes, names: list[str]) -> None:
    crowded = len(names) * max(map(len, names), default=0) > 36
    slant: dict[str, Any] = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    ax.set_xticks(range(1, len(names) + 1), map(literal, names), **slant)


def _label_measure(ax: Axes, measure: str, label: str, values: Any) -> None:
    """IGD+ gets a logarithmic scale where good methods would otherwise all lie on its zero."""
    ax.set_ylabel(label)
    positive = values[values > 0]
    if measure == "igd_plus" and len(positive) and positive.max() > 10 * positive.min():
        if len(positive) == len(values):
            ax.set_yscale("log")
        else:
            ax.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(positive.min())), linscale=0.4)
            ax.set_ylim(-0.2 * 10 ** np.floor(np.log10(positive.min())), 2 * positive.max())

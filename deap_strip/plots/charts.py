"""Charts of a study. Each takes results and an optional Axes, and returns the Axes."""

from collections.abc import Sequence
from typing import Any

import moocore
import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from deap_strip.errors import require_choice
from deap_strip.measures.runs import MEASURES, Results
from deap_strip.plots.style import axes_or_new, literal, series, styled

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
    ax, grouped, lines = axes_or_new(ax), results.by_variant(instance), []
    logarithmic = against != "gen"
    for variant, runs in grouped.items():
        start, stop = (max(run.logbook[against][end] for run in runs) for end in (0, -1))
        clock = np.clip((np.geomspace if logarithmic else np.linspace)(start, stop, _SAMPLES), start, stop)
        values = [
            results.curve(run, measure)[np.searchsorted(run.logbook[against], clock, "right") - 1]
            for run in runs
        ]
        low, median, high = np.percentile(values, (25, 50, 75), axis=0)
        style = series(results.variants.index(variant))
        ax.fill_between(clock, low, high, color=style["color"], alpha=0.16, linewidth=0)
        lines += ax.plot(clock, median, markevery=[-1], **style)
    moves = against == "evaluations" and any(
        entry["slot"] == "improve" for runs in grouped.values() for entry in runs[0].survival
    )
    ax.set(xlabel=_CLOCKS[against] + " (a move counts as one)" * moves, ylabel=MEASURES[measure])
    ax.set_xscale("log" if logarithmic else "linear")
    ax.legend(lines, map(literal, grouped))
    return ax


@styled
def plot_fronts(results: Results, *, instance: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw each variant's best front, and its runs' points faintly."""
    ax, grouped, lines = axes_or_new(ax), results.by_variant(instance), []
    for variant, runs in grouped.items():
        points, style = (
            np.unique([p for run in runs for p in run.front()], axis=0),
            series(results.variants.index(variant)),
        )
        ax.scatter(
            points[:, 0],
            points[:, 1],
            s=9,
            color=style["color"],
            marker=style["marker"],
            alpha=0.3,
            linewidths=0,
        )
        best = moocore.filter_dominated(points)
        lines += ax.step(*best.T, where="post", markerfacecolor="none", markersize=6, **style)
    ax.legend(lines, map(literal, grouped))
    return _label_objectives(ax)


@styled
def plot_attainment(results: Results, *, instance: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw each variant's median attainment surface, in a band from the 25% surface to the 75% one."""
    ax, grouped, lines = axes_or_new(ax), results.by_variant(instance), []
    everything = np.array([point for runs in grouped.values() for run in runs for point in run.front()])
    far = everything.max(axis=0) + np.maximum(
        0.08 * np.ptp(everything, axis=0), (0.01 * everything[0, 0], 0.5)
    )
    for variant, runs in grouped.items():
        points = np.array([point for run in runs for point in run.front()])
        sets = [number for number, run in enumerate(runs, 1) for _ in run.front()]
        low, median, high = (
            _staircase(moocore.eaf(points, sets, percentiles=[level]), far) for level in (25, 50, 75)
        )
        style = series(results.variants.index(variant), marker="")
        ax.fill(*np.concatenate([low, high[::-1]]).T, color=style["color"], alpha=0.16, linewidth=0)
        lines += ax.plot(*median.T, **style)
    ax.set(xlim=(None, far[0]), ylim=(None, far[1]))
    ax.legend(lines, map(literal, grouped))
    return _label_objectives(ax)


@styled
def plot_boxes(
    results: Results, *, instance: str | None = None, measure: str = "hypervolume", ax: Axes | None = None
) -> Axes:
    """Draw a box plot of a measure at the end of each variant's runs."""
    ax, grouped = axes_or_new(ax), results.by_variant(instance)
    values = [[results.final(run, measure) for run in runs] for runs in grouped.values()]
    parts = ax.boxplot(values, widths=0.55, patch_artist=True, medianprops={"color": "black"})
    for variant, box in zip(grouped, parts["boxes"], strict=True):
        box.set_facecolor((series(results.variants.index(variant))["color"], 0.45))
    crowded = sum(map(len, grouped)) > 30
    slant: dict[str, Any] = {"rotation": 25, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    ax.set_xticks(range(1, len(grouped) + 1), map(literal, grouped), **slant)
    ax.set_ylabel(MEASURES[measure])
    return ax


@styled
def plot_evolution(
    results: Results,
    *,
    instance: str | None = None,
    variant: str | None = None,
    run: str = "median",
    generations: Sequence[int] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the front of the `median` or the `best` run, by hypervolume, at chosen generations."""
    require_choice("`run`", run, ("median", "best"))
    ax = axes_or_new(ax)
    runs = results.ranked_runs(instance, variant or next(iter(results.by_variant(instance))))
    chosen = runs[len(runs) // 2 if run == "median" else 0]
    last = int(chosen.logbook["gen"][-1])
    generations = generations or sorted({round(share * last) for share in (0.02, 0.1, 0.2, 0.5, 1)})
    colours = colormaps["viridis"](np.linspace(0.85, 0, len(generations)))
    for index, (generation, colour) in enumerate(zip(generations, colours, strict=True)):
        # Earlier markers are larger, so a front that has not moved hides none.
        style = series(index, color=colour, markersize=4 + 1.6 * (len(generations) - 1 - index))
        points = np.array(chosen.front(generation))
        ax.step(*points.T, where="post", markerfacecolor="none", label=str(generation), **style)
    ax.legend(title="Generation", title_fontsize=8, loc="center left", bbox_to_anchor=(1, 0.5))
    ax.set_title(literal(f"{chosen.variant}, {run} run"))
    return _label_objectives(ax)


def _staircase(surface: Any, far: Any) -> Any:
    corners = surface[np.argsort(surface[:, 0]), :2]
    lengths, cuts = np.repeat([*corners[:, 0], far[0]], 2)[:-1], np.repeat([far[1], *corners[:, 1]], 2)[1:]
    return np.stack([lengths, cuts], axis=1)


def _label_objectives(ax: Axes) -> Axes:
    ax.set(xlabel="Length", ylabel="Cuts")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return ax

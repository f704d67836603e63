"""What the memetic method loses without each of its parts, and which of them makes its gains."""

from typing import Any

import numpy as np
from harness.outcomes import OrderResult
from harness.solvers import US, Point
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from deap_strip import plots
from deap_strip.analysis.results import Results
from deap_strip.exports.text_tables import TextTable
from deap_strip.measures.runs import Run
from deap_strip.plots.style import panels, series, share_legend
from reproduction.paper import Outputs

_WHOLE = "whole"
_MEASURES = ("Score lost", "Gap added (points)")


def ablation_files(results: Results) -> Outputs:
    losses = {variant: _losses(results, variant) for variant in results.variants if variant != _WHOLE}
    losses = dict(sorted(losses.items(), key=lambda entry: -entry[1][..., 0].mean()))
    figure, axes = panels(1, 2, height=1.2 + 0.3 * len(losses))
    for measure, ax in enumerate(axes):
        _draw(ax, results, {variant: loss[..., measure] for variant, loss in losses.items()})
        ax.set_xlabel(_MEASURES[measure])
        ax.label_outer()
    share_legend(figure)
    yield "ablation", figure

    rows = [
        [variant, *("{:.3f} ± {:.3f}".format(*_mean_and_margin(each)) for each in np.moveaxis(loss, -1, 0))]
        for variant, loss in losses.items()
    ]
    yield "ablation", TextTable(["variant", *map(str.lower, _MEASURES)], rows)
    yield "ablation-gains", _gains(results)


def _losses(results: Results, variant: str) -> Any:
    """Return the two measures for each instance and seed, against the whole method with that seed."""

    def figures(run: Run) -> Any:
        points = [Point(material, int(cuts)) for material, cuts in run.front()]
        outcome = OrderResult(results.problem(run.instance), points={US: points})
        return np.array([-outcome.score(), 100 * outcome.gap()])

    return np.array(
        [
            [figures(run) - figures(whole) for run, whole in zip(runs[variant], runs[_WHOLE], strict=True)]
            for runs in map(results.by_variant, results.problems)
        ]
    )


def _mean_and_margin(losses: Any) -> tuple[float, float]:
    """Return the mean over the instances, and half its 95% confidence interval."""
    means = losses.mean(axis=1)
    return means.mean(), stats.t.ppf(0.975, len(means) - 1) * stats.sem(means)


def _draw(ax: Axes, results: Results, losses: dict[str, Any]) -> None:
    rows = np.arange(len(losses))
    means, margins = zip(*map(_mean_and_margin, losses.values()), strict=True)
    ax.barh(rows, means, 0.6, xerr=margins, color="#cccccc", label="Mean, with its 95% interval")
    copied = np.array([problem.piece_count > len(problem.items) for problem in results.problems.values()])
    by_instance = np.array([loss.mean(axis=1) for loss in losses.values()])
    for index, label in enumerate(("An order without copies", "An order with copies")):
        chosen = by_instance[:, copied == index]
        style = series(index, linestyle="", markersize=3.5, label=label)
        ax.plot(chosen.ravel(), np.repeat(rows + 0.3 * index - 0.15, chosen.shape[1]), **style)
    ax.axvline(0, color="black", linewidth=0.8)
    ax.set_yticks(rows, list(losses))
    ax.invert_yaxis()
    ax.legend()


def _gains(results: Results) -> Figure:
    """Draw the whole method on the second instance and on the last, which has copies."""
    names = list(results.problems)
    figure, axes = panels(2, 2, width=4.6, height=3)
    for left, right, instance in zip(axes[::2], axes[1::2], (names[1], names[-1]), strict=True):
        for ax, against in ((left, "gen"), (right, "seconds")):
            plots.plot_operators(results, instance=instance, variant=_WHOLE, against=against, ax=ax)
            ax.set_title(instance)
        left.get_legend().remove()  # type: ignore[union-attr]
    return figure

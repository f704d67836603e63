"""The figures of a report, as panels of `deap_strip.plots`."""

import math
from collections.abc import Iterator
from statistics import median

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from deap_strip import plots
from deap_strip.measures.runs import Results
from deap_strip.plots.gains import has_history
from deap_strip.plots.style import literal, panels, share_legend
from deap_strip.study.store import file_name

Named = Iterator[tuple[str, Figure]]

# More series than colours cannot be told apart. The tables have every variant.
_MOST_VARIANTS = 7
_MOST_IN_OVERVIEW = 4
_MOST_RANKED = 40
_INDICATORS = (
    "hypervolume",
    "epsilon_additive",
    "epsilon_multiplicative",
    "relative_hypervolume",
    "igd_plus",
)


def study_figures(results: Results) -> Named:
    """Yield each figure with the name of its file."""
    yield "overview", overview(results)
    ranking = results.rankings("igd_plus")[0]
    if ranking.instances > 1 and 1 < len(ranking.ranks) <= _MOST_RANKED:
        figure, (ax,) = panels(width=7, height=1.2 + 0.24 * len(ranking.ranks))
        plots.plot_ranks(results, ax=ax)
        yield "ranks", figure
    for instance in results.problems:
        shown, remark = _best_variants(results, [instance])
        for kind, figure in _comparisons(shown, instance):
            figure.suptitle(literal(instance) + remark, size=11)
            yield file_name(instance, kind), figure
        for kind, figure in _of_all_variants(results, instance):
            figure.suptitle(literal(instance), size=11)
            yield file_name(instance, kind), figure


def overview(results: Results) -> Figure:
    """Return the study at a glance: a row for each of its first instances."""
    instances = list(results.problems)[:_MOST_IN_OVERVIEW]
    shown, remark = _best_variants(results, instances)
    instances = [instance for instance in instances if instance in shown.problems]
    figure, axes = panels(len(instances), 3, width=3.3, height=2.8)
    for row, instance in enumerate(instances):
        left, middle, right = axes[3 * row : 3 * row + 3]
        plots.plot_convergence(shown, instance=instance, measure="best_length", ax=left)
        plots.plot_convergence(shown, instance=instance, measure="igd_plus", against="seconds", ax=middle)
        plots.plot_attainment(shown, instance=instance, ax=right)
        left.set_title(literal(instance) + remark, loc="left", weight="bold")
        middle.set_title("Distance from the best front", loc="left")
        right.set_title("Median attainment", loc="left")
    share_legend(figure)
    return figure


def effects(results: Results, instances: list[str]) -> Figure:
    """Return a panel for each swept parameter, in a row for each instance."""
    count = len(results.swept)
    figure, axes = panels(len(instances), count, width=3, height=2.7)
    for index, ax in enumerate(axes):
        instance, parameter = instances[index // count], results.swept[index % count]
        plots.plot_effect(results, instance=instance, parameter=parameter, ax=ax)
        if index % count:
            ax.sharey(axes[index - 1])
            ax.autoscale(axis="y")
        elif len(instances) > 1:
            ax.set_title(literal(instance), loc="left", weight="bold")
    if any(ax.get_legend() for ax in axes):
        share_legend(figure)
    return figure


def layout_panels(
    results: Results, instance: str, count: int, *, columns: int = 1
) -> tuple[Figure, list[Axes]]:
    """Return panels that are about as flat as the instance's strip."""
    problem, width = results.problems[instance], 7 if columns == 1 else 6
    flatness = 0.5 if problem.stock else float(problem.width) / problem.length_bound
    height = min(max(width * flatness, 0.6), 3.2)
    return panels(count // columns, columns, width=width, height=height + 0.9)


def _best_variants(results: Results, instances: list[str]) -> tuple[Results, str]:
    """Return as many variants as a chart can hold, and a remark for its title if that is not all."""
    costs: dict[str, list[float]] = {}
    for instance in instances:
        for variant, sample in results.costs(instance, "igd_plus").items():
            costs.setdefault(variant, []).extend(sample)
    if len(results.variants) <= _MOST_VARIANTS:
        return results, ""
    best = sorted(costs, key=lambda variant: median(costs[variant]))[:_MOST_VARIANTS]
    return results.only(best), f": the best {len(best)} of {len(costs)} variants" * (len(best) < len(costs))


def _comparisons(results: Results, instance: str) -> Named:
    grouped = results.by_variant(instance)
    variants = list(grouped)

    figure, axes = panels(2, 3, width=3.5)
    plots.plot_convergence(results, instance=instance, against="seconds", ax=axes.pop(3))
    for ax, measure in zip(axes, _INDICATORS, strict=True):
        plots.plot_convergence(results, instance=instance, measure=measure, ax=ax)
    share_legend(figure)
    yield "convergence", figure

    figure, (left, right) = panels(1, 2)
    plots.plot_fronts(results, instance=instance, ax=left).set_title("Best fronts")
    plots.plot_attainment(results, instance=instance, ax=right).set_title("Attainment: median and quartiles")
    right.get_legend().remove()  # type: ignore[union-attr]
    share_legend(figure)
    yield "fronts", figure

    if len(variants) > 1:
        figure, axes = _grid(len(variants) - 1, 3, height=3.4)
        for ax, other in zip(axes, variants[1:], strict=True):
            plots.plot_attainment_difference(results, instance=instance, variants=(variants[0], other), ax=ax)
        yield "differences", figure

    figure, axes = _grid(len(_INDICATORS), 3, width=3.2)
    for ax, measure in zip(axes, _INDICATORS, strict=True):
        plots.plot_boxes(results, instance=instance, measure=measure, ax=ax)
    yield "boxes", figure

    figure, axes = panels(len(variants), 2, height=2.5)
    for index, ax in enumerate(axes):
        run = ("median", "best")[index % 2]
        plots.plot_evolution(results, instance=instance, variant=variants[index // 2], run=run, ax=ax)
    yield "evolution", figure

    if credited := [variant for variant, runs in grouped.items() if has_history(runs)]:
        figure, axes = panels(len(credited), 2, width=4.6, height=2.4)
        for left, right, variant in zip(axes[::2], axes[1::2], credited, strict=True):
            plots.plot_operators(results, instance=instance, variant=variant, ax=left)
            plots.plot_operators(results, instance=instance, variant=variant, against="seconds", ax=right)
            left.get_legend().remove()  # type: ignore[union-attr]
        yield "operators", figure


def _of_all_variants(results: Results, instance: str) -> Named:
    if any(run.swept for runs in results.by_variant(instance).values() for run in runs):
        yield "effects", effects(results, [instance])

    figure, axes = layout_panels(results, instance, min(2, len(results.best_genes(instance))))
    for ax, end in zip(axes, ("shortest", "fewest_cuts"), strict=False):
        plots.plot_layout(results, instance=instance, end=end, ax=ax)
    yield "layouts", figure

    if not results.problem(instance).stages:
        figure, axes = layout_panels(results, instance, 2, columns=2)
        plots.plot_cut_modes(results, instance=instance, axes=axes)
        yield "cut-modes", figure


def _grid(count: int, most_columns: int, **size: float) -> tuple[Figure, list[Axes]]:
    rows = math.ceil(count / most_columns)
    figure, axes = panels(rows, math.ceil(count / rows), **size)
    for ax in axes[count:]:
        ax.remove()
    return figure, axes[:count]

"""The figures of a report, as panels of `deap_strip.plots`."""

import math
from collections.abc import Iterator
from itertools import chain, combinations, product
from statistics import median

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from deap_strip import plots
from deap_strip.analysis.results import Results
from deap_strip.measures.runs import INDICATORS, least_measure
from deap_strip.plots.gains import has_history
from deap_strip.plots.style import literal, panels, share_legend
from deap_strip.study.store import file_name

Named = Iterator[tuple[str, Figure]]

# More series than colours cannot be told apart. The tables have every variant.
_MOST_VARIANTS = 7
_MOST_IN_OVERVIEW = 4
_MOST_RANKED = 40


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
        for kind, figure in chain(_final_fronts(shown, instance), _histories(shown, instance)):
            figure.suptitle(literal(instance) + remark, size=11)
            yield file_name(instance, kind), figure
        for kind, figure in _of_all_variants(results, instance):
            figure.suptitle(literal(instance), size=11)
            yield file_name(instance, kind), figure


def left_out(results: Results) -> str:
    """Say which figures these results cannot have, or nothing if they can have all."""
    if len(results.objectives) == 2:
        return ""
    return (
        "the figures of attainment, of its differences and of a front's evolution need exactly two "
        f"objectives. This study has {len(results.objectives)}, so they are left out"
    )


def overview(results: Results) -> Figure:
    """Return the study at a glance: a row for each of its first instances."""
    instances = list(results.problems)[:_MOST_IN_OVERVIEW]
    shown, remark = _best_variants(results, instances)
    instances = [instance for instance in instances if instance in shown.problems]
    figure, axes = panels(len(instances), 3, width=3.3, height=2.8)
    least = least_measure(results.objectives[0])
    for row, instance in enumerate(instances):
        left, middle, right = axes[3 * row : 3 * row + 3]
        if shown.with_history(instance):
            plots.plot_convergence(shown, instance=instance, measure=least, ax=left)
            plots.plot_convergence(shown, instance=instance, measure="igd_plus", against="seconds", ax=middle)
        else:
            plots.plot_boxes(shown, instance=instance, measure=least, ax=left)
            plots.plot_boxes(shown, instance=instance, measure="igd_plus", ax=middle)
        left.set_title(literal(instance) + remark, loc="left", weight="bold")
        middle.set_title("Distance from the best front", loc="left")
        if len(results.objectives) == 2:
            plots.plot_attainment(shown, instance=instance, ax=right).set_title(
                "Median attainment", loc="left"
            )
        else:
            plots.plot_parallel(shown, instance=instance, ax=right).set_title("Best fronts", loc="left")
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
    remark = f": the best {len(best)} of {len(costs)} variants" if len(best) < len(costs) else ""
    return results.only(best), remark


def _final_fronts(results: Results, instance: str) -> Named:
    figure, axes = _grid(len(INDICATORS), 3, width=3.2)
    for ax, measure in zip(axes, INDICATORS, strict=True):
        plots.plot_boxes(results, instance=instance, measure=measure, ax=ax)
    yield "boxes", figure
    if len(results.objectives) == 2:
        yield from _two_objectives(results, instance)
    elif len(results.objectives) > 2:
        yield from _many_objectives(results, instance)


def _two_objectives(results: Results, instance: str) -> Named:
    figure, (left, right) = panels(1, 2)
    plots.plot_fronts(results, instance=instance, ax=left).set_title("Best fronts")
    plots.plot_attainment(results, instance=instance, ax=right).set_title("Attainment: median and quartiles")
    right.get_legend().remove()  # type: ignore[union-attr]
    share_legend(figure)
    yield "fronts", figure

    first, *others = results.by_variant(instance)
    if others:
        figure, axes = _grid(len(others), 3, height=3.4)
        for ax, other in zip(axes, others, strict=True):
            plots.plot_attainment_difference(results, instance=instance, variants=(first, other), ax=ax)
        yield "differences", figure

    if variants := list(results.with_history(instance)):
        figure, axes = panels(len(variants), 2, height=2.5)
        for ax, (variant, run) in zip(axes, product(variants, ("median", "best")), strict=True):
            plots.plot_evolution(results, instance=instance, variant=variant, run=run, ax=ax)
        yield "evolution", figure


def _many_objectives(results: Results, instance: str) -> Named:
    pairs = list(combinations(results.objectives, 2))
    figure, axes = _grid(len(pairs), 4, width=3.3, height=2.9)
    for ax, pair in zip(axes, pairs, strict=True):
        plots.plot_fronts(results, instance=instance, objectives=pair, ax=ax)
    share_legend(figure)
    yield "fronts", figure

    figure, (ax,) = panels(width=2.5 + 1.4 * len(results.objectives), height=3.6)
    plots.plot_parallel(results, instance=instance, ax=ax)
    yield "parallel", figure


def _histories(results: Results, instance: str) -> Named:
    grouped = results.with_history(instance)
    if grouped:
        figure, axes = panels(2, 3, width=3.5)
        plots.plot_convergence(results, instance=instance, against="seconds", ax=axes.pop(3))
        for ax, measure in zip(axes, INDICATORS, strict=True):
            plots.plot_convergence(results, instance=instance, measure=measure, ax=ax)
        share_legend(figure)
        yield "convergence", figure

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

    if results.with_history(instance):
        plans = list(dict.fromkeys(results.best_plan(instance, name) for name in results.objectives))
        figure, axes = layout_panels(results, instance, len(plans))
        for ax, plan in zip(axes, plans, strict=True):
            plots.plot_plan(results.problem(instance), plan, ax=ax)
        yield "layouts", figure

    if results.best_genes(instance) and not results.problem(instance).stages:
        figure, axes = layout_panels(results, instance, 2, columns=2)
        plots.plot_cut_modes(results, instance=instance, axes=axes)
        yield "cut-modes", figure


def _grid(count: int, most_columns: int, **size: float) -> tuple[Figure, list[Axes]]:
    rows = math.ceil(count / most_columns)
    figure, axes = panels(rows, math.ceil(count / rows), **size)
    for ax in axes[count:]:
        ax.remove()
    return figure, axes[:count]

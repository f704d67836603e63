"""Layouts for a paper: the whole strip in one Axes, with numbered pieces."""

import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes

from deap_strip.errors import require_choice
from deap_strip.exports.drawing import CUT, draw
from deap_strip.exports.pages import BADGE, paint_shapes
from deap_strip.gene import parse_gene
from deap_strip.measures.runs import Results
from deap_strip.plan import Plan, make_plan
from deap_strip.plots.style import axes_or_new, styled
from deap_strip.problem import Problem
from deap_strip.support.choices import CUT_MODES

_MOST_NUMBERED_PIECES, _LEAST_NUMBERED_SIDE = 100, 20
_GENE_LINES, _GENE_LINE_LENGTH = 3, 110


@styled
def plot_plan(
    problem: Problem, plan: Plan, *, gene: bool = True, cut_numbers: bool = False, ax: Axes | None = None
) -> Axes:
    """Draw a plan with numbers on its pieces or on its cuts, and under it its gene."""
    ax, drawing = axes_or_new(ax), draw(problem, plan, wrap=False, numbered=cut_numbers)
    (row,) = drawing.rows
    paint_shapes(ax, drawing, row)
    for x, y, number in row.numbers:
        ax.text(x, y, str(number), ha="center", va="center", size=6, color=CUT, bbox=BADGE)
    if not cut_numbers and len(row.boxes) <= _MOST_NUMBERED_PIECES:
        for number, (x, y, width, height) in enumerate(row.boxes.tolist()):
            if min(width, height) >= _LEAST_NUMBERED_SIDE:
                ax.text(x + width / 2, y + height / 2, str(number), ha="center", va="center", size=7)
    ax.set(
        xlim=(-3, plan.length * drawing.scale + 3),
        ylim=(drawing.height + 3, -3),
        aspect="equal",
        xticks=[],
        yticks=[],
    )
    ax.set_frame_on(False)
    ax.set_title(f"Length {plan.length:.6g}, {plan.cuts:,} {problem.cut_mode} cuts")
    if gene:
        lines = textwrap.wrap(plan.gene[:1000], _GENE_LINE_LENGTH, max_lines=_GENE_LINES, placeholder=" ...")
        ax.set_xlabel("\n".join(lines), size=6.5, family="monospace")
    return ax


def plot_layout(
    results: Results, *, instance: str | None = None, end: str = "shortest", ax: Axes | None = None
) -> Axes:
    """Draw the plan at one end of the best front: `shortest` or `fewest_cuts`."""
    require_choice("`end`", end, ("shortest", "fewest_cuts"))
    gene = results.best_genes(instance)[0 if end == "shortest" else -1]
    return plot_plan(results.problem(instance), results.plan(instance, gene), ax=ax)


@styled
def plot_cut_modes(
    results: Results, *, instance: str | None = None, axes: Sequence[Axes] | None = None
) -> Sequence[Axes]:
    """Draw the shortest layout twice, with its guillotine and its non-guillotine cuts, in two Axes."""
    if axes is None:
        from matplotlib import pyplot

        axes = list(pyplot.subplots(1, 2, figsize=(12, 4), layout="constrained")[1])
    gene = parse_gene(results.best_genes(instance)[0])
    for ax, mode in zip(axes, CUT_MODES, strict=True):
        problem = results.problem(instance).replace(cut_mode=mode)
        plot_plan(problem, make_plan(problem, gene), gene=False, cut_numbers=True, ax=ax)
    return axes

"""Measures and charts, on runs that are written out by hand."""

import moocore
import numpy as np
import pytest
from matplotlib.figure import Figure

from deap_strip import InputError, Item, Problem, plots
from deap_strip.analysis.results import Results
from deap_strip.measures.runs import Run
from deap_strip.study import figures, tables

PROBLEM = Problem([Item(10, 2, 5)], 10)  # The bounds are 10 and 5.


def run(variant, front, *, instance="x", survival=(), **swept):
    logbook = {
        "gen": [0, 10],
        "evaluations": [1, 100],
        "seconds": [0.1, 1],
        "hypervolume": [0, 1 / front[0][0]],
        "best_length": [40, front[0][0]],
        "fewest_cuts": [11, front[-1][1]],
    }
    configuration = {"sweep": {"family": "", "values": swept}} if swept else {}
    return Run(instance, variant, 1, configuration, "1", logbook, {0: [(40, 11)], 10: front}, [], survival)


def results_of(*runs):
    return Results({each.instance: PROBLEM for each in runs}, list(runs))


def drawn(plot, results, **options):
    ax = Figure(layout="constrained").subplots()
    assert plot(results, ax=ax, **options) is ax
    return ax


def test_igd_plus_and_the_relative_hypervolume_worked_by_hand():
    best, near = run("a", [(10, 9), (20, 5)]), run("b", [(13, 7)])
    results = results_of(best, near, run("c", [(30, 11)]))
    # The best front is all three points. From (13, 7), two of them lie 3 / 10 and 2 / 5 away.
    assert results.final(near, "igd_plus") == pytest.approx((0.3 + 0 + 0.4) / 3)
    # The box ends at (21, 10), and the best front covers 3 × 1 + 7 × 3 + 1 × 5 of it.
    relative = [results.final(each, "relative_hypervolume") for each in results.runs]
    assert relative == pytest.approx([15 / 29, 24 / 29, 0])
    assert results.only(["b"]).final(near, "igd_plus") == results.final(near, "igd_plus")
    assert results.rankings("relative_hypervolume")[0].ranks == {"a": 2, "b": 1, "c": 3}


def test_the_difference_of_attainment_equals_moocores():
    rng = np.random.default_rng(1)
    fronts = [sorted(map(tuple, moocore.filter_dominated(rng.integers(10, 30, (6, 2))))) for _ in range(8)]
    results = results_of(*(run("ab"[index // 4], front) for index, front in enumerate(fronts)))
    (mesh,) = drawn(plots.plot_attainment_difference, results).collections
    sides = [[(*point, k) for k in range(4) for point in fronts[first + k]] for first in (0, 4)]
    rectangles = moocore.eafdiff(*sides, intervals=4, rectangles=True)
    corners = mesh.get_coordinates()[:-1, :-1].reshape(-1, 2) + 0.01
    inside = ((rectangles[:, :2] <= corners[:, None]) & (corners[:, None] < rectangles[:, 2:4])).all(axis=2)
    assert np.ptp(rectangles[:, 4]) > 1
    assert mesh.get_array().ravel().tolist() == pytest.approx((inside @ rectangles[:, 4] / 4).tolist())


def test_variants_with_more_runs_attain_no_more_for_that():
    results = results_of(*[run("a", [(12, 7)])] * 3, run("b", [(12, 7)]))
    assert not drawn(plots.plot_attainment_difference, results).collections[0].get_array().any()


def test_the_diagram_joins_ranks_within_the_critical_difference():
    # On 4 instances the critical difference of 3 variants is 1.66.
    results = results_of(*(run(v, [(11 + k, 5)], instance=i) for i in "wxyz" for k, v in enumerate("cab")))
    ax = drawn(plots.plot_ranks, results)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["c  1.00", "a  2.00", "b  3.00"]
    bars = [np.round(line.get_xdata()).tolist() for line in ax.lines if len(line.get_xdata()) == 2]
    assert bars == [[1, 2], [2, 3]] and "difference 1.66" in ax.get_xlabel()


def test_an_effect_is_the_median_over_the_other_parameters():
    cases = [("10", "a", 11), ("10", "b", 13), ("9", "a", 20), ("9", "b", 30)]
    results = results_of(*(run(n + k, [(length, 5)], size=n, kind=k) for n, k, length in cases))
    ax = drawn(plots.plot_effect, results, parameter="size", measure="best_length")
    assert [label.get_text() for label in ax.get_xticklabels()] == ["9", "10"]
    assert list(ax.lines[0].get_ydata()) == [25, 12]


def test_operators_show_their_gains_and_old_runs_show_none():
    def slot(name, gain, seconds):
        counts = {"slot": name, "operator": name, "offspring": 4, "survivors": 1}
        return counts | {"gain": gain, "seconds": seconds, "history": [[10, gain, seconds]]}

    results = results_of(
        *(run("a", [(12, 7)], survival=[slot("fuse", g, 3), slot("anneal", 0.1, 1)]) for g in (0.2, 0.6))
    )
    ax = drawn(plots.plot_operators, results, against="seconds")
    assert ax.lines[0].get_xydata()[-1].tolist() == pytest.approx([3, 0.4])
    assert ax.get_legend().get_texts()[0].get_text() == "fuse\n80% of the gain, 75% of the time"
    assert tables.survival(results).rows[0][4:] == pytest.approx([8, 2, 0.25, 0.8, 6])

    old = results_of(run("a", [(12, 7)], survival=[dict(list(slot("fuse", 0, 0).items())[:4])]))
    assert tables.survival(old).rows[0][4:] == [4, 1, 0.25, None, None]
    with pytest.raises(InputError, match="run the study again"):
        plots.plot_operators(old)


@pytest.mark.parametrize("plot", [plots.plot_convergence, plots.plot_fronts, plots.plot_attainment])
def test_a_legend_covers_no_curve(plot):
    ax = drawn(plot, results_of(*(run(f"variant {k}", [(11 + k, 9 - k)]) for k in range(4))))
    ax.figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert not legend.overlaps(ax.get_window_extent()) and legend.x1 <= ax.figure.bbox.x1


def test_of_many_variants_the_overview_shows_the_best_and_says_so():
    figure = figures.overview(results_of(*(run(f"v{k}", [(30 - k, 5)]) for k in range(9))))
    assert [text.get_text() for text in figure.legends[0].get_texts()] == [f"v{k}" for k in range(2, 9)]
    assert "the best 7 of 9" in figure.axes[0].get_title("left")

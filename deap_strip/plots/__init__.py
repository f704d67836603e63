"""Figures. Each function takes results and an optional Axes, and returns the Axes."""

from typing import TYPE_CHECKING

from deap_strip.lazy import lazy_names

if TYPE_CHECKING:
    from deap_strip.plots.charts import (
        plot_attainment,
        plot_boxes,
        plot_convergence,
        plot_evolution,
        plot_fronts,
    )
    from deap_strip.plots.layouts import plot_cut_modes, plot_layout, plot_plan

_NAMES = {
    "charts": "plot_attainment plot_boxes plot_convergence plot_evolution plot_fronts",
    "layouts": "plot_cut_modes plot_layout plot_plan",
}

__all__ = [
    "plot_attainment",
    "plot_boxes",
    "plot_convergence",
    "plot_cut_modes",
    "plot_evolution",
    "plot_fronts",
    "plot_layout",
    "plot_plan",
]

__getattr__ = lazy_names(__name__, _NAMES)

"""The one style of the study figures, and how they are saved."""

import io
import warnings
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

# Okabe and Ito's colours. Dashes and markers tell the series apart in grey too.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv"
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#ececec",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # Journals refuse Type 3 fonts.
}


def styled(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Run a function in our style, without changing the user's settings."""

    @wraps(function)
    def wrapper(*arguments: Arguments.args, **options: Arguments.kwargs) -> Returned:
        with matplotlib.rc_context(_STYLE):
            return function(*arguments, **options)

    return wrapper


def series(index: int, **changes: Any) -> dict[str, Any]:
    """Return the colour, the dashes and the marker of a series."""
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "marker": _MARKERS[index % len(_MARKERS)],
        **changes,
    }


def literal(text: str) -> str:
    """Keep Matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")


@styled
def panels(
    rows: int = 1, columns: int = 1, *, width: float = 4.2, height: float = 3.1
) -> tuple[Figure, list[Axes]]:
    """Return a figure outside pyplot, with panels of a size in inches."""
    figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(4.8, 3.4), layout="constrained")[1]


@styled
def figure_files(figure: Figure, path: Path) -> dict[Path, bytes]:
    """Render a figure as PNG and as PDF, the same bytes every time."""
    files = {}
    for kind, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
        file = io.BytesIO()
        with warnings.catch_warnings(action="ignore"):  # About glyphs that the font lacks.
            figure.savefig(file, format=kind, dpi=150, metadata=metadata)
        figure.set_layout_engine("none")  # Laying out is the slow part, and once is enough.
        files[path.with_name(f"{path.name}.{kind}")] = file.getvalue()
    return files

"""The table that a paper prints: instances by variants, with marks against a baseline."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import NamedTuple

import numpy as np
from tabulate import tabulate

from deap_strip.exports import latex
from deap_strip.exports.spreadsheets import format_csv
from deap_strip.exports.text_tables import markdown_table, markdown_text
from deap_strip.measures.statistics import SIGNIFICANCE, Comparison
from deap_strip.support.notebook import html_block

BETTER, WORSE, ALIKE = MARKS = "+", "−", "≈"

_COUNTS = f"Total {'/'.join(MARKS)}"
_DIGITS = 4
_SCRIPT_SIZE = 0.85  # The width of a subscript's digits, as a share of the text's.


class Standing(NamedTuple):
    """`mark` is empty for the baseline, and where the baseline has no runs."""

    median: float
    iqr: float
    best: bool
    mark: str


class _Shown(NamedTuple):
    """A cell as text."""

    text: str
    iqr: str = ""
    best: bool = False
    mark: str = ""


def compared_cells(
    values: Mapping[str, Sequence[float]],
    best_of: Callable[[Iterable[float]], float],
    tests: Iterable[Comparison],
    baseline: str,
) -> dict[str, Standing]:
    """Return one instance's cells, from each variant's values and the tests of their pairs."""
    marks = {}
    for test in tests:
        if baseline in (test.first, test.second):
            other = test.second if test.first == baseline else test.first
            marks[other] = {None: ALIKE, other: BETTER, baseline: WORSE}[test.winner]
    quartiles = {variant: np.percentile(sample, (25, 50, 75)).tolist() for variant, sample in values.items()}
    best = best_of(median for _, median, _ in quartiles.values())
    return {
        variant: Standing(median, high - low, median == best, marks.get(variant, ""))
        for variant, (low, median, high) in quartiles.items()
    }


@dataclass(frozen=True, repr=False)
class ComparisonTable:
    """`cells[instance][variant]` has the median, the interquartile range and the mark."""

    measure: str
    baseline: str
    variants: list[str]
    cells: dict[str, dict[str, Standing]]

    @property
    def caption(self) -> str:
        return (
            f"{self.measure}: the median, and its interquartile range. The best of each row is bold. "
            f"Better ({BETTER}) or worse ({WORSE}) than {self.baseline}, or not told apart ({ALIKE}), "
            f"by the Mann-Whitney test with Holm's correction over all pairs, at {SIGNIFICANCE}."
        )

    def counts(self, variant: str) -> tuple[int, ...]:
        """Return on how many instances a variant is better than the baseline, worse, and alike."""
        marks = [row[variant].mark for row in self.cells.values() if variant in row]
        return tuple(map(marks.count, MARKS))

    def to_csv(self) -> str:
        header, *rows = self._written(str, "{}")
        return format_csv(header, rows)

    def to_markdown(self) -> str:
        header, *rows = self._written(markdown_text, "**{}**")
        return markdown_table(header, rows, self._alignment())

    def to_latex(self) -> str:
        """Return tabulars for booktabs, which fit the text of an article. Ranges and marks are set small."""
        header, *rows, counts = [
            [latex.name_cell(name.text, "raggedright"), *map(_latex_cell, cells)]
            for name, *cells in self._shown()
        ]
        counts[0] = _latex_cell(_Shown("/".join(MARKS)))
        header[1:] = [latex.name_cell(variant, "centering") for variant in self.variants]
        return f"% {latex.text(self.caption)}\n{latex.fitted_tabulars(header, rows, counts)}"

    def __repr__(self) -> str:
        header, *rows = self._written(str, "{}")
        return tabulate(rows, header, disable_numparse=True, colalign=self._alignment())

    def _repr_html_(self) -> str:
        header, *rows = self._written(escape, "<b>{}</b>")
        table = tabulate(rows, header, "unsafehtml", disable_numparse=True, colalign=self._alignment())
        return html_block(table, f"<p>{escape(self.caption)}</p>")

    def _alignment(self) -> list[str]:
        return ["left", *["right"] * len(self.variants)]

    def _written(self, as_text: Callable[[str], str], bold: str) -> list[list[str]]:
        def written(cell: _Shown) -> str:
            if not cell.iqr:
                return as_text(cell.text)
            median = bold.format(cell.text) if cell.best else cell.text
            return f"{median} ({cell.iqr}) {cell.mark}".strip()

        return [list(map(written, line)) for line in self._shown()]

    def _shown(self) -> list[list[_Shown]]:
        lines = [list(map(_Shown, ["instance", *self.variants]))]
        for instance, row in self.cells.items():
            decimals = _decimals(list(row.values()))
            shown = {
                variant: _Shown(f"{median:.{decimals}f}", f"{iqr:.{decimals}f}", best, mark)
                for variant, (median, iqr, best, mark) in row.items()
            }
            lines.append([_Shown(instance), *(shown.get(variant, _Shown("")) for variant in self.variants)])
        counts = [
            "" if name == self.baseline else "/".join(map(str, self.counts(name))) for name in self.variants
        ]
        return [*lines, list(map(_Shown, [_COUNTS, *counts]))]


def _decimals(cells: list[Standing]) -> int:
    """Return how many decimals a row needs: for four digits of its largest median, or fewer if they do."""
    largest = max(abs(cell.median) for cell in cells) or 1
    most = max(0, _DIGITS - 1 - math.floor(math.log10(largest)))
    values = [value for cell in cells for value in (cell.median, cell.iqr)]
    return next((n for n in range(most) if all(round(value, n) == value for value in values)), most)


def _latex_cell(cell: _Shown) -> latex.Boxed:
    if not cell.iqr:
        return latex.Boxed(latex.text(cell.text), latex.width(cell.text))
    median = cell.text.replace("-", "$-$")
    if cell.best:
        median = rf"\textbf{{{median}}}"
    mark = latex.text(cell.mark).strip("$")
    width = latex.width(cell.text) + _SCRIPT_SIZE * latex.width(cell.iqr)
    return latex.Boxed(rf"{median}$_{{{cell.iqr}}}^{{{mark}}}$", width)

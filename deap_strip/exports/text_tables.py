"""One table as CSV, Markdown, LaTeX or aligned text."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tabulate import tabulate

from deap_strip.exports import latex
from deap_strip.exports.spreadsheets import format_csv

_MARKUP = re.compile(r"([\\`*|<>\[\]$&~]|\b_|_\b)")
_FIGURES = re.compile(r"[\d.,%+-]*")


class TextTable(NamedTuple):
    """Text cells align left, and numbers right. CSV has every digit."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]

    def files(self, path: Path) -> dict[Path, str]:
        texts = {"csv": format_csv(self.header, self.rows), "md": self.markdown(), "tex": self.latex()}
        return {path.with_name(f"{path.name}.{suffix}"): text for suffix, text in texts.items()}

    def aligned(self) -> str:
        # As a header, the first line would widen every column.
        return tabulate(self._lines(), tablefmt="plain", disable_numparse=True, colalign=self._alignment())

    def markdown(self) -> str:
        header, *rows = [list(map(markdown_text, line)) for line in self._lines()]
        return markdown_table(header, rows, self._alignment())

    def latex(self) -> str:
        """Return a tabular for the booktabs package."""
        header, *rows = [list(map(latex.text, line)) for line in self._lines()]
        return latex.tabular("".join(side[0] for side in self._alignment()), [header], rows)

    def _lines(self) -> list[list[str]]:
        return [list(self.header), *([_cell(value) for value in row] for row in self.rows)]

    def _alignment(self) -> list[str]:
        def has_words(column: int) -> bool:
            return any(
                isinstance(cell := row[column], str) and not _FIGURES.fullmatch(cell) for row in self.rows
            )

        return ["left" if has_words(column) else "right" for column in range(len(self.header))]


def markdown_text(text: str) -> str:
    return _MARKUP.sub(r"\\\1", text)


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]], alignment: Sequence[str]) -> str:
    """Return a table of cells that are in Markdown already."""
    return tabulate(rows, header, "pipe", disable_numparse=True, colalign=alignment if rows else None) + "\n"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 10**4 else f"{value:.4g}" if abs(value) < 1 else f"{value:.5g}"
    return "" if value is None else str(value)

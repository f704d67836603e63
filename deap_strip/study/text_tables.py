"""One table as CSV, Markdown, LaTeX or aligned text."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from deap_strip.exports.spreadsheets import format_csv

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "ε": r"$\varepsilon$",
}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"}
_LATEX |= {character: f"\\{character}" for character in "&%$#_{}"}


class TextTable(NamedTuple):
    """Text cells align left, and numbers right. CSV has every digit."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]

    def files(self, path: Path) -> dict[Path, str]:
        texts = {"csv": format_csv(self.header, self.rows), "md": self.markdown(), "tex": self.latex()}
        return {path.with_name(f"{path.name}.{suffix}"): text for suffix, text in texts.items()}

    def aligned(self) -> str:
        lines = self._lines()
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        pads = [str.ljust if text else str.rjust for text in self._text_columns()]
        return "\n".join(
            "  ".join(pad(cell, width) for pad, cell, width in zip(pads, line, widths, strict=True)).rstrip()
            for line in lines
        )

    def markdown(self) -> str:
        head, *rows = [
            [re.sub(r"([\\`*|<>\[\]$&~]|\b_|_\b)", r"\\\1", cell) for cell in line] for line in self._lines()
        ]
        rule = ["---" if text else "--:" for text in self._text_columns()]
        return "".join(f"| {' | '.join(line)} |\n" for line in (head, rule, *rows))

    def latex(self) -> str:
        """Return a tabular for the booktabs package."""
        head, *rows = [
            " & ".join(cell.translate(str.maketrans(_LATEX)) for cell in line) + r" \\"
            for line in self._lines()
        ]
        columns = "".join("l" if text else "r" for text in self._text_columns())
        lines = [
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
            head,
            r"\midrule",
            *rows,
            r"\bottomrule",
            r"\end{tabular}",
        ]
        return "\n".join([*lines, ""])

    def _lines(self) -> list[list[str]]:
        return [list(self.header), *([_cell(value) for value in row] for row in self.rows)]

    def _text_columns(self) -> list[bool]:
        def is_words(value: object) -> bool:
            return isinstance(value, str) and not re.fullmatch(r"[\d.,%+-]*", value)

        return [any(is_words(row[index]) for row in self.rows) for index in range(len(self.header))]


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 10**4 else f"{value:.4g}" if abs(value) < 1 else f"{value:.5g}"
    return "" if value is None else str(value)

"""HTML for Jupyter, in which a user's text stays text."""

from collections.abc import Sequence


def html_block(*parts: str) -> str:
    """The classes keep Jupyter from reading what stands between dollar signs as mathematics."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def html_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    from tabulate import tabulate  # Every command loads this module, and few need a table.

    return tabulate(rows, header, "html", disable_numparse=True)

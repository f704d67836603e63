"""An error as the page shows it: in words without flags, with the field and the row that it concerns."""

from collections.abc import Mapping
from typing import Any

from deap_strip.exports.wording import printable


def fault_view(parts: Mapping[str, Any]) -> dict[str, Any]:
    """Word an error from the `parts` of an InputError, which a preview has too.

    The page puts the row in front of `cause` by its own count. `error` has it in front already.
    """
    option, row = parts["option"], parts["row"]
    cause = printable(parts["cause"] if row else ": ".join([*parts["places"], parts["cause"]]))
    table = "stock row" if option == "stock" else "row"
    return {
        "error": f"{table} {row}: {cause}" if row else cause,
        "cause": cause,
        "option": option,
        "row": row,
        "column": parts.get("column"),
    }

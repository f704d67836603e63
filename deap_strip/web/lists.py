"""A cut list or a stock file that the browser sent, and how it is understood."""

from typing import Any

from deap_strip.errors import place
from deap_strip.exports.wording import counted
from deap_strip.formats.order import Reading, Source
from deap_strip.formats.preview import preview
from deap_strip.formats.stock_list import read_stock
from deap_strip.formats.units import Measure
from deap_strip.support.sizes import show
from deap_strip.web.form import Form
from deap_strip.web.phrasing import for_the_page

_MOST_SHOWN = 50


def reading_options(form: Form) -> dict[str, Any]:
    """Return the keywords of `read_problem` that say how to read the list."""
    options = {name: form.text(name) or None for name in ("sheet", "columns", "unit", "decimal", "encoding")}
    return options | {
        "instance": form.whole("instance", "the instance"),
        "rotation": form.text("rotation") != "no",
    }


def understand(source: Source, form: Form) -> dict[str, Any]:
    """Return the `preview`, cut down to the rows that the page shows."""
    found = preview(source.data, **reading_options(form))
    pieces, shown = found["pieces"], {row["row"] for row in found["rows"]}
    summary = [
        f"{counted(sum(piece['quantity'] for piece in pieces), 'piece')} in {counted(len(pieces), 'row')}"
    ]
    if len(found["materials"]) > 1:
        summary.append(counted(len(found["materials"]), "material"))
    if found["left_out"]:
        summary.append(f"{counted(len(found['left_out']), 'row')} left out")
    if found["error"]:
        found["error"]["message"] = for_the_page(found["error"]["message"])
    # The menus and the struck rows say these already.
    notes = [note for note in found["notes"] if not note.startswith(("columns: ", "columns not used: "))]
    if shown and pieces and pieces[-1]["row"] not in shown:
        notes.insert(0, f"only the first {len(shown)} rows are shown here, and all are read")
    return found | {
        "summary": ", ".join(summary),
        "pieces": [piece for piece in pieces if piece["row"] in shown] if shown else pieces[:_MOST_SHOWN],
        "left_out": [entry for entry in found["left_out"] if entry["row"] in shown],
        "notes": list(map(for_the_page, notes)),
    }


def stock_rows(source: Source) -> list[dict[str, str]]:
    """Return a stock file as rows for the page's table."""
    with place("the stock"):
        lines = read_stock([source], Reading(), lambda _: None, carried={})
    return [
        {
            "length": _written(line.length),
            "width": _written(line.width),
            "quantity": str(line.quantity or ""),
            "price": "" if line.price is None else show(line.price),
            "material": str(line.material),
            "label": str(line.label),
        }
        for line in lines
    ]


def _written(size: Measure) -> str:
    return f"{show(size.value)} {size.unit}".strip()

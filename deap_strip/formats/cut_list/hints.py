"""Free text is not acted on. But where it speaks of what is cut, that must not go unseen."""

from collections.abc import Sequence

from deap_strip.errors import Note, shorten
from deap_strip.formats.cut_list.findings import Findings
from deap_strip.formats.cut_list.layout import Layout
from deap_strip.formats.cut_list.row_materials import thickness_in
from deap_strip.formats.cut_list.values import magnitude
from deap_strip.formats.cut_list.vocabulary import mentions
from deap_strip.formats.order import Line


def give_hints(layout: Layout, lines: Sequence[Line], findings: Findings) -> None:
    _of_notes(layout, lines, findings)
    if not layout.roles.keys() & {"grain", "rotate"} and lines[0].item.rotatable:
        _of_headers(layout, findings)
    if not str(lines[0].material):
        _of_labels(lines, findings)


def _of_notes(layout: Layout, lines: Sequence[Line], findings: Findings) -> None:
    rotatable = {line.row: line.item.rotatable for line in lines}
    for column in (column for column, _ in layout.spare if "note" in column.words):
        for row in (row for row in column.rows if row.number in rotatable):
            matters = ("skip", "grain", "rotate") if rotatable[row.number] else ("skip",)
            if mentions(text := column.text(row), column.language, *matters):
                findings.remark(row, f"{shorten(text)} is only a note, and changes nothing")


def _of_headers(layout: Layout, findings: Findings) -> None:
    texts = [*(side.header for side in layout.sides), *(" ".join(row.filled) for row in layout.table.titles)]
    if text := next((text for text in texts if mentions(text, layout.table.language, "grain", "rotate")), ""):
        advice = ": --no-rotation locks them all"
        findings.general.append(Note(f"{shorten(text)} locks no piece", option="rotation", advice=advice))


def _of_labels(lines: Sequence[Line], findings: Findings) -> None:
    labels = {magnitude(size): line.item.label for line in lines if (size := thickness_in(line.item.label))}
    if len(labels) > 1:
        one, other, *_ = map(shorten, labels.values())
        findings.general.append(f"{one} and {other} are cut from one board, as no column gives a thickness")

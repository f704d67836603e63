"""Free text is not acted on. But where it speaks of what is cut, that must not go unseen."""

from collections import Counter
from collections.abc import Sequence

from deap_strip.errors import Note, shorten
from deap_strip.formats.cut_list.findings import Findings
from deap_strip.formats.cut_list.layout import ColumnLayout
from deap_strip.formats.cut_list.row_materials import thickness_in
from deap_strip.formats.cut_list.values import magnitude
from deap_strip.formats.cut_list.vocabulary import mentions
from deap_strip.formats.order import Line

_MOST_SETS_NAMED = 10


def give_hints(layout: ColumnLayout, lines: Sequence[Line], findings: Findings) -> None:
    _of_notes(layout, lines, findings)
    _of_matches(lines, findings)
    if not layout.roles.keys() & {"grain", "rotate"} and lines[0].item.rotatable:
        _of_headers(layout, findings)
    if not str(lines[0].material):
        _of_labels(lines, findings)


def _of_notes(layout: ColumnLayout, lines: Sequence[Line], findings: Findings) -> None:
    rotatable = {line.row: line.item.rotatable for line in lines}
    columns = {column.index: column for column, _ in layout.spare if "note" in column.words}
    if "note" in layout.details:
        columns[layout.details["note"].index] = layout.details["note"]
    for column in columns.values():
        for row in (row for row in column.rows if row.number in rotatable):
            matters = ("skip", "grain", "rotate") if rotatable[row.number] else ("skip",)
            if mentions(text := column.text(row), column.language, *matters):
                findings.remark(row, f"{shorten(text)} is only a note, and changes nothing")


def _of_headers(layout: ColumnLayout, findings: Findings) -> None:
    texts = [*(side.header for side in layout.sides), *(" ".join(row.filled) for row in layout.table.titles)]
    if text := next((text for text in texts if mentions(text, layout.table.language, "grain", "rotate")), ""):
        advice = ": --no-rotation locks them all"
        findings.general.append(Note(f"{shorten(text)} locks no piece", option="rotation", advice=advice))


def _of_matches(lines: Sequence[Line], findings: Findings) -> None:
    sets = Counter((line.item.match, line.material) for line in lines if line.item.match)
    materials = Counter(match for match, _ in sets)
    for match, count in materials.most_common(_MOST_SETS_NAMED):
        if count > 1:
            findings.general.append(f"the set {shorten(match)} is matched within each of its materials")
    if alone := [shorten(match) for (match, _), count in sets.items() if count == 1]:
        named = ", ".join(alone[:_MOST_SETS_NAMED])
        findings.general.append(f"only one row is cut of the set {named}, so its grain matches no other")


def _of_labels(lines: Sequence[Line], findings: Findings) -> None:
    labels = {magnitude(size): line.item.label for line in lines if (size := thickness_in(line.item.label))}
    if len(labels) > 1:
        one, other, *_ = map(shorten, labels.values())
        findings.general.append(f"{one} and {other} are cut from one board, as no column gives a thickness")

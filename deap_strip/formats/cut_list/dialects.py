"""Two programs' lists that are no plain tables: OptiCutter's keyed rows, and FreeCAD's rows of edges."""

from deap_strip.errors import Note
from deap_strip.formats.cut_list.findings import Findings
from deap_strip.formats.cut_list.grid import CellGrid, Row
from deap_strip.formats.cut_list.tables import Table
from deap_strip.formats.cut_list.vocabulary import details, language_of

_HEADER_KEY, _KERF_KEY = "@", "K"
_KINDS = {"P": "Part", "S": "Stock"}
_SETTINGS = {"N", "M", "T", "U", _KERF_KEY}
_USUAL_HEADER = [_HEADER_KEY, "Length", "Width", "Quantity", "Label", "Can turn"]
_FACES = list("123456")

# For a part's row: the length and the colour of each of its taped edges.
EdgeRows = dict[int, list[tuple[str, str]]]


def keyed_table(grid: CellGrid, findings: Findings) -> Table | None:
    """Return the table of a list in which each row's first cell says what the row is."""
    keys = {row.cells[0].upper() for row in grid.rows}
    if "P" not in keys or not keys <= {_HEADER_KEY, *_KINDS, *_SETTINGS}:
        return None
    header, head, headers, entries = _USUAL_HEADER, None, [], []
    for row in grid.rows:
        key = row.cells[0].upper()
        if key == _HEADER_KEY:
            header, head = row.cells, head if headers else row
        elif key in _KINDS:
            entries.append((row, _KINDS[key], dict(zip(header[1:], row.cells[1:], strict=False))))
            headers = headers or (header[1:] if key == "P" else [])
        elif row.count_sizes() > 1:  # Then the letters are labels.
            return None
    if not all(Row(0, row.cells[1:3]).count_sizes() == 2 for row, _, _ in entries):
        return None
    _leave_out_settings(grid, findings)
    names = [name for name in dict.fromkeys([*headers, *(n for *_, cells in entries for n in cells)]) if name]
    rows = [Row(row.number, [kind, *(cells.get(name, "") for name in names)]) for row, kind, cells in entries]
    return Table([], [head] if head else [], ["Type", *names], rows, language_of(names))


def _leave_out_settings(grid: CellGrid, findings: Findings) -> None:
    for row in grid.rows:
        key = row.cells[0].upper()
        if key in _SETTINGS:
            findings.leave_out(row, "a setting")
        if key == _KERF_KEY and row.count_sizes():
            advice = f": give --kerf {row.cell(1)}"
            findings.general.append(Note("the list's own kerf is not used", option="kerf", advice=advice))


def take_edge_rows(table: Table, findings: Findings) -> tuple[Table, EdgeRows]:
    """Take out the rows under a part that number its faces, and give each one's kind, length and colour."""
    faces = [row for row in table.rows if len(row.cells) >= len(_FACES) and sorted(row.filled) == _FACES]
    by_number = {row.number: row for row in table.rows} if faces else {}
    edges: EdgeRows = {}
    taken = list(faces)
    for row in faces:
        kinds, lengths, colours = (by_number.get(row.number + step, Row(0, [])) for step in (1, 2, 3))
        words = [details(kind, table.language) for kind in kinds.filled]
        if not words or not all(each & {"edge", "face"} for each in words):
            continue
        taken += [each for each in (kinds, lengths, colours) if each.filled]
        taped = [index for index, kind in enumerate(kinds.cells) if "edge" in details(kind, table.language)]
        edges[row.number - 1] = [(lengths.cell(i), colours.cell(i) or kinds.cell(i)) for i in taped]
    if not edges:
        return table, {}
    for row in taken:
        findings.leave_out(row, "the faces of the part above")
    numbers = {row.number for row in taken}
    return table._replace(rows=[row for row in table.rows if row.number not in numbers]), edges

"""The entries for a file's content, whose kind is recognised from that content."""

from collections.abc import Sequence
from itertools import islice

from deap_strip.errors import InputError, shorten
from deap_strip.formats.cut_list.choices import Choice, parse_choices
from deap_strip.formats.cut_list.findings import Findings
from deap_strip.formats.cut_list.grid import Grid, within_limit
from deap_strip.formats.cut_list.lists import read_pieces, read_sheets
from deap_strip.formats.cut_list.stock_rows import SURELY, calls_it_stock
from deap_strip.formats.cut_list.tables import HEAD_ROWS, Header, Table, find_header, make_table
from deap_strip.formats.cut_list.text import SEPARATORS, split_lines, split_rows
from deap_strip.formats.cut_list.vocabulary import ENGLISH
from deap_strip.formats.files import check_size, decode
from deap_strip.formats.instances import is_instance, read_instance
from deap_strip.formats.order import Order, Reading, StockLine
from deap_strip.formats.workbooks.opening import is_workbook, open_workbook
from deap_strip.formats.workbooks.sheets import Sheet
from deap_strip.support.limits import MAX_INPUT_BYTES, MAX_ROWS

_NAMED = 2  # The strength from which a header is known by its words.


def read_order(data: bytes, reading: Reading, findings: Findings) -> Order:
    """Read a cut list or a benchmark file, and record in `findings` how."""
    check_size(data, MAX_INPUT_BYTES)
    choices = parse_choices(reading.columns)
    if is_workbook(data):
        grid = _workbook_grid(data, reading.sheet, choices, findings, for_stock=False)
    else:
        text, encoding = decode(data, reading.encoding, findings.general.append)
        if reading.sheet is not None:
            raise InputError("the file is not a workbook, so --sheet picks nothing")
        if is_instance(text) and not choices:
            return read_instance(text, reading.instance)
        grid = _text_grid(text, encoding, choices)
    if reading.instance not in (None, 1):
        raise InputError(f"there is no instance {reading.instance}: a cut list holds one order")
    return read_pieces(grid, _table(grid, choices, findings), choices, reading, findings)


def read_stock_file(
    data: bytes, reading: Reading, *, is_cut_list: bool = False
) -> tuple[list[StockLine], list[str]]:
    """Return a stock file's lines, and notes on how it was understood."""
    check_size(data, MAX_INPUT_BYTES)
    findings = Findings()
    if is_workbook(data):
        grid = _workbook_grid(data, None, (), findings, for_stock=True)
    else:
        # An encoding is given for the cut list's sake, and must not garble the offcuts that we wrote.
        is_utf8 = data.decode(errors="ignore").encode() == data
        grid = _text_grid(*decode(data, None if is_utf8 else reading.encoding, findings.general.append), ())
    if is_cut_list and len(findings.sheets) < 2:
        raise InputError("this is the cut list, and it has no stock rows that can be read")
    return read_sheets(grid, _table(grid, (), findings), reading, findings), findings.notes()


def _table(grid: Grid, choices: Sequence[Choice], findings: Findings) -> Table:
    findings.grid = grid
    findings.table = table = make_table(grid, find_header(grid.rows, choices))
    if not table.head:
        findings.grid = grid._replace(source=f"{grid.source}, with no header")
    return table


def _text_grid(text: str, encoding: str, choices: Sequence[Choice]) -> Grid:
    """Split text at the separator under which its header is surest."""
    lines = split_lines(text)
    strengths = {}
    for separator in SEPARATORS:
        head = list(islice(split_rows(lines, separator, strict=False), HEAD_ROWS))
        strengths[separator] = _strength(find_header(head, choices))
        if strengths[separator] > _NAMED:
            break
    separator = max(strengths, key=lambda separator: strengths[separator])
    name, decimal = SEPARATORS[separator]
    rows = within_limit(split_rows(lines, separator, strict=strengths[separator] >= 0))
    return Grid(rows, f"{encoding} text separated by {name}", decimal, name)


def _strength(header: Header | None) -> int:
    return header.strength if header else -1


def _workbook_grid(
    data: bytes, name: str | None, choices: Sequence[Choice], findings: Findings, *, for_stock: bool
) -> Grid:
    with open_workbook(data) as sheets:
        findings.sheets = [sheet.title for sheet in sheets if not sheet.hidden]
        if name is None:
            sheet = _only_list(sheets, choices, findings, for_stock)
        elif not (sheet := next((s for s in sheets if s.title.casefold() == name.casefold()), None)):  # type: ignore[assignment]
            raise InputError(f"there is no sheet {shorten(name)}, only {_titles(sheets)}")
        return sheet.load(MAX_ROWS + 1).grid(f"sheet {shorten(sheet.title)} of a workbook")


def _only_list(sheets: list[Sheet], choices: Sequence[Choice], findings: Findings, for_stock: bool) -> Sheet:
    """Return the one visible sheet that holds a list. Its title may tell the stock from the pieces."""
    strengths = [_strength(find_header(sheet.load(HEAD_ROWS).grid("").rows, choices)) for sheet in sheets]
    lists = [sheet for sheet, strength in zip(sheets, strengths, strict=True) if strength >= _NAMED]
    hidden = [sheet for sheet in lists if sheet.hidden]
    lists = [sheet for sheet in lists if not sheet.hidden]
    if hidden and not lists:
        raise InputError(f"only the hidden sheets {_titles(hidden)} hold a list: name one with --sheet")
    if hidden:
        findings.general.append(f"hidden sheets are not read: {_titles(hidden)}")
    lists = lists or [
        s for s, strength in zip(sheets, strengths, strict=True) if strength >= 0 and not s.hidden
    ]
    if len(lists) > 1:
        claims = [calls_it_stock(sheet.title, ENGLISH) for sheet in lists]
        wanted = [
            s
            for s, claim in zip(lists, claims, strict=True)
            if (bool(claim) if for_stock else claim != SURELY)
        ]
        if len(wanted) != 1:
            way_out = "call the right one 'Stock'" if for_stock else "pick one with --sheet"
            raise InputError(f"the sheets {_titles(lists)} each hold a list: {way_out}")
        if not for_stock:
            stock = _titles([sheet for sheet in lists if sheet not in wanted])
            findings.general.append(f"the sheet {stock} is stock (to cut from it, give this file as --stock)")
        lists = wanted
    return (lists or sheets)[0]


def _titles(sheets: list[Sheet]) -> str:
    return ", ".join(shorten(sheet.title) for sheet in sheets[:20])

import io
import re
import zipfile

import pytest
from books import Sheet, ods, ods_of, xls, xlsx
from cases import USUAL, outcome
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from deap_strip import read_problem
from deap_strip.formats.preview import preview

HEADER = ["Part", "Length", "Width", "Qty"]
SIDE, SHELF = ["Side", 720, 560, 2], ["Shelf", 564, 300, 3]
ROWS = [HEADER, SIDE, SHELF]
OTHER = [HEADER, ["Old", 100, 100, 9]]

LOST_TITLES = '<definedName name="_xlnm.Print_Titles" localSheetId="0">#N/A</definedName>'

each_kind = pytest.mark.parametrize("book", [xlsx, xls, ods])


def read(data, **options):
    seen = preview(data, **options)
    assert seen["error"] is None
    return outcome(seen) | {"notes": "\n".join(seen["notes"])}


def refusal(data, **options):
    return preview(data, **options)["error"]["message"]


def rewritten(data, *replacements):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            part = source.read(name).decode()
            for old, new in replacements:
                part = part.replace(old, new)
            target.writestr(name, part)
    return file.getvalue()


@each_kind
def test_a_list_away_from_the_corner(book):
    rows = [[None, "Kitchen"], [None], *([None, *row] for row in ROWS), [None, "Total", None, None, 5]]
    seen = read(book(Sheet([["Read me"]], "Notes"), Sheet(rows)))
    assert (seen["pieces"], seen["labels"]) == (USUAL, ["Side", "Shelf"])


@each_kind
def test_a_cell_merged_down_is_each_row_s(book):
    rows = [
        [*HEADER, "Grain", "Material"],
        [*SIDE, "yes", "Oak"],
        ["Shelf", 564, None, 3],
        [*SHELF, "no", "MDF"],
    ]
    seen = read(book(Sheet(rows, merged=[(1, 2, 4, 4), (1, 2, 5, 5), (1, 2, 2, 2)])))
    assert (seen["pieces"], seen["materials"]) == ("720x560x2! 564x560x3! 564x300x3", "Oak, MDF")


@each_kind
def test_a_piece_on_two_merged_rows_is_cut_once(book):
    rows, all_four = [[*HEADER, "Holes"], [*SIDE, "front"], [*[None] * 4, "top"], SHELF], range(4)
    assert read(book(Sheet(rows, merged=[(1, 2, column, column) for column in all_four])))["pieces"] == USUAL
    rows[2][0] = "Other side"
    data = book(Sheet(rows, merged=[(1, 2, column, column) for column in all_four[1:]]))
    assert "row 3: the merged quantity" in refusal(data)


@each_kind
def test_a_row_that_is_struck_through_is_left_out(book):
    seen = read(book(Sheet(ROWS, struck_rows=[1])))
    assert seen["pieces"] == "564x300x3"
    assert "row 2: left out, struck through" in seen["notes"]


@each_kind
def test_a_line_through_one_cell(book):
    rows = [[*HEADER, "Notes"], [*SIDE, "sand"], SHELF]
    assert read(book(Sheet(rows, struck_cells=[(1, 0)])))["pieces"] == "564x300x3"
    assert read(book(Sheet(rows, struck_cells=[(1, 4)])))["pieces"] == USUAL
    assert "row 2: the quantity is struck through" in refusal(book(Sheet(rows, struck_cells=[(1, 3)])))


def test_words_that_are_struck_through_within_a_cell():
    old = TextBlock(InlineFont(strike=True), "700")
    rows = [HEADER, ["Side", CellRichText(old, " 720"), 560, 2], SHELF, [CellRichText(old), 1, 1, 1]]
    assert read(xlsx(Sheet(rows)))["pieces"] == USUAL
    rows = [HEADER, ["Side", "OLD 720", 560, 2], SHELF, ["OLD", 1, 1, 1]]
    span = '<text:span text:style-name="struck">700</text:span>'
    assert read(rewritten(ods(Sheet(rows)), ("OLD", span)))["pieces"] == USUAL


@each_kind
def test_hidden_rows_are_a_question(book):
    data = book(Sheet(ROWS, hidden_rows=[2]))
    error = preview(data)["error"]
    assert (error["row"], error["option"], [*error["answers"]]) == (3, "hidden_rows", ["read", "skip"])
    assert read(data, hidden_rows="read")["pieces"] == USUAL
    assert read(data, hidden_rows="skip")["pieces"] == "720x560x2"


@each_kind
def test_hidden_rows_that_hold_no_piece_are_no_question(book):
    rows = [*ROWS, ["Spare", 500, 300, 0], ["Total", None, None, 5]]
    assert read(book(Sheet(rows, hidden_rows=[3, 4])))["pieces"] == USUAL


@each_kind
def test_stock_that_is_struck_through_is_gone(book, write):
    stock = Sheet([HEADER, ["Ply", 2440, 1220, 4], ["Offcut", 900, 600, 1]], "Stock", struck_rows=[2])
    path = write(book(stock, Sheet(ROWS, "Parts")))
    assert [sheet.length for sheet in read_problem(path, stock=path).stock] == [2440]


def test_a_row_without_height_is_hidden():
    data = rewritten(xlsx(Sheet(ROWS)), ('<row r="3"', '<row r="3" ht="0.0"'))
    assert "row 3: this row is hidden" in refusal(data)


def test_whole_columns_that_are_merged():
    merged = '</sheetData><mergeCells><mergeCell ref="G:H"/></mergeCells>'
    assert read(rewritten(xlsx(Sheet(ROWS)), ("</sheetData>", merged)))["pieces"] == USUAL


def test_rows_that_are_stored_out_of_order():
    data = xlsx(Sheet(ROWS))
    text = zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml").decode()
    rows = re.findall("<row .*?</row>", text)
    assert read(rewritten(data, ("".join(rows), "".join(reversed(rows)))))["pieces"] == USUAL


def test_cells_without_a_type_of_value():
    data = ods(Sheet([HEADER, SIDE, ["Shelf", "564", "300", "3"]]))
    seen = read(rewritten(data, ('office:value-type="string"', ""), ('office:value-type="float"', "")))
    assert (seen["pieces"], seen["labels"]) == (USUAL, ["Side", "Shelf"])


@pytest.mark.parametrize(
    "fault",
    [
        ("</sheets>", f"</sheets><definedNames>{LOST_TITLES}</definedNames>"),
        ("</fills>", "<fill/></fills>"),
        ('<family val="2"', '<family val="34"'),
        ("</dcterms:created>", "?</dcterms:created>"),
        ("</sheetData>", '</sheetData><autoFilter ref="A1:D3"><filterColumn colId="x"/></autoFilter>'),
        ("</sheets>", '<sheet name="Chart" sheetId="9"/></sheets>'),
        ('<c r="B2"', '<c s="99" r="B2"'),
        ('/xl/worksheets/sheet1.xml" Id', 'Worksheets\\Sheet1.xml" Id'),
    ],
)
def test_a_fault_in_what_is_never_read_stops_nothing(fault):
    data = xlsx(Sheet(ROWS))
    assert rewritten(data, fault) != rewritten(data)
    assert read(rewritten(data, fault))["pieces"] == USUAL


def test_a_workbook_whose_styles_are_blank():
    data = xlsx(Sheet(ROWS))
    styles = zipfile.ZipFile(io.BytesIO(data)).read("xl/styles.xml").decode()
    assert read(rewritten(data, (styles, "")))["pieces"] == USUAL


@pytest.mark.parametrize("book", [xlsx, xls])
def test_a_date_is_no_size_and_a_long_number_no_date(book):
    rows = [[*HEADER, "Article"], [*SIDE, 4006381333931], SHELF]
    assert read(book(Sheet(rows, dates=[4])))["pieces"] == USUAL
    assert "row 2: the width is '1901-07-13" in refusal(book(Sheet(rows, dates=[2])))


def test_an_old_workbook_with_a_code_page_that_nobody_knows():
    data = xls(Sheet(ROWS))
    record = b"\x42\x00\x02\x00"
    changed = data.replace(record + (1200).to_bytes(2, "little"), record + (21010).to_bytes(2, "little"))
    assert changed != data
    assert read(changed)["pieces"] == USUAL


def test_a_web_page_that_calls_itself_a_workbook():
    assert "HTML" in refusal(b"<html><table><tr><td>Length</td><td>Width</td></tr></table></html>")


@each_kind
def test_a_merged_header_of_two_rows(book):
    rows = [
        ["Cut list"],
        ["Part", "Finished (mm)", None, "Cut size (cm)", None, "Qty"],
        [None, "L", "W", "L", "W"],
        ["Side", 710, 550, 72, 56, 2],
        ["Doors and fronts"],
        ["Door", 554, 290, 56.4, 30, 3],
    ]
    merged = [(0, 0, 0, 5), (1, 2, 0, 0), (1, 1, 1, 2), (1, 1, 3, 4), (1, 2, 5, 5), (4, 4, 0, 5)]
    seen = read(book(Sheet(rows, merged=merged)))
    assert (seen["pieces"], seen["unit"]) == ("72x56x2 56.4x30x3", "cm")


@each_kind
def test_units_in_number_formats(book):
    seen = read(book(Sheet([HEADER, ["Side", 72, 560, 2]], units={1: "cm", 2: "mm", 3: "pcs"})))
    assert (seen["pieces"], seen["unit"]) == ("720x560x2", "mm")


@each_kind
def test_hidden_sheets_are_passed_over(book):
    data = book(Sheet(OTHER, "Old", hidden=True), Sheet(ROWS))
    seen = read(data)
    assert seen["pieces"] == USUAL
    assert "hidden sheets are not read: 'Old'" in seen["notes"]
    assert read(data, sheet="old")["pieces"] == "100x100x9"
    assert "--sheet" in refusal(book(Sheet(OTHER, "Old", hidden=True), Sheet([["Hello"]])))


@each_kind
def test_two_lists_need_a_choice_but_an_empty_form_is_none(book):
    assert "'A', 'B' each hold a list" in refusal(book(Sheet(ROWS, "A"), Sheet(OTHER, "B")))
    assert read(book(Sheet([HEADER], "Form"), Sheet(ROWS)))["pieces"] == USUAL


@each_kind
def test_a_workbook_may_hold_its_own_stock(book, write):
    path = write(book(Sheet([HEADER, ["Ply", 2440, 1220, 4]], "Stock"), Sheet(ROWS, "Parts")))
    problem = read_problem(path, stock=path)
    assert [item.label for item in problem.items] == ["Side", "Shelf"]
    assert [(sheet.length, sheet.width, sheet.quantity) for sheet in problem.stock] == [(2440, 1220, 4)]


@each_kind
@pytest.mark.parametrize(
    "header",
    ["Length", "Cut length", "Qty", "Pieces", "Name", "Material", "Thickness", "Unit", "Rotate", "Grain"],
)
def test_a_formula_without_a_value_in_a_column_that_is_used(book, header):
    usual = {"Part": "Side", "Length": 720, "Width": 560}
    row = usual | {header: "=1+1"}
    assert "row 2" in (message := refusal(book(Sheet([list(row), list(row.values())]))))
    assert "formula without a saved value" in message


@each_kind
def test_formulas_without_values_elsewhere_stop_nothing(book):
    rows = [[*HEADER, "Area"], [*SIDE, "=B2*C2"], [*SHELF, "=B3*C3"], ["Total", None, None, "=SUM(D2:D3)"]]
    assert read(book(Sheet(rows)))["pieces"] == USUAL


def test_saved_formulas_are_read_but_not_a_zero_that_stands_in():
    data = xlsx(Sheet([HEADER, ["Side", 720, 560, "=1+1"]]))
    empty = (
        "<v />"
        if b"<v />" in zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
        else "<v></v>"
    )
    assert read(rewritten(data, (empty, "<v>2</v>")))["pieces"] == "720x560x2"
    assert "formula" in refusal(rewritten(data, (empty, "<v>0</v>")))
    assert "formula" in refusal(rewritten(data, (empty, "<v>0.0</v>")))
    spelled_out = 'fullCalcOnLoad="1"', 'fullCalcOnLoad="true"'
    assert "formula" in refusal(rewritten(data, (empty, "<v>0</v>"), spelled_out))


def test_a_spreadsheet_s_error_is_named():
    assert "row 2: the width is the error '#REF!'" in refusal(
        xlsx(Sheet([HEADER, ["Side", 720, "#REF!", 2]]))
    )


def test_escaped_line_ends():
    rows = [["Part", "Length_x000D_\n(cm)", "Width", "Qty"], ["Left_x000D_\nside", 72, 56, 2]]
    seen = read(xlsx(Sheet(rows)))
    assert (seen["labels"], seen["unit"]) == (["Left\nside"], "cm")


def test_strict_ooxml():
    usual, strict = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
    data = rewritten(
        xlsx(Sheet(ROWS)),
        (f"{usual}spreadsheetml/2006/main", f"{strict}spreadsheetml/main"),
        (f"{usual}officeDocument/2006/relationships", f"{strict}officeDocument/relationships"),
    )
    assert read(data)["pieces"] == USUAL


def test_a_few_bytes_that_repeat_a_cell_are_refused():
    cell = (
        '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="1000"/>'
    )
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    assert "limit" in refusal(ods_of(f'<table:table table:name="A">{row}</table:table>'))


@each_kind
def test_a_workbook_that_is_cut_short(book):
    assert "damaged" in refusal(book(Sheet(ROWS))[:600])

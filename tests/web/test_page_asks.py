"""The page never guesses in silence, and has no dead end."""

import re

import pytest
from browsing import copy, download, expect, paste, reload, search, stock_field, type_rows
from serving import CABINET
from support import needs_linux

from deap_strip import read_front

pytestmark = [needs_linux, pytest.mark.slow]

IN_INCHES = 'Name,Length,Width,Qty\nSide,35 21/32",23 1/4",2\nShelf,22 1/2",11",3\n'.replace('"', " in")


def first_row(page):
    return page.locator("#preview tbody tr").first


def searched_problem(page, first_piece):
    search(page, first_piece)
    return read_front(download(page, "front.json")).problem


@pytest.mark.parametrize(
    ("text", "way", "summary"),
    [
        (
            "Part,Length,Width,Qty,Colour\nDoor,700,300,2,White\nSide,720,560,2,Black\n",
            "material",
            "2 materials",
        ),
        ("720 560 18\n500 300 18\n", "thickness", "2 pieces in 2 rows"),
        ("720 560 18\n500 300 18\n", "quantity", "36 pieces in 2 rows"),
        ("2 720 560\n3 500 300\n", "column A: quantity", "5 pieces in 2 rows"),
        ("Part,Length,Width,Qty\nDoor,700,300,2\nOffcut,400,200,1\n", "name", "3 pieces in 2 rows"),
    ],
    ids=["colour", "thickness", "quantity", "quantity first", "offcut"],
)
def test_one_click_settles_a_doubt(page, text, way, summary):
    paste(page, text, "needs a correction")
    assert "--" not in page.inner_text("#list-fault")
    page.locator("#ways").get_by_role("button", name=way).click()
    expect(page.locator("#list-summary")).to_contain_text(summary)
    expect(page.locator("#list-fault")).to_be_empty()


def test_named_rows_without_a_header_are_confirmed_once(page):
    paste(page, "Side\t720\t560\t2\nShelf\t560\t300\t4\nTop\t800\t400\t1", "needs a correction")
    page.locator("#ways button").click()
    expect(first_row(page)).to_contain_text("2 of 720 × 560")
    page.focus("#pasted")
    page.keyboard.press("Control+Home")
    page.keyboard.type("Left ")
    expect(first_row(page)).to_contain_text("Left Side")
    expect(page.locator("#list-summary")).to_have_text("7 pieces in 3 rows")


@pytest.mark.parametrize("text", ["720 560 2\n500 300 3\n", "720\t560\n500\t300\n400\t250\n"])
def test_bare_numbers_start_with_the_length(page, text):
    paste(page, text, "pieces")
    expect(first_row(page)).to_contain_text("720 × 560")
    item = searched_problem(page, "720").items[0]
    assert (item.length, item.width) == (720, 560)


def test_a_list_in_inches_sets_the_unit(page):
    page.fill("[name=kerf]", "1/8")
    stock_field(page, "Length (grain)").fill("2540")
    paste(page, IN_INCHES, "5 pieces")
    expect(first_row(page)).to_contain_text("2 of 35 21/32 × 23 1/4 in")
    problem = searched_problem(page, "Side")
    assert (problem.unit, problem.kerf, problem.stock[0].length) == ("in", 0.125, 100)
    paste(page, CABINET.replace(" (mm)", ""), "41 pieces")
    expect(page.locator("[name=unit]")).to_have_value("mm")
    expect(page.locator("[name=kerf]")).to_have_value("1/8 in")


def test_a_fraction_of_a_millimetre_is_questioned(page):
    page.fill("[name=kerf]", "1/8")
    paste(page, IN_INCHES.replace(" in", ""), "5 pieces")
    expect(page.locator("#list-notes")).to_contain_text("If they are inches")
    expect(page.locator("#notes")).to_contain_text("kerf of 1/8 is read in mm")
    page.select_option("[name=unit]", "in")
    expect(page.locator("#notes")).to_be_empty()
    expect(page.locator("#list-notes")).not_to_contain_text("inches")


def test_bare_numbers_pasted_as_stock_start_with_the_length(page):
    copy(page, "2800\t2070\t3\n900\t600\t1\n")
    stock_field(page, "Width").focus()
    page.keyboard.press("Control+v")
    expect(stock_field(page, "Length (grain)", 2)).to_have_value("2800")


def test_a_size_keeps_its_unit_unless_the_user_says_otherwise(page):
    length = stock_field(page, "Length (grain)")
    length.fill("2440")
    reload(page)
    page.select_option("[name=unit]", "in")
    expect(length).to_have_value("2440 mm")
    expect(page.locator("#unit-change")).to_contain_text("keep that unit")
    page.click("#take-unit")
    expect(length).to_have_value("2440")


def test_a_stock_row_that_serves_no_part_gets_a_note(page):
    paste(page, "Name,Length,Width,Material\nDoor,700,300,Oak\n", "1 piece")
    page.get_by_role("button", name="2800 × 2070").click()
    stock_field(page, "Material", 2).fill("Oka")
    expect(page.locator("#notes")).to_contain_text("'Oka'")
    stock_field(page, "Material", 2).fill("Oak")
    expect(page.locator("#notes")).to_be_empty()


@pytest.mark.parametrize(
    ("name", "wrong", "right", "words"),
    [
        ("kerf", "thin", "3", "the kerf is 'thin'"),
        ("trim", "700", "5", "leaves no room"),
        ("cut_price", "dear", "0,5", "the price of a cut is 'dear'"),
    ],
)
def test_a_fault_stands_at_its_field_until_it_is_mended(page, name, wrong, right, words):
    paste(page, CABINET, "41 pieces")
    field = page.locator(f"[name={name}]")
    field.fill(wrong)
    page.click("#start")
    expect(field).to_be_focused()
    expect(field).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#field-fault")).to_contain_text(words)
    field.fill(right)
    expect(page.locator(".fault:visible")).to_have_count(0)


def test_a_fault_names_the_row_that_the_user_sees(page):
    type_rows(page, ("Lid", "710", "330"), ("Gone",), ("Foot", "long", "280"))
    page.locator("#typed tbody tr").nth(1).locator("input").first.fill("")
    expect(page.locator("#list-fault")).to_contain_text("Row 3: the length is 'long'")
    page.locator("#typed").get_by_label("Length", exact=True).nth(2).fill("9000")
    expect(page.locator("#list-fault")).to_contain_text("Row 3: ")
    expect(page.locator("#list-fault")).to_contain_text("9000")
    page.locator("#typed").get_by_label("Length", exact=True).nth(2).fill("900")
    for _ in range(2):
        page.get_by_role("button", name="2800 × 2070").click()
    for title in ("Length (grain)", "Width"):
        stock_field(page, title, 2).fill("")
    for title, wrong, right in (("Price", "dear", "40"), ("Width", "0", "2070")):
        stock_field(page, title, 3).fill(wrong)
        expect(page.locator("#field-fault")).to_contain_text(re.compile(f"Stock row 3: .*{title.lower()}"))
        stock_field(page, title, 3).fill(right)
    expect(page.locator(".fault:visible")).to_have_count(0)


def test_a_doubt_on_the_decimal_mark_opens_its_menu(page):
    paste(page, "Name;Length;Width\nDoor;1.200;300\n", "needs a correction")
    assert "--" not in page.inner_text("#list-fault")
    page.get_by_label("Decimal mark").select_option("comma")
    expect(first_row(page)).to_contain_text("1200 × 300")

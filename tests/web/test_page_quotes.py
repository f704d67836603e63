"""The plan that the page shows, at the prices that it shows, is the one in the downloads."""

import re
import zipfile

import pytest
from browsing import (
    download,
    enter,
    expect,
    paste,
    press,
    quote_total,
    reload,
    second_window,
    set_fields,
    settle,
    start,
    stock_field,
    value,
)
from serving import CABINET, ENOUGH_FOR_A_CHOICE
from support import needs_linux

pytestmark = [needs_linux, pytest.mark.slow]

# Each part takes a sheet of its own, and two cuts.
LARGE = "Name,Length,Width,Qty,Material\nTop,2000,1000,2,Oak\nBack,2000,1000,3,Ply\n"
HEADER, *LINES = CABINET.splitlines()
TWO_WOODS = "\n".join(
    [f"{HEADER},material", *(f"{line},{wood}" for wood in ("Oak", "Ply") for line in LINES)]
)


def open_tab(page, material):
    page.get_by_role("tab", name=material).click()
    expect(page.locator("#job")).to_contain_text(material)


def cheapest(page):
    return float(re.search(r"cheapest, at ([\d.]+)\.", page.inner_text("#verdict"))[1])


def pick_another(page):
    """Pick a plan that is not the marked one, and return its title."""
    assert page.locator("#plans tbody tr").count() > 1
    page.locator("#plans tbody tr:not(.marked)").last.click()
    number = page.inner_text("#plans tr.current td")
    expect(page.locator("#plan-title")).to_contain_text(f"Plan {number}:")
    return page.inner_text("#plan-title")


def test_every_price_is_in_the_quote_wherever_and_whenever_it_is_entered(page):
    paste(page, LARGE, "2 materials")
    set_fields(page, leftover_value="0")
    start(page, "Top")
    enter(page.locator("#material-price"), "90")
    assert quote_total(page) == 2 * 90
    open_tab(page, "Ply")
    expect(page.locator("#material-price")).to_have_value("")
    page.fill("#material-price", "40,5")
    page.fill("#cut-price", "1.5")
    assert quote_total(page) == 2 * 90 + 3 * 40.5 + 10 * 1.5  # Straight after the last keystroke.

    page.evaluate("showSteps(true)")
    assert (page.get_by_label("Oak: price of a sheet").input_value(), value(page, "cut_price")) == (
        "90",
        "1.5",
    )
    page.get_by_label("Ply: price of a sheet").fill("")
    stock_field(page, "Price").fill("30")
    set_fields(page, cut_price="2")
    assert (page.get_attribute("#material-price", "placeholder"), page.input_value("#cut-price")) == (
        "30",
        "2",
    )
    assert cheapest(page) == 3 * 30 + 6 * 2 and page.is_hidden("#outdated")
    reload(page)
    assert quote_total(page) == 2 * 90 + 3 * 30 + 10 * 2


def test_a_rows_price_beside_the_chart_is_the_one_in_the_stock(page):
    paste(page, "Name,Length,Width,Edge L1\nTop,2000,1000,Oak\n", "1 piece")
    stock_field(page, "Price").fill("50")
    set_fields(page, leftover_value="0", cut_price="1")
    start(page, "Top")
    assert page.input_value("#material-price") == "50"
    enter(page.locator("#material-price"), "")
    page.keyboard.type("62")
    page.evaluate("showSteps(true)")
    enter(page.get_by_label("Price of Oak"), "0.5")
    assert stock_field(page, "Price").input_value() == "62"
    assert cheapest(page) == quote_total(page) == 62 + 2 * 1 + 2 * 0.5

    enter(page.locator("#cut-price"), "1,200")
    assert "without a comma" in page.inner_text("#price-fault")
    page.get_by_role("link", name="Quote and plans").click()
    expect(page.locator("#download-fault")).to_contain_text("without a comma")


def test_each_roll_has_its_price_by_the_metre(page):
    paste(page, LARGE, "2 materials")
    set_fields(page, supply="roll", width="1000", kerf="0", material_price="10")
    start(page, "Top")
    enter(page.locator("#material-price"), "25")
    assert quote_total(page) == 4 * 25 + 6 * 10 and value(page, "material_price") == "10"


def test_the_chart_the_report_and_the_quote_have_one_cost(page, server):
    server.searcher.budget = ENOUGH_FOR_A_CHOICE
    paste(page, CABINET, "41 pieces")
    start(page, "Side")
    page.fill("#material-price", "50")
    enter(page.locator("#cut-price"), "1.5")
    costs = [float(text) for text in page.locator("#plans td:last-child").all_inner_texts()]
    assert cheapest(page) == min(costs) == quote_total(page)
    report = page.context.new_page()
    report.set_content(download(page, "Report").read_text(encoding="utf-8"))
    assert [float(text) for text in report.locator("#plans td:last-child").all_inner_texts()] == costs
    pick_another(page)
    assert quote_total(page) == costs[int(page.inner_text("#plans tr.current td")) - 1]


def test_no_windows_prices_enter_anothers_quote(page):
    paste(page, LARGE.replace("Ply", "Oak"), "5 pieces")
    set_fields(page, leftover_value="0", cut_price="1")
    start(page, "Top")
    enter(page.locator("#material-price"), "50")
    second = second_window(page)
    enter(second.locator("#material-price"), "70")
    settle(page)
    assert (cheapest(page), quote_total(page), cheapest(second)) == (260, 260, 360)

    press(second, "Bookcase")
    set_fields(second, cut_price="9")
    assert "another job" in second.inner_text("#outdated") and not second.is_editable("#cut-price")
    reload(page)
    assert quote_total(page) == 260


def test_each_materials_pick_stays_and_is_in_the_downloads(page, server):
    server.searcher.budget = ENOUGH_FOR_A_CHOICE
    paste(page, TWO_WOODS, "2 materials")
    start(page, "Side")
    titles = {}
    pieces = {}
    for material in ("Oak", "Ply"):
        open_tab(page, material)
        titles[material] = pick_another(page)
        pieces[material] = download(page, "Pieces").read_bytes()
    enter(page.locator("#material-price"), "40")
    expect(page.locator("#plan-title")).to_have_text(titles["Ply"])
    reload(page)
    assert (page.inner_text("#plan-title"), page.input_value("#material-price")) == (titles["Ply"], "40")
    open_tab(page, "Oak")
    expect(page.locator("#plan-title")).to_have_text(titles["Oak"])

    with zipfile.ZipFile(download(page, "Everything, as ZIP")) as archive:
        assert {material: archive.read(f"{material}/pieces.csv") for material in pieces} == pieces
        assert {name.rpartition(".")[2] for name in archive.namelist()} >= {"pdf", "dxf"}
        assert any("labels" in name for name in archive.namelist())
    page.click("#let-go")
    expect(page.locator("#plans tr.current.marked")).to_have_count(1)


def test_the_report_of_a_bettered_pick_has_the_final_front_and_opens_at_the_pick(page, server):
    server.searcher.budget = {"generations": 0, "method": "paper", "population": 4}
    paste(page, CABINET, "41 pieces")
    start(page, "Side")
    page.locator("#plans tbody tr").last.click()
    server.searcher.search(generations=0)
    settle(page)
    assert "bettered" in page.inner_text("#plan-title")
    report = page.context.new_page()
    report.set_content(download(page, "Report").read_text(encoding="utf-8"))
    for part in ("#plan-title", "#plans tbody", "#layout"):
        assert report.text_content(part) == page.text_content(part)


def test_a_click_on_a_cut_holds_the_plan_and_the_last_cut_keeps_the_focus(page, server):
    server.searcher.budget = ENOUGH_FOR_A_CHOICE
    paste(page, CABINET, "41 pieces")
    start(page, "Side")
    title = page.inner_text("#plan-title")
    page.locator(".steps li").nth(-2).click()
    for material, cut in (("1", "0"), ("0", "1")):  # These mark the two ends of the front.
        page.fill("#material-price", material)
        enter(page.locator("#cut-price"), cut)
        assert (
            f"--cut-price {cut} " in page.inner_text("#command") and page.inner_text("#plan-title") == title
        )
    page.focus("#next")
    page.keyboard.press("Enter")
    expect(page.locator("#next")).to_be_disabled()
    expect(page.locator("#next")).to_be_focused()

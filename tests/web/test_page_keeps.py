"""The page never loses what the user typed or picked."""

import zipfile

import pytest
from browsing import (
    copy,
    download,
    expect,
    fetch,
    open_file,
    paste,
    reload,
    search,
    start,
    stock_field,
    type_rows,
    unfold,
    window_on,
)
from serving import CABINET, serving
from support import needs_linux

pytestmark = [needs_linux, pytest.mark.slow]

ROWS = ("Lid", "710", "330", "2"), ("Foot", "450", "280", "3")
# The cabinet, once in oak and once in ply.
HEADER, *LINES = CABINET.splitlines()
TWO_WOODS = "\n".join(
    [f"{HEADER},material", *(f"{line},{wood}" for wood in ("Oak", "Ply") for line in LINES)]
)


def summary(page):
    return page.locator("#list-summary")


def search_until_there_is_a_choice(page, server):
    """Each material has its turn only if the searches are short."""
    while not all(
        len(server.points(tab)) > 1 for tab in server.wait(lambda state: not state["searching"])["tabs"]
    ):
        server.post("longer", time=1)
    page.evaluate("results.refresh()")


def pick_another(page):
    """Pick a plan that is not the marked one, and return its title."""
    page.locator("#plans tbody tr:not(.marked)").last.click()
    number = page.inner_text("#plans tr.current td")
    expect(page.locator("#plan-title")).to_contain_text(f"Plan {number}:")
    return page.inner_text("#plan-title")


@pytest.mark.parametrize("replacement", ["example", "file", "paste"])
def test_replacing_a_typed_list_can_be_undone_after_a_reload(page, replacement):
    type_rows(page, *ROWS)
    if replacement == "example":
        page.get_by_role("button", name="Window film").click()
    elif replacement == "file":
        open_file(page, "cabinet.csv", CABINET.encode())
    else:
        copy(page, CABINET)
        page.locator("#typed input").first.focus()
        page.keyboard.press("Control+v")
    pieces = "21 pieces" if replacement == "example" else "41 pieces"
    expect(summary(page)).to_contain_text(pieces)
    reload(page)
    expect(summary(page)).to_contain_text(pieces)
    page.click("#undo-list")
    expect(summary(page)).to_have_text("5 pieces in 2 rows")
    expect(page.locator("#typed input").first).to_have_value("Lid")
    expect(page.locator("[name=supply][value=sheets]")).to_be_checked()


def test_pasting_over_a_pasted_list_can_be_undone(page):
    paste(page, CABINET, "41 pieces")
    paste(page, "Name,Length,Width\nDoor,700,300\n", "1 piece")
    page.click("#undo-list")
    expect(page.locator("#pasted")).to_have_value(CABINET)


def test_lists_outlast_the_server(browser):
    with serving() as first, window_on(browser, first.address) as page:
        type_rows(page, *ROWS)
        open_file(page, "cabinet.csv", CABINET.encode())
        expect(summary(page)).to_contain_text("41 pieces")
        first.process.kill()
        first.process.wait()
        expect(page.locator("#offline")).to_contain_text("Your list is kept")
        with serving(port=first.port) as second:
            later = page.context.new_page()
            later.goto(second.address)
            expect(summary(later)).to_contain_text("cabinet.csv: 41 pieces")
            later.click("#undo-list")
            expect(summary(later)).to_have_text("5 pieces in 2 rows")


def test_the_last_edit_before_a_reload_counts(page):
    type_rows(page, *ROWS)
    reload(page)
    page.locator("#typed").get_by_label("Quantity").first.fill("9")
    reload(page)
    expect(summary(page)).to_have_text("12 pieces in 2 rows")
    for _ in ROWS:
        page.locator("#typed").get_by_label("Remove this row").first.click()
    reload(page)
    expect(page.locator("#typed tbody tr")).to_have_count(1)
    expect(summary(page)).to_be_empty()


def test_a_second_window_starts_from_the_first_and_overwrites_nothing(page, server):
    paste(page, "Name,Length,Width,Zq\nDoor,700,300,4\nShelf,560,250,2\nTop,800,400,3\n", "correction")
    page.get_by_label("What “Zq” holds").select_option("quantity")
    second = page.context.new_page()
    second.goto(server.address)
    unfold(second)
    expect(summary(second)).to_have_text("9 pieces in 3 rows")
    stock_field(page, "Width").fill("1250")
    stock_field(second, "Width").fill("900")
    for count in range(5):  # More lists than the server keeps.
        paste(second, f"Name,Length,Width,Qty\nRail,600,90,1{count}\n", f"1{count} pieces")
    search(page, "Door")
    reload(page)
    expect(summary(page)).to_have_text("9 pieces in 3 rows")
    expect(stock_field(page, "Width")).to_have_value("1250")


def test_a_file_that_fails_leaves_the_list(page):
    paste(page, CABINET, "41 pieces")
    open_file(page, "photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
    expect(page.locator("#file-fault")).to_contain_text("photo.png was not opened")
    expect(page.locator("#pasted")).to_have_value(CABINET)
    search(page, "Side")


def test_each_materials_pick_stays_and_is_in_the_downloads(page, server):
    paste(page, TWO_WOODS, "2 materials")
    search(page, "Side")
    search_until_there_is_a_choice(page, server)
    titles, pieces = {}, {}
    for material in ("Oak", "Ply"):
        page.get_by_role("tab", name=material).click()
        expect(page.locator("#job")).to_contain_text(material)
        titles[material] = pick_another(page)
        pieces[material] = download(page, "Pieces").read_bytes()
    page.fill("#material-price", "40")
    expect(page.locator("#plan-title")).to_have_text(titles["Ply"])
    page.reload()
    expect(page.locator("#plan-title")).to_have_text(titles["Ply"])
    expect(page.locator("#material-price")).to_have_value("40")
    page.get_by_role("tab", name="Oak").click()
    expect(page.locator("#job")).to_contain_text("Oak")
    expect(page.locator("#plan-title")).to_have_text(titles["Oak"])

    with zipfile.ZipFile(download(page, "Everything, as ZIP")) as archive:
        assert {material: archive.read(f"{material}/pieces.csv") for material in pieces} == pieces
        assert {name.rpartition(".")[2] for name in archive.namelist()} >= {"pdf", "dxf"}
        assert any("labels" in name for name in archive.namelist())
    report = page.context.new_page()
    report.set_content(download(page, "Report").read_text(encoding="utf-8"))
    expect(report.locator("#plan-title")).to_have_text(titles["Oak"])

    page.click("#let-go")
    expect(page.locator("#plans tr.current.marked")).to_have_count(1)


def test_the_files_of_two_unnamed_jobs_have_different_names(page):
    names = set()
    for part in ("Door", "Lid"):
        paste(page, f"Name,Length,Width\n{part},700,300\n", "1 piece")
        search(page, part)
        names |= {fetch(page, link).suggested_filename for link in ("SVG", "front.json")}
    assert len(names) == 4


def test_a_notice_does_not_move_a_button_from_under_a_press(page):
    page.set_viewport_size({"width": 1400, "height": 1400})
    paste(page, "Name,Length,Width\nFlap,700,300\n", "1 piece")
    page.hover("#start")
    page.mouse.down()
    page.evaluate("desk.changeSettings({kerf: '1/8'}), checker.settle()")
    page.mouse.up()
    expect(page.locator("#items td").first).to_have_text("Flap")
    expect(page.locator("#notes")).to_contain_text("1/8")


def test_enter_wipes_no_plans(page, server):
    paste(page, CABINET, "41 pieces")
    start(page, "Side")
    (before,) = server.get("state")["tabs"]
    page.click("#stop")
    expect(page.locator("#status")).to_have_text("Stopped.")
    page.keyboard.press("Enter")
    expect(page.locator("#stop")).to_be_focused()
    page.evaluate("showSteps(true)")
    for field in (stock_field(page, "Width"), page.locator("[name=kerf]")):
        field.press("Enter")
    page.evaluate("checker.checkNow()")
    state = server.get("state")
    assert state["tabs"][0]["id"] == before["id"] and not state["searching"]


def test_a_sheets_price_is_that_of_the_next_search_and_may_have_a_comma(page):
    paste(page, CABINET, "41 pieces")
    search(page, "Side")
    page.locator("#material-price").press_sequentially("62,5")
    page.locator("#cut-price").press_sequentially("0,5")
    expect(page.locator("#command")).to_contain_text("--cut-price 0.5")
    search(page, "Side")
    expect(page.locator("#material-price")).to_have_value("62.5")
    expect(page.locator("#cut-price")).to_have_value("0.5")
    page.fill("#cut-price", "1,200")
    expect(page.locator("#prices")).to_contain_text("Write a number")


def test_a_click_on_a_cut_holds_the_plan_and_the_last_cut_keeps_the_focus(page, server):
    paste(page, CABINET, "41 pieces")
    search(page, "Side")
    search_until_there_is_a_choice(page, server)
    title = page.inner_text("#plan-title")
    page.locator(".steps li").nth(-2).click()
    for prices in (("1", "0"), ("0", "1")):  # These mark the two ends of the front.
        page.fill("#material-price", prices[0])
        page.fill("#cut-price", prices[1])
        expect(page.locator("#command")).to_contain_text(f"--cut-price {prices[1]} ")
        assert page.inner_text("#plan-title") == title
    page.focus("#next")
    page.keyboard.press("Enter")
    expect(page.locator("#next")).to_be_disabled()
    expect(page.locator("#next")).to_be_focused()


def test_a_swipe_beside_the_chart_or_up_it_does_not_steer(browser, server):
    if browser.browser_type.name != "chromium":
        pytest.skip("only Chromium can be given a finger's movement")
    tablet = {"viewport": {"width": 820, "height": 1100}, "has_touch": True}
    with window_on(browser, server.address, **tablet) as page:
        paste(page, CABINET, "41 pieces")
        search(page, "Side")
        screen = page.context.new_cdp_session(page)

        def swipe(share, right, up):
            page.evaluate("scrollTo(0, 0)")
            box = page.locator("#chart").bounding_box()
            x, y = box["x"] + share * box["width"], box["y"] + 0.6 * box["height"]
            for kind, part in (("touchStart", 0), ("touchMove", 0.3), ("touchMove", 1)):
                finger = {"x": x + part * right, "y": y - part * up}
                screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
            screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

        swipe(0.4, 120, 20)
        expect(page.locator("#most-cuts")).not_to_have_value("")
        page.click("#whole-front")
        swipe(0.05, 90, 10)
        swipe(0.05, 0, 90)
        swipe(0.5, 0, 90)
        assert page.input_value("#most-cuts") == ""


@pytest.mark.parametrize("width", [390, 1400])
def test_nothing_is_off_the_screen(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    type_rows(page, *ROWS)
    for button in ("#more-columns", "#more-stock-columns", "#more summary", "#add-offcut"):
        page.click(button)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    for title, text in (("Length (grain)", "1500"), ("Width", "700")):
        stock_field(page, title, 2).fill(text)
    paste(page, TWO_WOODS.replace(",Ply", ",Oak"), "82 pieces")
    search(page, "Side")
    page.fill("#material-price", "62")
    page.fill("#cut-price", "1")
    expect(page.locator("#plans th").last).to_have_text("cost")
    right = "selector => document.querySelector(selector).getBoundingClientRect().right"
    assert (
        page.evaluate(right, "#plans th:last-child") <= page.evaluate(right, "#choice .scroll") + 1 <= width
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= width

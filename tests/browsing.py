"""What a person does on the local page."""

import os
from contextlib import contextmanager
from urllib.request import ProxyHandler, build_opener

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

# Only keeps a broken test from hanging. A first search compiles.
PATIENCE = 1000 * int(os.environ.get("TEST_PATIENCE", 240))
expect.set_options(timeout=PATIENCE)


@contextmanager
def window_on(browser, address, **options):
    """Open the page in a browser that has never seen it. Its scripts must not fail, nor call elsewhere."""
    context = browser.new_context(**{"viewport": {"width": 1400, "height": 900}} | options)
    context.set_default_timeout(PATIENCE)
    page, faults, requests = context.new_page(), [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
    page.on("request", lambda request: requests.append(request.url))
    try:
        page.goto(address)
        unfold(page)
        page.select_option("[name=time]", "600")
        yield page
    finally:
        context.close()
    origin = "/".join(address.split("/")[:3])
    assert not faults and all(url.removeprefix("blob:").startswith(origin) for url in requests)


def is_chromium(page):
    return page.context.browser.browser_type.name == "chromium"


def unfold(page):
    """Open both steps of a page that has just loaded."""
    while not page.evaluate("checker.hasAnswered"):
        page.wait_for_timeout(20)
    page.evaluate("showSteps(true)")


def reload(page):
    page.reload()
    unfold(page)


def copy(page, text):
    """Put text on the real clipboard, by copying it out of a field."""
    page.evaluate(
        "value => document.body.appendChild("
        "Object.assign(document.createElement('textarea'), {id: 'elsewhere', value})).select()",
        text,
    )
    page.focus("#elsewhere")
    page.keyboard.press("Control+c")
    page.evaluate("byId('elsewhere').remove()")


def paste(page, text, summary):
    page.evaluate("showSteps(true)")
    copy(page, text)
    page.click("#pasted-mode")
    page.keyboard.press("Control+a")
    page.keyboard.press("Control+v")
    expect(page.locator("#pasted")).to_have_value(text)
    page.evaluate("checker.settle()")
    expect(page.locator("#list-summary")).to_contain_text(summary)


def type_rows(page, *rows):
    page.click("#typed-mode")
    for number, row in enumerate(rows):
        for column, text in enumerate(row):
            page.locator("#typed tbody tr").nth(number).locator("input").nth(column).fill(text)


def stock_field(page, title, row=1):
    return page.locator("#stock tbody tr").nth(row - 1).get_by_label(title, exact=True)


def open_file(page, name, content):
    page.set_input_files("#list-file", {"name": name, "mimeType": "text/plain", "buffer": content})


def search(page, first_piece):
    """Start, and stop at the first plans."""
    start(page, first_piece)
    stop(page)


def start(page, first_piece):
    """Return when the plans of this search are shown, and not those of the last."""
    before = page.get_attribute("[data-of-plan=svg]", "href") or ""
    page.click("#start")
    if before:
        tab = before.split("/")[1]
        expect(page.locator(f"[data-of-plan=svg][href^='tabs/{tab}/']")).to_have_count(0)
    expect(page.locator("#items tbody tr").first).to_contain_text(first_piece)
    expect(page.locator("#layout svg").first).to_be_visible()


def stop(page):
    page.evaluate("ask('stop', 'POST')")  # The search may have ended by itself.
    expect(page.locator("#stop")).to_be_disabled()
    page.evaluate("results.refresh()")


def fetch(page, name):
    """Click a link, and return its download."""
    with page.expect_download() as pending:
        page.get_by_role("link", name=name, exact=True).click()
    return pending.value


def download(page, name):
    file = fetch(page, name)
    if not is_chromium(page):  # Playwright names a path there, at which Firefox has not put the file.
        file.path().write_bytes(build_opener(ProxyHandler({})).open(file.url).read())
    return file.path()

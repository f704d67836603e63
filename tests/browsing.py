"""What a person does on the local page."""

import os
import subprocess
from contextlib import contextmanager
from urllib.request import ProxyHandler, build_opener

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

# Only keeps a broken test from hanging. A first search compiles.
PATIENCE = 1000 * int(os.environ.get("TEST_PATIENCE", 240))
expect.set_options(timeout=PATIENCE)

WIDE = {"width": 1400, "height": 900}


@contextmanager
def new_profile(browser, **options):
    """A browser that has never seen the page."""
    context = browser.new_context(**{"viewport": WIDE} | options)
    context.set_default_timeout(PATIENCE)
    try:
        yield context
    finally:
        context.close()


@contextmanager
def watched(context):
    """The page's scripts must not fail, nor try what its policy forbids, such as a call to another host."""
    faults = []
    listeners = {
        "weberror": lambda error: faults.append(error.error),
        "console": lambda message: "Content Security" in message.text and faults.append(message.text),
    }
    for event, listener in listeners.items():
        context.on(event, listener)
    try:
        yield
    finally:
        for event, listener in listeners.items():
            context.remove_listener(event, listener)
    assert not faults


def visit(page, address):
    page.goto(address)
    unfold(page)
    return page


def second_window(page):
    return visit(page.context.new_page(), page.url)


def reload(page):
    page.reload()
    unfold(page)


def forget(page):
    """Leave the browser as if it had never seen the page. That is much quicker than a new profile."""
    for other in page.context.pages:
        if other is not page:
            other.close()
    page.evaluate("localStorage.clear(), sessionStorage.clear()")
    if page.viewport_size != WIDE:
        page.set_viewport_size(WIDE)


def is_chromium(page):
    return page.context.browser.browser_type.name == "chromium"


def unfold(page):
    """Open both steps, once the page has loaded."""
    page.evaluate("opened.then(() => showSteps(true))")


def settle(page):
    """Skip the page's pauses, until it shows the answers to all that was entered. Return its summary."""
    return page.evaluate(
        """async () => {
          await checker.settle();
          await results.steerSoon.flush();
          await poll();
          return byId("list-summary").textContent;
        }"""
    )


def enter(field, text):
    field.fill(text)
    settle(field.page)


def press(page, name):
    page.get_by_role("button", name=name).first.click()
    settle(page)


def set_fields(page, **texts):
    """Enter the named fields of the two steps."""
    menus = page.evaluate(
        """() => {
          showSteps(true);
          byId("more").open = true;
          return [...document.querySelectorAll("select")].map(({name}) => name);
        }"""
    )
    for name, text in texts.items():
        if name == "supply":
            page.check(f"[name=supply][value={text}]")
        elif name in menus:
            page.select_option(f"[name={name}]", text)
        else:
            page.fill(f"[name={name}]", text)
    settle(page)


def value(page, name):
    return page.evaluate("name => byId('settings').elements[name].value", name)


def summary(page):
    return settle(page)


def paste_into(field, text):
    """Paste over all of a field by the real clipboard, which is filled by copying out of another."""
    field.evaluate(
        """(field, value) => {
          const elsewhere = add(document.body, "textarea", {value});
          elsewhere.select();
          document.execCommand("copy");
          elsewhere.remove();
          field.focus();
          field.select?.();
        }""",
        text,
    )
    field.page.keyboard.press("Control+v")
    return settle(field.page)


def paste(page, text, read_as=""):
    """Paste a list in the place of the present one."""
    page.evaluate("showSteps(true), byId('pasted-mode').click()")
    assert read_as in paste_into(page.locator("#pasted"), text)
    assert page.evaluate("byId('pasted').value") == text


def type_rows(page, *rows):
    page.click("#typed-mode")
    for number, row in enumerate(rows):
        for column, text in enumerate(row):
            page.locator("#typed tbody tr").nth(number).locator("input").nth(column).fill(text)
    settle(page)


def cells(page, table):
    """Return the texts of each filled row of a table of fields."""
    rows = page.eval_on_selector_all(
        f"#{table} tbody tr",
        "lines => lines.map((line) => [...line.querySelectorAll('input')]"
        ".map(({type, value}) => type === 'text' && value))",
    )
    return [tuple(filter(None, row)) for row in rows if any(row)]


def stock_field(page, title, row=1):
    return page.locator("#stock tbody tr").nth(row - 1).get_by_label(title, exact=True)


def open_file(page, name, content, into="#list-file"):
    page.set_input_files(into, {"name": name, "mimeType": "text/plain", "buffer": content})


def earlier_titles(page):
    return page.locator("#earlier-lists option").all_inner_texts()[1:]


def reopen(page, title):
    """Open the latest of the earlier jobs whose title has these words."""
    index = next(index for index, each in enumerate(earlier_titles(page), 1) if title in each)
    page.select_option("#earlier-lists", index=index)
    settle(page)


def start(page, first_piece):
    """Return when the plans of this search are shown, and not those of the last."""
    before = (page.get_attribute("[data-of-plan=svg]", "href") or "tabs/0/").split("/")[1]
    page.click("#start")
    page.wait_for_selector(f"[data-of-plan=svg][href]:not([href^='tabs/{before}/']), #fault:not(:empty)")
    assert page.inner_text("#fault") == ""
    assert first_piece in page.text_content("#items tbody tr")


def fetch(page, name):
    """Click a link, and return its download."""
    page.wait_for_timeout(110)  # Chromium drops the eleventh download within a second.
    with page.expect_download() as pending:
        page.get_by_role("link", name=name, exact=True).click()
    return pending.value


def download(page, name):
    file = fetch(page, name)
    if not is_chromium(page):  # Playwright names a path there, at which Firefox has not put the file.
        address = page.get_by_role("link", name=name, exact=True).evaluate("link => link.href")
        file.path().write_bytes(build_opener(ProxyHandler({})).open(address).read())
    return file.path()


def quote_total(page):
    """Return the total that the downloaded PDF prints."""
    command = ["pdftotext", "-l", "1", "-layout", download(page, "Quote and plans, as PDF"), "-"]
    try:
        text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    except FileNotFoundError:
        pytest.skip("needs pdftotext")
    (line,) = (line for line in text.splitlines() if line.strip().startswith("Total"))
    return float(line.split()[-1].replace(",", ""))

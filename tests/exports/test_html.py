"""report.html in a real browser."""

import pytest
from support import HOSTILE_LABELS, STAND_IN

from deap_strip import Item, read_problem, solve, write_front
from deap_strip.exports.wording import size_text

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def front():
    problem = read_problem(STAND_IN.with_stem("random-30"))
    labels = HOSTILE_LABELS * 5
    items = [
        Item(item.width, item.length, label=label) for item, label in zip(problem.items, labels, strict=False)
    ]
    result = solve(problem.replace(items=items, name="<i>job</i>", kerf=0.125, unit="in"), generations=4)
    assert len(result.plans) > 1
    return result


@pytest.fixture
def page(browser, front, tmp_path):
    write_front(front, tmp_path)
    page, errors, requests = browser.new_page(offline=True), [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "report.html").as_uri())
    yield page
    assert (errors, len(requests)) == ([], 1)
    page.close()


def test_a_click_on_a_point_shows_its_plan(page, front):
    assert page.inner_text("#plan-title").startswith(f"Plan {front.plans.index(front.choose()) + 1}:")
    for index, plan in enumerate(front.plans):
        page.locator(".point").nth(index).dispatch_event("click")
        assert f"{size_text(plan.length, 'in')} × 100 in, {plan.cuts} guillotine cuts" in page.inner_text(
            "#plan-title"
        )
        assert page.locator(".steps li").count() == plan.cuts
    page.locator(".point").first.click()
    assert page.inner_text("#plan-title").startswith("Plan 1:")


def test_the_cuts_can_be_stepped_through(page, front):
    plan = front.choose()
    for number, step in enumerate(plan.steps[:5], 1):
        page.click("#next")
        assert page.inner_text("#instruction").startswith(f"Cut {number} of {plan.cuts}")
        assert f", {size_text(step.offset, 'in')} in from" in page.inner_text("#instruction")
        assert page.locator(".now").count() >= 1
    page.click("#previous")
    assert page.inner_text("#instruction").startswith("Cut 4 of")


def test_prices_pick_the_cheapest_plan(page, front):
    for cut_price in (0, 1, 1000):
        page.fill("#material-price", "12")  # For a foot.
        page.fill("#cut-price", str(cut_price))
        number = front.plans.index(front.choose(material_price=1, cut_price=cut_price)) + 1
        assert page.inner_text("#verdict").startswith(f"Plan {number} is the cheapest")
        assert page.inner_text("#plan-title").startswith(f"Plan {number}:")


def test_labels_stay_text(page):
    assert page.title() == page.inner_text("h1") == "<i>job</i>"
    shown = page.locator("#items td:first-child").all_inner_texts()
    assert shown[:7] == [label.replace("\x01", " ") for label in HOSTILE_LABELS]
    assert "<b>&" in page.locator("#layout text").all_text_contents()
    assert (page.locator("b, i").count(), page.locator("script").count()) == (0, 2)


def test_the_printed_page_has_the_plan_and_no_controls(page):
    page.click("#next")
    page.emulate_media(media="print")
    assert page.locator("#layout .cuts").first.is_visible() and page.is_visible(".steps")
    assert not page.is_visible("#next") and not page.is_visible("#chart")

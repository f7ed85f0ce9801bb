"""On a phone, a tablet and the keyboard."""

import pytest

from benchmarks.browser import open_page, settle, visitor
from frontier.ui.shell import PAGES
from tests.browser.steps import answer, press

OVERFLOWING = """() =>
    [...document.querySelectorAll('[data-testid=stMain], [data-testid=stMain] div:has(> table)')]
    .filter(each => each.scrollWidth > each.clientWidth + 1).map(each => each.innerText.slice(0, 60))"""
LABELS = "all => all.map(each => each.ariaLabel)"


def swiped(page, figure):
    """How far the page scrolls back under a finger that starts on a figure."""
    figure.scroll_into_view_if_needed()
    box, main = figure.bounding_box(), page.get_by_test_id("stMain")
    x = box["x"] + box["width"] / 2
    y = box["y"] + box["height"] / 2
    before = main.evaluate("m => m.scrollTop")
    session = page.context.new_cdp_session(page)
    for step, kind in enumerate(["touchStart", *["touchMove"] * 5]):
        session.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y + 25 * step}]}
        )
    settle(page)  # a finger that left in motion would fling the page, and the next tap would only stop that
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    settle(page)
    return before - main.evaluate("m => m.scrollTop")


@pytest.fixture
def phone(browser):
    page = visitor(browser, viewport={"width": 390, "height": 700}, has_touch=True, is_mobile=True)
    yield page
    page.context.close()


def test_a_phone_scrolls_past_figures_and_closes_its_sidebar(phone, address):
    phone.goto(address)
    settle(phone)
    for figure in (".js-plotly-plot", ".site-map .stage"):
        assert swiped(phone, phone.locator(figure)) > 50
    phone.get_by_test_id("stExpandSidebarButton").tap()
    phone.get_by_role("link", name="Budget").tap()
    phone.locator("[data-testid=stSidebar][data-collapsed=true]").wait_for(state="attached")
    settle(phone)
    assert "Mean trip" in phone.locator("table").first.inner_text()
    assert phone.evaluate(OVERFLOWING) == []


def test_every_page_fits_a_tablet_and_speaks_plainly(page, address):
    page.set_viewport_size({"width": 1024, "height": 768})
    page.goto(address)
    settle(page)
    field = page.get_by_label("Extra cost (%)", exact=True)
    field.fill("7,5 %")
    field.press("Enter")
    settle(page)
    assert answer(page).startswith("For 7.5% more cost")
    assert field.evaluate("field => field == document.activeElement")
    for title, _ in PAGES.values():
        open_page(page, title)
        for name in page.get_by_role("tab").all_inner_texts()[::-1]:
            press(page, name, "tab")
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
        labels = page.locator("[aria-label]").evaluate_all(LABELS)
        assert [label for label in labels if "\\" in label] == []
        assert "::" not in (text := page.locator("body").inner_text()) and " --" not in text

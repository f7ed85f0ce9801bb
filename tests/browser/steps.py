"""What a planner does and sees."""

import re
from pathlib import Path

from benchmarks.browser import open_page, settle, upload


def press(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()
    settle(page)


def choose(page, text):
    page.get_by_test_id("stButtonGroup").get_by_text(text, exact=True).click()
    settle(page)


def toggle(page, label):
    page.get_by_text(label, exact=True).click()
    settle(page)


def select(page, label, option):
    page.get_by_test_id("stSelectbox").filter(has=page.get_by_text(label, exact=True)).locator(
        "input"
    ).first.click()
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def download(page, name):
    with page.expect_download() as pending:
        page.get_by_role("button", name=name).click()
    return Path(pending.value.path()).read_bytes()


def export(page, form):
    press(page, "Export plan")
    content = download(page, f"{form}, for")
    page.keyboard.press("Escape")
    settle(page)
    return content


def answer(page):
    return page.locator("h3").first.inner_text()


def shown(page):
    return page.get_by_test_id("stMain").inner_text().replace("\u2060", "")


def setback(page):
    return float(re.search(r"([\d.]+) (km|mi|map units) from", answer(page))[1])


def marks(page, chart=0):
    """How many markers a chart has really drawn."""
    plot = page.locator(".js-plotly-plot").nth(chart)
    plot.locator(".scatterlayer .point").first.wait_for(state="attached")
    return plot.locator(".scatterlayer .point").count()


def view(page):
    """The stretch of x that the first chart shows."""
    settle(page)
    return page.locator(".js-plotly-plot").first.evaluate("plot => plot.layout.xaxis.range")


def load(page, address, communities, boundary=None, *excluded):
    page.goto(address + "Data")
    settle(page)
    upload(page, "Upload your communities", communities)
    if boundary:
        press(page, "Land", "tab")
        upload(page, "must be INSIDE", boundary)
        upload(page, "must be OUTSIDE", *excluded)
    open_page(page, "Frontier")

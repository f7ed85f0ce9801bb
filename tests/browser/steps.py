"""What a planner does and sees."""

import io
import re
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.browser import open_page, settle, upload

# Land is translucent, so a nearly opaque pixel under a community is its dot.
PAINTED_COMMUNITIES = """({map}) => {
    if (!map) return 0
    const pen = map.canvas.getContext('2d'), ratio = map.canvas.width / map.view.width
    const alpha = ([left, top]) => pen.getImageData(left * ratio, top * ratio, 1, 1).data[3]
    return map.scene.layers.filter(layer => layer.radii).map(layer => layer.shapes[0])
        .flatMap(shapes => map.view.parts(shapes, 0).map(k => alpha(map.view.spot(shapes, k))))
        .filter(alpha => alpha > 160).length
}"""
PIXELS_OF = """({map}, places) => {
    const box = map.canvas.getBoundingClientRect()
    return places.map(([x, y]) => [box.left + map.view.left(x), box.top + map.view.top(y)])
}"""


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
    box = page.get_by_test_id("stSelectbox").filter(has=page.get_by_text(label, exact=True))
    field = box.locator("input").first
    page.wait_for_function("document.getAnimations().every(each => each.playState != 'running')")
    field.scroll_into_view_if_needed()
    settle(page)  # a list closes if the page scrolls, or unfolds, under it
    field.click()
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def download(page, name):
    with page.expect_download() as pending:
        page.get_by_role("button", name=name).click()
    return Path(pending.value.path()).read_bytes()


def export(page, form):
    press(page, "Export plan")
    content = download(page, f"{form}, ")
    page.keyboard.press("Escape")
    settle(page)
    return content


def keep(page, name):
    press(page, "Keep plan")
    page.get_by_label("Name for this plan").fill(name)
    page.get_by_role("button", name="Keep", exact=True).click()
    settle(page)
    page.keyboard.press("Escape")
    settle(page)


def answer(page):
    return page.locator("h3").first.inner_text()


def shown(page):
    return page.get_by_test_id("stMain").inner_text().replace("\u2060", "")


def setback(page):
    number, unit = re.search(r"([\d.,]+) (km|m|mi|ft|map units) from", answer(page)).groups()
    return float(number.replace(",", "")) / {"m": 1000, "ft": 5280}.get(unit, 1)


def marks(page, chart=0):
    """How many markers a chart has really drawn, or how many sites and communities a map has."""
    figure = page.locator("figure").nth(chart)
    markers = figure.locator(".scatterlayer .point, .site")
    markers.first.wait_for(state="attached")
    return markers.count() + figure.evaluate(PAINTED_COMMUNITIES)


def view(page):
    """The middle and the scale of the first map."""
    settle(page)
    return page.locator(".site-map").first.evaluate("({map}) => [map.view.x, map.view.y, map.view.scale]")


def pixels_of(page, problem, places):
    """Where on the screen the first map shows some places."""
    projected = problem.project(np.array(places, dtype=float))
    return np.array(page.locator(".site-map").first.evaluate(PIXELS_OF, projected.tolist()))


def pixel_of(page, problem, lonlat):
    return pixels_of(page, problem, [lonlat])[0].tolist()


def click_map(page, problem, lonlat):
    page.mouse.click(*pixel_of(page, problem, lonlat))
    settle(page)


def picture(page):
    """The first map as rows of red, green and blue."""
    settle(page)
    shot = page.locator(".site-map .stage").first.screenshot()
    return np.array(Image.open(io.BytesIO(shot)).convert("RGB"), int)


def add_rule(page, rule, *paths):
    if not page.get_by_text("Upload the rule's layer").is_visible():
        page.get_by_text("Add a rule").click()
    choose(page, rule)
    upload(page, "Upload the rule's layer", *paths)


def start(page, address, communities):
    page.goto(address + "Data")
    settle(page)
    upload(page, "Upload your communities", communities)


def keep_only(page, column, value):
    select(page, "Keep only rows where", column)
    page.get_by_test_id("stMultiSelect").locator("input").click()
    page.get_by_role("option", name=value).click()
    page.keyboard.press("Escape")
    settle(page)
    page.get_by_role("button", name="Filter", exact=True).click()
    settle(page)


def second_tab(page, url, deaf=False):
    """A `deaf` one does not hear of the other tab's changes."""
    tab = page.context.new_page()
    if deaf:
        tab.add_init_script("window.BroadcastChannel = class { postMessage() {} }")
    tab.goto(url)
    settle(tab)
    return tab


def load(page, address, communities, boundary, *excluded):
    start(page, address, communities)
    add_rule(page, "Stay inside", boundary)
    add_rule(page, "Stay outside", *excluded)
    open_page(page, "Frontier")


def load_example(page, address, title):
    page.goto(address + "Data")
    settle(page)
    press(page, "Communities", "tab")
    select(page, "Use an example", title)

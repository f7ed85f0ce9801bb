"""A map under a finger, the keyboard and the mouse, on a plain page."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from frontier import make_problem
from frontier.output.figures.base import base_of
from frontier.output.figures.embedding import map_script, map_style
from frontier.output.figures.maps import plan_map
from tests.output.studies import BOX, placed, towns

PAGE = """<meta name="viewport" content="width=device-width, initial-scale=1">
<body style="margin: 0; height: 3000px"><figure style="height: 500px"></figure>"""
SHOW = """([base, scene]) => {
    const figure = document.querySelector('figure')
    window.edits = []
    window.map = figure.map = new SiteMap(figure, { report: edit => edits.push(edit) })
    map.show(JSON.parse(base), JSON.parse(scene))
}"""
VIEW = "[map.view.x, map.view.y, map.view.scale]"


@pytest.fixture
def opened(browser):
    """Opens a map of two sites, on which places can be ruled out."""
    contexts = []

    def open_map(**device):
        problem = make_problem(towns(), box=BOX)
        figure = replace(plan_map(problem, placed(problem, (1, 1), (9, 9))), choosing=True)
        contexts.append(browser.new_context(**device))
        page = contexts[-1].new_page()
        page.set_content(PAGE)
        page.add_style_tag(content=map_style())
        page.add_script_tag(content=map_script())
        page.evaluate(SHOW, [base_of(problem).text, figure.to_json()])
        return page

    yield open_map
    for context in contexts:
        context.close()


def swipe(page, *paths):
    """Move fingers, each from a first pixel to a last."""
    session = page.context.new_cdp_session(page)
    for step, kind in enumerate(["touchStart", *["touchMove"] * 8]):
        fingers = [np.add(start, np.subtract(end, start) * step / 8).tolist() for start, end in paths]
        points = [{"x": x, "y": y, "id": k} for k, (x, y) in enumerate(fingers)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def click(page, x, y):
    page.mouse.click(*page.evaluate("([x, y]) => [map.view.left(x) + 1, map.view.top(y) + 1]", [x, y]))


def test_two_fingers_move_the_map_and_one_scrolls_the_page(opened):
    page = opened(viewport={"width": 390, "height": 700}, has_touch=True, is_mobile=True)
    scale = page.evaluate("map.view.scale")
    swipe(page, [(170, 300), (130, 240)], [(220, 300), (260, 240)])
    page.wait_for_function("scale => map.view.scale > 2 * scale", arg=scale)
    view = page.evaluate(VIEW)
    assert page.evaluate("scrollY") == 0
    swipe(page, [(200, 350), (200, 150)])
    page.wait_for_function("scrollY > 100")
    assert page.evaluate(VIEW) == view
    assert page.evaluate("edits") == []


def test_the_focus_stays_on_the_legend_and_skips_sites_out_of_view(opened):
    page = opened()
    page.get_by_role("button", name="Allowed land").press("Enter")
    assert page.evaluate("[document.activeElement.textContent, document.activeElement.ariaPressed]") == [
        "Allowed land",
        "false",
    ]
    page.get_by_role("button", name="Site 1").press("Enter")
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.ariaLabel") == "Back to the whole map"
    page.keyboard.press("Enter")
    assert page.evaluate("document.activeElement == map.stage")
    page.keyboard.press("Enter")
    assert page.evaluate("edits[0].at") == pytest.approx([5, 5])


def test_an_area_is_drawn_corner_by_corner_and_escape_drops_it(opened):
    page = opened()
    corners = [(2, 2), (8, 2), (8, 6), (2, 6)]
    page.get_by_role("button", name="Rule out an area").click()
    click(page, 5, 5)
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Rule out an area").click()
    for corner in [*corners, corners[0]]:
        click(page, *corner)
    (edit,) = page.evaluate("edits")
    assert shapely.hausdorff_distance(shapely.Polygon(edit["area"]), shapely.Polygon(corners)) < 0.05


def test_a_double_click_counts_as_one(opened):
    page = opened()
    page.mouse.dblclick(300, 200)
    assert page.evaluate("edits.length") == 1

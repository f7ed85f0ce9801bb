"""Search areas, alternatives, pricing a place and striking out land."""

import numpy as np

from benchmarks.browser import enter, open_page, settle
from frontier import load_problem
from frontier.study.choosing import alternatives_of
from frontier.study.saving import read_study
from frontier.study.study import Brief
from tests.browser.steps import answer, choose, click_map, download, press, shown
from tests.samples import write_samples


def test_where_else_a_site_could_go(page, come_back, tmp_path):
    towns = write_samples(tmp_path)["towns"]
    problem = load_problem(towns)
    come_back("Frontier", towns, Brief(ps=(3,), p=3))
    choose(page, "A required setback")
    enter(page, "Setback (km)", "2,000 m")
    open_page(page, "Map")
    asked = answer(page)
    choose(page, "Where else")
    assert "adds at most 2% to the cost" in shown(page)
    assert page.locator("thead th").all_inner_texts()[1:] == ["Plan A", "Plan B", "Plan C"]
    choose(page, "10%")
    assert "adds at most 10% to the cost" in shown(page)
    choose(page, "Backups")
    assert "If site 3 falls through" in shown(page)

    click_map(page, problem, problem.demand.lonlat[np.argmin(problem.demand.lonlat[:, 1])] + (0, 0.003))
    assert "No site can go here" in shown(page)
    open_page(page, "Save and share")
    found = alternatives_of(read_study(download(page, "Download study")))
    assert found.search_area.within == 10
    open_page(page, "Map")
    click_map(page, problem, np.mean(found.plans[0].sites, axis=0))
    assert "With a site here and the others free to move" in shown(page)

    press(page, "Site 1")
    press(page, "Not here")
    assert "Without that land, and with the same setback of 2 km" in shown(page)
    page.get_by_role("button", name="Rule out an area").click()
    box = page.locator(".site-map .stage").bounding_box()
    for right, down in ((0.1, 0.1), (0.5, 0.1), (0.5, 0.9), (0.1, 0.9)):
        page.mouse.click(box["x"] + right * box["width"], box["y"] + down * box["height"])
    press(page, "Done")
    assert answer(page) != asked
    press(page, "Undo adding the land struck out on the map")
    press(page, "Undo adding the land struck out")
    settle(page)
    assert answer(page) == asked

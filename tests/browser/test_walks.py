import io
import json
import re

import numpy as np
import pandas as pd
import pytest
import shapely
from PIL import Image

from benchmarks.browser import enter, open_page, settle, upload, visitor
from frontier import load_problem
from frontier.study.saving import read_study
from frontier.ui.shell import POLL_SECONDS
from tests.browser.steps import (
    answer,
    choose,
    download,
    export,
    load,
    marks,
    press,
    select,
    setback,
    shown,
    toggle,
    view,
)
from tests.samples import BOUNDARY, LAKE, write_layers, write_samples
from tests.support import distances, real_file, true_travel


@pytest.fixture
def files(tmp_path):
    return write_samples(tmp_path)


def downloaded_sites(page):
    features = json.loads(export(page, "GeoJSON"))["features"]
    return np.array([f["geometry"]["coordinates"] for f in features if f["properties"]["kind"] == "site"])


def street_pixels(page):
    page.wait_for_timeout(2500)
    return np.array(
        Image.open(io.BytesIO(page.locator(".maplibregl-canvas").screenshot())).convert("RGB"), int
    )


def test_the_main_job(page, address, files, outside):
    page.goto(address)
    settle(page)
    assert re.fullmatch(r"For 5% more cost, 5 sites can stay [\d.]+ km from every community\.", answer(page))

    load(page, address, files["towns"], files["county"], files["lake"])
    table = pd.read_csv(io.BytesIO(download(page, "Download frontier")))
    assert marks(page) >= len(table) > 50
    assert sorted(set(table.p)) == [3, 5, 10]

    point = table[table.p == 5].iloc[8]
    open_page(page, "Budget")
    choose(page, "An amount")
    enter(page, "Budget (person-km)", int(point.cost) + 1)
    D = setback(page)
    assert point.D * 0.999 <= D
    assert "The next step" in shown(page)

    press(page, "See the map")
    assert setback(page) == D
    assert marks(page) >= 60 + 5
    problem, sites = load_problem(files["towns"]), downloaded_sites(page)
    assert shapely.intersects_xy(BOUNDARY.difference(LAKE), sites).all()
    assert distances(problem, sites, problem.demand.ground).min() >= D
    rows = pd.read_csv(io.BytesIO(export(page, "CSV")))
    assert (rows.weight * rows.distance).sum() == pytest.approx(true_travel(problem, sites))
    assert true_travel(problem, sites) <= point.cost + 1
    assert outside == []
    assert "cloud" not in page.locator(".modebar").first.inner_html().lower(), "no button uploads the chart"

    whole = view(page)
    page.locator("[data-title='Zoom in']").first.click(force=True)
    zoomed = view(page)
    choose(page, "10")
    assert "10 sites" in answer(page)
    assert view(page) == pytest.approx(zoomed) and zoomed != pytest.approx(whole)

    toggle(page, "Street map")
    pixels = street_pixels(page)
    assert (pixels[..., 1] > pixels[..., 0] + 30).sum() > 5000, "the allowed land shows without tiles"
    assert outside
    choose(page, "5")
    black = [(picture.max(axis=2) < 40).sum() for picture in (street_pixels(page), pixels)]
    assert 0 < black[0] < black[1] * 0.7, "it goes on to show 5 sites in place of 10"


def test_what_if_then_save_reopen_and_report(page, browser, address, files, tmp_path):
    load(page, address, files["towns"])
    toggle(page, "Prove the answers")
    assert "no plan within this budget can keep a setback above" in shown(page)
    page.locator(".scatterlayer .trace").filter(has=page.locator(".point")).first.locator(".point").nth(
        6
    ).click(force=True)
    page.wait_for_url("**/Map")
    settle(page)
    assert answer(page).startswith("Keeping 3 sites")
    press(page, "Keep plan")
    page.get_by_label("Name for this plan").fill("*three* <i>")
    page.get_by_role("button", name="Keep", exact=True).click()
    settle(page)
    page.keyboard.press("Escape")
    choose(page, "5")
    first_site = downloaded_sites(page)[0]

    open_page(page, "What if")
    assert marks(page, 0) >= 63 and marks(page, 1) >= 65
    assert "Under B, a site is nearer for" in shown(page)
    choose(page, "Try your own sites")
    town = load_problem(files["towns"]).demand.ground[1]
    page.locator("textarea").fill(f"{town[0]}, {town[1]}\n-90, 40")
    page.locator("textarea").press("Control+Enter")
    settle(page)
    assert "from <b>Bold</b>, closer than the setback" in shown(page)
    assert "Site 2 is outside" in shown(page)
    choose(page, "Pin and solve")
    press(page, "Copy from the plan")
    press(page, "Site 1", "menuitem")
    assert page.locator("textarea").input_value() == "{}, {}".format(*first_site.tolist())
    assert answer(page).startswith("With 1 site pinned")

    open_page(page, "Save and share")
    sentence = answer(page)
    with page.expect_download() as report:
        press(page, "Download report")
    assert report.value.suggested_filename == "report.html"
    report.value.save_as(tmp_path / "report.html")
    (tmp_path / "saved.frontier").write_bytes(saved := download(page, "Download study"))
    (tmp_path / "cut.frontier").write_bytes(saved[:500])
    assert list(read_study(saved).kept) == ["*three* <i>"]

    requests = []
    other = visitor(browser, requests, dark=True)
    other.goto(address + "Share")
    settle(other)
    assert answer(other) != sentence
    upload(other, "It replaces", tmp_path / "saved.frontier")
    assert answer(other) == sentence
    upload(other, "It replaces", tmp_path / "cut.frontier")
    assert "damaged" in shown(other)
    assert answer(other) == sentence
    assert page.request.get(report.value.url).ok, "another visitor's runs leave a slow download its file"
    other.goto((tmp_path / "report.html").as_uri())
    assert other.locator(".answer").inner_text() == sentence
    assert marks(other, 0) > 50 and marks(other, 1) >= 65
    assert requests == []
    other.context.close()


def test_columns_units_money_and_existing_facilities(page, address, files, tmp_path):
    load(page, address, files["towns"])
    in_km = setback(page)
    page.get_by_text("Money", exact=True).click()
    enter(page, "Cost of travel", 2)
    assert setback(page) == in_km
    open_page(page, "Data")
    choose(page, "mi")
    open_page(page, "Budget")
    assert setback(page) == pytest.approx(in_km / 1.609344, rel=2e-3)

    open_page(page, "Data")
    select(page, "Weight", "(none)")
    assert "60 communities." in shown(page)
    press(page, "Existing facilities", "tab")
    upload(page, "Existing facilities", files["depots"])
    open_page(page, "Map")
    assert "1 existing facility breaks this setback: *Old* depot." in shown(page)
    press(page, "Close them")
    assert "breaks this setback" not in shown(page)

    open_page(page, "Data")
    (tmp_path / "bad.csv").write_text("lon,lat\n1,2\n3,:smile: *x*\n")
    upload(page, "Upload your communities", tmp_path / "bad.csv")
    assert ":smile: *x*" in shown(page)
    assert "60 communities." in shown(page)

    (tmp_path / "either.csv").write_text(
        "lon;lat;weight\n-99.9;40.1;1,234\n-99.1;40.2;2,500\n-99.5;40.8;3,000\n"
    )
    upload(page, "Upload your communities", tmp_path / "either.csv")
    select(page, "Decimal mark", "Point: 1,234.5")
    assert "6,734" in shown(page)
    press(page, "Land", "tab")
    upload(page, "must be INSIDE", write_layers(tmp_path))
    select(page, "Layer", "lake")
    assert "Sites must be inside land.gpkg::lake." in shown(page)


def test_a_run_can_be_stopped_changed_resumed_and_reloaded(page, address):
    page.goto(address + "Data")
    settle(page)
    select(page, "Or use an example", "The paper's 1,000 points")
    page.get_by_text("Prove the answers", exact=True).click()
    page.get_by_test_id("stTopNavLink").filter(has_text="Frontier").click()
    page.get_by_role("button", name="Download frontier").wait_for()
    assert marks(page) > 0
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    page.get_by_role("button", name="Resume").click()
    page.get_by_test_id("stProgress").wait_for()
    toggle(page, "Prove the answers")
    assert "map units from every community" in answer(page)
    assert "Proved" not in shown(page)
    page.reload()
    settle(page)
    assert "km from every community" in answer(page)


def test_a_page_whose_polls_are_lost_still_finishes(page, address):
    page.add_init_script(f"""
        const every = setInterval, poll = {1000 * POLL_SECONDS}
        window.lost = 0
        window.setInterval = (work, ms) => Math.round(ms) == poll ? void lost++ : every(work, ms)
    """)
    page.goto(address + "Data")
    settle(page)
    select(page, "Or use an example", "The paper's 500 points")
    open_page(page, "Frontier")
    assert page.evaluate("lost") > 0
    assert set(pd.read_csv(io.BytesIO(download(page, "Download frontier"))).p) == {3, 5, 10}


@pytest.mark.parametrize("name", ["Frontier", "Budget", "Map", "What_if", "Share"])
def test_the_very_first_visit_may_go_straight_to_any_page(page, address, name):
    page.goto(address + name)
    settle(page)
    assert "8.19" in shown(page) + str(
        page.locator("input[placeholder]").evaluate_all("all => all.map(one => one.placeholder)")
    )
    assert page.get_by_test_id("stTopNavLink").count() == 6
    for title in ("Map", "Frontier"):
        open_page(page, title)
    enter(page, "Extra cost", 7)
    assert answer(page).startswith("For 7% more cost, 5 sites")
    assert page.get_by_test_id("stToast").count() == 0


def test_utah_with_its_land_by_upload(page, address):
    names = (
        "CenPop2020_Mean_TR49.txt",
        "utah.geojson",
        "ne_50m_lakes.json",
        "ne_10m_parks_and_protected_lands_area.json",
    )
    tracts, boundary, *excluded = map(real_file, names)
    load(page, address, tracts, boundary, *excluded)
    assert len(pd.read_csv(io.BytesIO(download(page, "Download frontier")))) > 50
    open_page(page, "Budget")
    choose(page, "A required setback")
    enter(page, "Setback (km)", 5)
    open_page(page, "Map")
    problem, sites = load_problem(tracts), downloaded_sites(page)
    assert marks(page) >= 716 + 5
    assert distances(problem, sites, problem.demand.ground).min() >= 5
    assert true_travel(problem, sites) <= 88_050_000

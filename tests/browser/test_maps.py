"""What a map shows, and what clicks on it do."""

import io
import json
import math
import re

import numpy as np
import pytest
from PIL import Image

from benchmarks.browser import enter, open_page, settle, upload
from frontier import load_problem
from frontier.study.study import Brief
from tests.browser.steps import (
    answer,
    choose,
    click_map,
    export,
    picture,
    pixel_of,
    pixels_of,
    press,
    setback,
    shown,
    view,
)
from tests.samples import write_samples
from tests.support import distances, true_travel

TILE = re.compile(r"https://tile\.openstreetmap\.org/(\d+)/(\d+)/(\d+)\.png")


@pytest.fixture
def files(tmp_path):
    return write_samples(tmp_path)


@pytest.fixture
def problem(come_back, files):
    """The towns, on What if and with their land as the page has it."""
    come_back("What_if", files["towns"], Brief(ps=(5,)), boundary=files["county"], exclude=[files["lake"]])
    return load_problem(files["towns"], boundary=files["county"], exclude=[files["lake"]])


def exported_sites(page):
    features = json.loads(export(page, "GeoJSON"))["features"]
    return np.array([f["geometry"]["coordinates"] for f in features if f["properties"]["kind"] == "site"])


def marker_at(page, number):
    box = page.get_by_role("button", name=f"Site {number}").bounding_box()
    return [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]


def typed_sites(page):
    lines = page.locator("textarea").input_value().splitlines()
    return np.array([line.split(", ")[-2:] for line in lines], dtype=float)


def colours_at(page, problem, places):
    image, box = picture(page), page.locator(".site-map .stage").bounding_box()
    pixels = pixels_of(page, problem, places) - (box["x"], box["y"])
    return image[pixels[:, 1].astype(int), pixels[:, 0].astype(int)]


def test_clicks_place_move_and_pin_sites(page, problem, tmp_path):
    choose(page, "Try your own sites")
    town, corner, lake = problem.demand.lonlat[0], (-98.9, 39.9), (-99.5, 40.4)
    click_map(page, problem, corner)
    assert typed_sites(page) == pytest.approx(np.array([corner]), abs=0.006)
    assert f"{true_travel(problem, typed_sites(page)):,.0f} person-km" in answer(page)
    assert "They keep every rule" in shown(page)

    click_map(page, problem, lake)
    assert "Site 2 is in an excluded area" in shown(page)
    assert page.locator(".site.broken").all_inner_texts() == ["2"]
    press(page, "Site 2")
    click_map(page, problem, town)
    assert "from =1+1, closer than the setback" in shown(page)
    page.mouse.move(*marker_at(page, 2))
    page.mouse.down()
    page.mouse.move(*pixel_of(page, problem, (-100.1, 39.9)), steps=3)
    page.mouse.up()
    settle(page)
    assert typed_sites(page) == pytest.approx(np.array([corner, (-100.1, 39.9)]), abs=0.006)
    press(page, "Site 1")
    page.get_by_role("button", name="Remove", exact=True).click()
    settle(page)
    assert len(typed_sites(page)) == 1

    (tmp_path / "mine.csv").write_text("name,lat,lon\nQuarry,39.9,-99\n")
    page.get_by_text("Type, paste or upload").click()
    upload(page, "A file of sites", tmp_path / "mine.csv")
    assert page.locator("textarea").input_value() == "Quarry, -99.0, 39.9"

    choose(page, "Pin and solve")
    click_map(page, problem, lake)
    assert "A pinned site must keep the rules" in shown(page)
    page.locator(".site.pinned").click()
    click_map(page, problem, corner)
    assert answer(page).startswith("With 1 site pinned")
    pinned = page.locator(".site.pinned").inner_text()
    assert marker_at(page, pinned) == pytest.approx(pixel_of(page, problem, corner), abs=3)
    assert page.locator(".site").count() == 5
    press(page, "Unpin all")
    press(page, "Site 1")
    click_map(page, problem, corner)
    assert page.locator(".site.pinned").inner_text() == "1", "a site that is moved keeps its number"


def test_the_map_is_true_to_the_plan_and_exploring_keeps_the_question(page, problem):
    open_page(page, "Frontier")
    choose(page, "A required setback")
    enter(page, "Setback (km)", 9)
    open_page(page, "Map")
    asked, sites = answer(page), exported_sites(page)
    for number, site in enumerate(sites, 1):
        assert marker_at(page, number) == pytest.approx(pixel_of(page, problem, site), abs=1)

    for name in ("Trips", "Service areas", "Communities", "Place names", "Tiny pockets"):
        page.locator(".legend").get_by_role("button", name=name).click()
    places = np.random.default_rng(0).uniform((-100.15, 39.85), (-98.85, 40.15), (120, 2))
    places = places[distances(problem, places, sites).min(axis=1) > 8]
    clearances = distances(problem, places, problem.demand.lonlat).min(axis=1)
    red, green, _ = colours_at(page, problem, places).T
    is_green, is_clear = green > red + 20, np.abs(clearances - 9) > 1
    assert 10 < is_green.sum() < len(places) - 10
    assert (is_green == (clearances > 9))[is_clear].all()

    bar = page.locator(".site-map .bar")
    a, b = places[:2]
    pixels_a_km = math.dist(pixel_of(page, problem, a), pixel_of(page, problem, b)) / distances(
        problem, a[None], b[None]
    )
    assert bar.bounding_box()["width"] == pytest.approx(
        int(bar.inner_text()[:-3]) * pixels_a_km.item(), abs=1
    )

    whole, pointer = view(page), np.round(pixel_of(page, problem, a))
    page.mouse.move(*pointer)
    page.mouse.wheel(0, -300)
    assert view(page)[2] > 1.5 * whole[2]
    assert pixel_of(page, problem, a) == pytest.approx(pointer, abs=2)
    press(page, "Whole map")
    press(page, "Site 2")
    assert view(page)[0] == pytest.approx(problem.project(sites)[1, 0], abs=0.01)
    assert view(page)[2] > 3 * whole[2]
    assert "It serves" in page.locator(".site-map .card").inner_text()

    page.get_by_test_id("stSlider").locator("input").press("ArrowLeft")
    page.get_by_role("button", name="Back to your question").wait_for()
    settle(page)
    assert setback(page) < 9
    press(page, "Back to your question")
    assert answer(page) == asked


def test_the_street_map_lies_true_under_the_sites(page, problem):
    asked = []

    def colour(column, row):
        return 60 + 40 * (column % 5), 60 + 40 * (row % 5), 250

    def serve(route):
        asked.append(tuple(map(int, TILE.fullmatch(route.request.url).groups())))
        Image.new("RGB", (256, 256), colour(*asked[-1][1:])).save(tile := io.BytesIO(), "PNG")
        route.fulfill(body=tile.getvalue(), content_type="image/png")

    page.route(TILE, serve)
    open_page(page, "Map")
    assert asked == []
    for entry in page.locator(".legend button").all():
        entry.click()
    settle(page)
    (zoom,) = {tile[0] for tile in asked}
    places = np.random.default_rng(1).uniform((-100.1, 39.9), (-98.9, 41.1), (60, 2))
    world = np.column_stack([places[:, 0] / 360, -np.arcsinh(np.tan(np.radians(places[:, 1]))) / math.tau])
    tiles = (world + 0.5) * 2**zoom
    inside = (np.abs(tiles % 1 - 0.5) < 0.485).all(axis=1)
    inside &= distances(problem, places, exported_sites(page)).min(axis=1) > 8
    expected = [colour(*tile) for tile in tiles[inside].astype(int).tolist()]
    assert len(set(expected)) >= 4
    assert colours_at(page, problem, places[inside]) == pytest.approx(np.array(expected), abs=3)
    assert page.locator(".site").all_inner_texts() == list("12345")
    assert page.locator(".credits a[href='https://www.openstreetmap.org/copyright']").is_visible()

    with page.expect_request(re.compile(r"org/19/")):
        page.get_by_role("button", name="Zoom in").click(click_count=16)
    settle(page)
    assert max(tile[0] for tile in asked) == 19

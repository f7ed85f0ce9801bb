"""Bringing data and rules, and finding them again."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import shapely

from benchmarks.browser import enter, open_page, settle, upload
from frontier import assess, load_problem
from frontier.study.study import Brief
from tests.browser.steps import (
    add_rule,
    answer,
    choose,
    click_map,
    download,
    export,
    press,
    second_tab,
    select,
    setback,
    shown,
    start,
)
from tests.samples import ESTATE, write_county, write_extract, write_layers
from tests.support import distances, real_file

FIVE = Brief(ps=(5,))


@pytest.fixture
def files(tmp_path):
    return write_county(tmp_path)


def open_layer(page, label):
    page.get_by_test_id("stPopoverButton").filter(has_text=label).click()
    settle(page)


def sites_on_the_map(page):
    open_page(page, "Map")
    features = json.loads(export(page, "GeoJSON"))["features"]
    return np.array([f["geometry"]["coordinates"] for f in features if f["properties"]["kind"] == "site"])


@pytest.mark.parametrize("name", [None, "rutland"])
def test_an_extract_goes_from_one_upload_to_a_report(page, address, tmp_path, outside, name):
    extract = real_file(f"osm/{name}.osm.pbf") if name else write_extract(tmp_path)
    start(page, address, extract)
    assert "starting values, not the law" in shown(page)
    assert "100 m from" in shown(page)
    enter(page, "Numbers of sites", 2)
    open_page(page, "Frontier")
    assert re.fullmatch(r"For 5% more cost, 2 sites can stay [\d.,]+ k?m from every home\..*", answer(page))
    sentence, sites = answer(page), sites_on_the_map(page)
    figure = re.search(r"([\d.,]+) k?m from", sentence)[1].replace(",", "")
    metres = float(figure) * (1000 if " km from" in sentence else 1)
    assert assess(load_problem(extract), sites, metres / 1000)[1] == []

    open_page(page, "Save and share")
    enter(page, "Title", "Depots <for> us")
    enter(page, "Author", "The planning office")
    (tmp_path / "report.html").write_bytes(download(page, "Download report"))
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator("h1").inner_text() == "Depots <for> us"
    assert page.locator(".byline").inner_text().startswith("The planning office · ")
    assert page.locator(".answer").inner_text() == sentence
    sheets = page.locator("h3", has_text=re.compile(r"^Site \d")).all_inner_texts()
    assert [heading.partition(",")[0] for heading in sheets] == ["Site 1", "Site 2"]
    assert page.locator("a[href='https://www.openstreetmap.org/copyright']").count() > 0
    assert outside == []


def test_rules_add_up_and_leave_the_communities_protected(page, come_back, files):
    come_back("Data", files["towns"], FIVE)
    add_rule(page, "Stay away", files["estate"], files["river"])
    assert "from the centre of every community, the edges of estate.geojson and the edges of river" in shown(
        page
    )
    enter(page, "Distance for river", "3 km")
    assert "3 km from river.geojson" in shown(page)
    enter(page, "Distance for river", "900 km")
    assert "no land is left" in shown(page)
    assert "3 km from river.geojson" in shown(page)
    open_page(page, "Frontier")
    D, sites, towns = setback(page), sites_on_the_map(page), load_problem(files["towns"])
    assert distances(towns, sites, towns.demand.lonlat).min() >= D
    assert distances(towns, sites, shapely.get_coordinates(ESTATE.segmentize(0.001))).min() >= D


def test_columns_units_money_and_existing_facilities(page, come_back, files, tmp_path):
    come_back("Frontier", files["towns"], FIVE)
    in_km = setback(page)
    page.get_by_text("Money", exact=True).click()
    enter(page, "Cost of travel", 2)
    assert setback(page) == in_km
    open_page(page, "Data")
    press(page, "Communities", "tab")
    choose(page, "mi")
    open_page(page, "Budget")
    assert setback(page) == pytest.approx(in_km / 1.609344, rel=2e-3)

    open_page(page, "Data")
    press(page, "Communities", "tab")
    select(page, "Weight", "(none)")
    assert "60 communities." in shown(page)
    press(page, "Facilities", "tab")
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
    press(page, "Communities", "tab")
    page.get_by_text("Coordinates, numbers and text").click()
    select(page, "Decimal mark", "Point: 1,234.5")
    assert "6,734" in shown(page)
    press(page, "Rules", "tab")
    add_rule(page, "Stay inside", write_layers(tmp_path))
    open_layer(page, "land.gpkg")
    select(page, "Sheet or layer", "lake")
    assert "Sites must be inside land.gpkg::lake." in shown(page)


def test_communities_that_lie_elsewhere_offer_to_drop_the_old_layers(page, come_back, files, tmp_path):
    come_back("Data", files["towns"], boundary=files["county"])
    (tmp_path / "far.csv").write_text("lon,lat\n10,50\n11,50\n10,51\n")
    upload(page, "Upload your communities", tmp_path / "far.csv")
    press(page, "Drop the")
    assert "3 communities. Sites must be inside the convex hull" in shown(page)
    press(page, "Undo")
    assert "60 communities" in shown(page)
    assert "Sites must be inside county.geojson." in shown(page)


def beneath(page, label):
    """How many pixels the only error lies from the control with a label."""
    (error,) = page.get_by_test_id("stAlertContentError").all()
    control = page.get_by_text(label, exact=True).first.bounding_box()
    return abs(error.bounding_box()["y"] - control["y"])


def test_an_error_shows_beside_its_control_and_only_until_the_next_change(page, come_back, files, tmp_path):
    come_back("Data", files["towns"], FIVE)
    enter(page, "Area of a site", "3 parsecs")
    assert beneath(page, "Area of a site") < 150
    (tmp_path / "notes.csv").write_text("a,b\nx,y\n")
    add_rule(page, "Stay away", tmp_path / "notes.csv")
    assert beneath(page, "Upload the rule's layer") < 150
    enter(page, "Area of a site", "4 acres")
    press(page, "Undo the area of a site")
    assert page.get_by_test_id("stAlertContentError").count() == 0

    add_rule(page, "Stay away", files["river"])
    add_rule(page, "Stay away", files["river"])
    assert "river.geojson is in the study already" in shown(page)
    press(page, "Cancel")
    open_layer(page, "river.geojson")
    enter(page, "Label", "the *Platte*")
    assert "the edges of the *Platte*" in shown(page)
    assert page.locator("[aria-label*='\\\\']").count() == 0

    for width in (1024, 1280):
        page.set_viewport_size({"width": width, "height": 768})
        settle(page)
        assert page.locator("[class*=st-key-rule-row-layer]").first.bounding_box()["height"] < 50


def test_the_communities_of_an_extract_are_listed_and_can_be_gathered_again(page, address, tmp_path):
    start(page, address, write_extract(tmp_path))
    assert page.get_by_label("Area of a site", exact=True).input_value() == "2 ha"
    assert "Add an elevation file" in shown(page)
    assert "What is in the way: public roads" in shown(page)
    press(page, "Communities", "tab")
    assert "The first communities" in shown(page)
    select(page, "Sheet or layer", "homes")
    assert "160 communities" in shown(page)
    select(page, "Sheet or layer", "(gathered from the homes)")
    assert "communities, with 160 homes" in shown(page)


def test_a_road_files_columns_can_be_named(page, come_back, files, tmp_path):
    roads = json.loads(Path(files["roads"]).read_text())
    for k, road in enumerate(roads["features"]):
        road["properties"]["Direction"] = "FT" if k == 2 else "B"
    (tmp_path / "streets.geojson").write_text(json.dumps(roads))
    come_back("Data", files["towns"], FIVE)
    press(page, "Travel", "tab")
    upload(page, "Upload roads", tmp_path / "streets.geojson")
    assert '"Direction"' in page.get_by_test_id("stAlertContentWarning").first.inner_text()
    assert "--" not in shown(page)
    open_layer(page, "streets.geojson")
    select(page, "One-way", "Direction")
    assert '"Direction"' not in " ".join(page.get_by_test_id("stAlertContentWarning").all_inner_texts())


def test_own_sites_from_two_tabs_add_up_and_swapped_ones_are_told(page, come_back, files):
    come_back("What_if", files["towns"], FIVE)
    choose(page, "Try your own sites")
    other = second_tab(page, page.url, deaf=True)
    choose(other, "Try your own sites")
    page.get_by_text("Type, paste or upload").click()
    field = page.locator("textarea")
    field.fill("1, 40.2, -99.8\n2, 40.8, -99.3\n3, 40.5, -99.1")
    field.blur()
    settle(page)
    assert field.is_visible()
    press(page, "Swap them")
    click_map(other, load_problem(files["towns"]), (-99.5, 40.5))
    other.get_by_text("Type, paste or upload").click()
    lines = other.locator("textarea").input_value().splitlines()
    assert (len(lines), lines[0]) == (4, "No. 1, -99.8, 40.2")

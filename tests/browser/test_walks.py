import io
import json
import re

import numpy as np
import pandas as pd
import pytest
import shapely

from benchmarks.browser import enter, open_page, settle, upload, visitor
from frontier import load_problem
from frontier.study.examples.catalogue import OPENING
from frontier.study.saving import read_study
from frontier.study.study import Brief
from frontier.ui.shell import POLL_SECONDS
from tests.browser.steps import (
    answer,
    choose,
    download,
    export,
    load,
    load_example,
    marks,
    press,
    setback,
    shown,
    toggle,
    view,
)
from tests.samples import BOUNDARY, LAKE, write_samples
from tests.support import distances, real_file, true_travel


@pytest.fixture
def files(tmp_path):
    return write_samples(tmp_path)


def downloaded_sites(page):
    features = json.loads(export(page, "GeoJSON"))["features"]
    return np.array([f["geometry"]["coordinates"] for f in features if f["properties"]["kind"] == "site"])


def test_the_first_screen_shows_progress_and_then_the_valley(page, serve, tmp_path):
    with serve(tmp_path, opening=OPENING) as address:
        page.goto(address)
        page.get_by_text(re.compile(r"(…|only once\.) \d+ s")).wait_for()
        page.get_by_text(
            re.compile(r"So far: For 5% more cost, 5 sites can stay [\d.,]+ m from every home")
        ).wait_for()
        page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
        settle(page)
        assert marks(page) >= 3 and page.locator(".site").count() == 5
        assert "The Wendle valley" in page.get_by_test_id("stSidebar").inner_text()
        open_page(page, "Save and share")
        assert b"can stay" in download(page, "Download report"), "what was found before Stop can be reported"


def test_the_main_job(page, address, files, outside):
    page.goto(address)
    settle(page)
    assert re.fullmatch(
        r"For 5% more cost, 5 sites can stay [\d.]+ km from the centre of every community\.", answer(page)
    )
    assert "This is an example" in shown(page)
    press(page, "Use your own data")
    assert page.url.endswith("/Data")

    load(page, address, files["towns"], files["county"], files["lake"])
    table = pd.read_csv(io.BytesIO(download(page, "Download frontier")))
    assert marks(page) >= len(table) > 50
    assert sorted(set(table.p)) == [3, 5, 10]
    assert marks(page, 1) >= 60 + 5
    assert "This is an example" not in shown(page)
    assert "cloud" not in page.locator(".modebar").first.inner_html().lower(), "no button uploads the chart"

    point = table[table.p == 5].iloc[8]
    open_page(page, "Budget")
    choose(page, "An amount")
    enter(page, "Budget (person-km)", f"{int(point.cost) + 1:,}")
    D = setback(page)
    assert point.D * 0.999 <= D
    assert "The next step" in shown(page)

    open_page(page, "Frontier")
    asked, points = answer(page), page.locator(".scatterlayer .point")
    points.first.click(force=True)
    page.get_by_role("button", name="Back to your question").wait_for()
    settle(page)
    points.last.click(force=True)  # the star
    page.get_by_role("button", name="Back to your question").wait_for(state="detached")
    settle(page)
    assert answer(page) == asked
    rows = pd.read_csv(io.BytesIO(download(page, "Download frontier")))
    assert rows[(rows.p == 5) & (rows.cost <= point.cost + 1)].D.max() == pytest.approx(D, rel=0.01)

    open_page(page, "Map")
    assert setback(page) == D
    assert marks(page) >= 60 + 5
    problem, sites = load_problem(files["towns"]), downloaded_sites(page)
    assert shapely.intersects_xy(BOUNDARY.difference(LAKE), sites).all()
    assert distances(problem, sites, problem.demand.lonlat).min() >= D
    rows = pd.read_csv(io.BytesIO(export(page, "CSV")))
    assert (rows.weight * rows.distance).sum() == pytest.approx(true_travel(problem, sites))
    assert true_travel(problem, sites) <= point.cost + 1
    assert export(page, "GeoPackage").startswith(b"SQLite")
    assert outside == []

    whole = view(page)
    press(page, "Zoom in")
    zoomed = view(page)
    choose(page, "10")
    assert "10 sites" in answer(page)
    assert view(page) == pytest.approx(zoomed) and zoomed != pytest.approx(whole)


def test_what_if_then_save_reopen_and_report(page, browser, address, come_back, files, tmp_path):
    come_back("Frontier", files["towns"], Brief(ps=(3, 5)))
    toggle(page, "Prove the answers")
    assert re.search(r"no plan with 5 sites and a cost of at most .* can keep a setback above", shown(page))
    asked = answer(page)
    curve = page.locator(".scatterlayer .trace").filter(has=page.locator(".point")).first
    curve.locator(".point").nth(6).click(force=True)
    page.get_by_role("button", name="Back to your question").wait_for()
    settle(page)
    assert answer(page).startswith("Keeping 3 sites")
    assert page.locator(".site").count() == 3
    press(page, "Back to your question")
    assert answer(page) == asked
    curve.locator(".point").nth(6).click(force=True)
    page.get_by_role("button", name="Back to your question").wait_for()
    open_page(page, "Map")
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
    assert "Under B, the trip is shorter for" in shown(page)
    choose(page, "Try your own sites")
    town = load_problem(files["towns"]).demand.lonlat[1]
    page.get_by_text("Type, paste or upload").click()
    page.locator("textarea").fill(f"<i>Pit, {town[0]}, {town[1]}\n-90, 40")
    page.locator("textarea").press("Control+Enter")
    settle(page)
    assert "from <b>Bold</b>, closer than the setback" in shown(page)
    assert "Site 2 is outside" in shown(page)
    assert "1 <i>Pit" in shown(page)
    choose(page, "Pin and solve")
    press(page, "Site 1")
    page.get_by_role("button", name="Pin", exact=True).click()
    settle(page)
    assert page.locator("textarea").input_value() == "Site 1, {}, {}".format(*first_site.tolist())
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
    assert report.value.url.startswith("blob:"), "no other visitor's runs can take a slow download's file"
    other.goto((tmp_path / "report.html").as_uri())
    assert other.locator(".answer").inner_text() == sentence
    assert marks(other, 0) >= 65 and marks(other, 1) > 50
    assert requests == []
    other.context.close()


def test_a_run_can_be_stopped_changed_resumed_and_reloaded(page, address):
    load_example(page, address, "The paper's 1,000 points")
    page.get_by_text("Prove the answers", exact=True).click()
    page.get_by_test_id("stTopNavLink").filter(has_text="Frontier").click()
    page.get_by_role("button", name="Download frontier").wait_for()
    assert marks(page) > 0
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    page.get_by_role("button", name="Resume").click()
    page.get_by_test_id("stProgress").wait_for()
    toggle(page, "Prove the answers")
    assert "map units from every community" in answer(page)
    assert not page.get_by_label("Prove the answers", exact=True).is_checked()
    gaps = re.findall(r"at most ([\d.,]+)% above", shown(page))
    assert all(float(gap) <= 1 for gap in gaps), "with proof off, only a tight one may show"
    sentence = answer(page)
    page.reload()
    settle(page)
    assert answer(page) == sentence


def test_a_page_whose_polls_are_lost_still_finishes(page, address):
    losing = f"""
        const every = setInterval, poll = {1000 * POLL_SECONDS}
        window.lost = 0
        window.setInterval = (work, ms) => Math.round(ms) == poll ? void lost++ : every(work, ms)
    """
    with page.add_init_script(losing):
        load_example(page, address, "The paper's 500 points")
    open_page(page, "Frontier")
    assert page.evaluate("lost") > 0
    assert set(pd.read_csv(io.BytesIO(download(page, "Download frontier"))).p) == {3, 5, 10}


@pytest.mark.parametrize("name", ["Frontier", "Budget", "Map", "What_if", "Share"])
def test_the_very_first_visit_may_go_straight_to_any_page(page, address, shared_folder, name):
    (shared_folder / "unvisited").touch()
    page.goto(address + name)
    settle(page)
    assert not (shared_folder / "unvisited").exists()
    placeholders = page.locator("input[placeholder]").evaluate_all("all => all.map(one => one.placeholder)")
    assert re.search(r"5 sites (can stay|at) [\d.,]+ k?m", shown(page) + str(placeholders))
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
    assert distances(problem, sites, problem.demand.lonlat).min() >= 5
    assert true_travel(problem, sites) <= 88_050_000

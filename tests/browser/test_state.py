"""What is on screen is what is acted on: in two tabs, over a restart, and in a hurry."""

from urllib.parse import urlsplit

import pytest

from benchmarks.browser import enter, open_page, settle, upload, visitor
from frontier import load_problem
from frontier.study.saving import read_study
from frontier.study.study import Brief
from tests.browser.steps import (
    answer,
    choose,
    click_map,
    download,
    keep,
    keep_only,
    press,
    second_tab,
    shown,
    start,
    toggle,
)
from tests.samples import write_county, write_samples


@pytest.fixture
def towns(tmp_path):
    return write_samples(tmp_path)["towns"]


def saved(page):
    return read_study(download(page, "Download study"))


def double_click(page, name):
    """With the second click after the page has been drawn again."""
    page.get_by_role("button", name=name).first.hover()
    for count in (1, 2):
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)
        settle(page)


def test_a_tab_catches_up_or_says_so_before_it_acts(page, address, come_back, towns):
    come_back("Frontier", towns, Brief(ps=(5,)))
    tab, deaf = second_tab(page, address + "Share"), second_tab(page, address + "Share", deaf=True)
    enter(page, "Extra cost", 7)
    tab.get_by_text("For 7% more cost").wait_for()
    settle(tab)
    assert saved(tab).brief.percent == 7

    assert answer(deaf).startswith("For 5% more cost")
    press(deaf, "Download study")
    assert "nothing was done" in shown(deaf)
    assert answer(deaf).startswith("For 7% more cost")
    enter(page, "Extra cost", 9)
    press(deaf, "Undo the extra cost")
    assert answer(deaf).startswith("For 9% more cost"), "it has not seen the change that Undo would take back"

    open_page(deaf, "Map")
    enter(page, "Extra cost", 30)
    keep(deaf, "As seen")
    open_page(page, "Save and share")
    study = saved(page)
    assert study.brief.percent == 30
    assert study.kept["As seen"].cost <= 1.09 * study.frontier.curve(5)[0].cost


def test_work_in_a_hurry(page, come_back, towns):
    come_back("Map", towns, Brief(ps=(3,), p=3))
    enter(page, "Numbers of sites", "many")
    error = page.get_by_test_id("stSidebar").get_by_test_id("stAlert")
    assert "whole numbers of sites" in error.inner_text()
    for name in "ABC":
        keep(page, name)
    assert error.count() == 0

    open_page(page, "What if")
    double_click(page, "Forget")
    open_page(page, "Save and share")
    assert list(saved(page).kept) == ["B", "C"]
    press(page, 'Undo forgetting "A"')
    page.get_by_label("Title").fill("Just typed")
    assert b"<h1>Just typed</h1>" in download(page, "Download report")
    assert list(saved(page).kept) == ["A", "B", "C"]
    assert error.count() == 0

    open_page(page, "What if")
    choose(page, "Try your own sites")
    double_click(page, "Start from the plan")
    assert page.locator(".site").count() == 3


def test_a_study_and_its_tab_outlast_a_restart_and_are_nobody_elses(page, browser, serve, tmp_path):
    folder = tmp_path / "data" / "studies"
    with serve(tmp_path) as address:
        start(page, address, write_county(tmp_path)["years"])
        enter(page, "Numbers of sites", 5)
        open_page(page, "Frontier")
        assert "year" in page.get_by_test_id("stAlertContentWarning").first.inner_text()
        enter(page, "Extra cost", 7)
        sentence = answer(page)
        page.reload()
        settle(page)
        assert answer(page) == sentence
        open_page(page, "Save and share")
        enter(page, "Title", "Before")

        other = visitor(browser)
        other.goto(page.url)
        settle(other)
        assert answer(other) != sentence and "centre of every community" in answer(other)
        other.context.close()
        (stored,) = folder.glob("*.frontier")
        assert read_study(stored.read_bytes()).brief.percent == 7

    page.wait_for_selector("[data-testid=stApp]:not([data-test-connection-state=CONNECTED])")
    with serve(tmp_path, urlsplit(address).port):
        page.wait_for_selector("[data-testid=stApp][data-test-connection-state=CONNECTED]")
        settle(page)
        assert answer(page) == sentence
        enter(page, "Author", "After")
        study = saved(page)
        assert (study.cover.title, study.cover.author) == ("Before", "After")
        open_page(page, "Data")
        press(page, "Communities", "tab")
        keep_only(page, "year", "2019 (12)")
        assert "12 communities, with 7,800 people" in shown(page)

        open_page(page, "Save and share")
        deaf = second_tab(page, page.url, deaf=True)
        press(page, "Delete my study")
        press(page, "Delete for good")
        assert list(folder.iterdir()) == []
        enter(deaf, "Author", "Too late")
        assert [deaf.get_by_label(name).input_value() for name in ("Title", "Author")] == ["", ""]
        page.reload()
        settle(page)
        assert "centre of every community" in answer(page)
    assert list(folder.iterdir()) == []


def test_what_is_typed_outlasts_a_click_elsewhere(page, come_back, towns):
    come_back("Frontier", towns, Brief(ps=(3,), p=3))
    page.get_by_label("Extra cost (%)", exact=True).fill("7")
    open_page(page, "Save and share")
    assert answer(page).startswith("For 7% more cost")
    page.get_by_label("Title").fill("Just typed")
    open_page(page, "What if")
    choose(page, "Try your own sites")
    toggle(page, "Type, paste or upload")
    page.locator("textarea").fill("Pit, -99.8, 40.2")
    click_map(page, load_problem(towns), (-99.5, 40.5))
    assert page.locator(".site").count() == 2
    page.locator("textarea").fill("Tip, -99.7, 40.3")
    open_page(page, "Save and share")
    study = saved(page)
    assert (study.cover.title, study.brief.own) == ("Just typed", "Tip, -99.7, 40.3")


def test_a_slow_upload_outlasts_another_tab_and_a_quick_upload(page, come_back, tmp_path):
    files, held = write_county(tmp_path), []
    come_back("Data", files["towns"], Brief(ps=(3,), p=3))
    page.route("**/upload_file/**", lambda route: route.continue_() if held else held.append(route))
    toggle(page, "Add a rule")
    rules = page.get_by_test_id("stFileUploader").filter(has_text="Upload the rule's layer")
    with page.expect_request("**/upload_file/**"):
        rules.locator("input").set_input_files(files["river"])
    press(page, "Facilities", "tab")
    upload(page, "Existing facilities", files["depots"])
    held[0].continue_()
    page.get_by_role("button", name="Undo adding river").wait_for()

"""What is on screen is what is acted on: in two tabs, over a restart, and in a hurry."""

from urllib.parse import urlsplit

import pytest

from benchmarks.browser import enter, open_page, settle
from frontier.study.saving import read_study
from tests.browser.steps import answer, download, keep, load, press, shown
from tests.samples import write_samples


@pytest.fixture
def towns(tmp_path):
    return write_samples(tmp_path)["towns"]


def second_tab(page, url, deaf=False):
    """A `deaf` one does not hear of the other tab's changes."""
    tab = page.context.new_page()
    if deaf:
        tab.add_init_script("window.BroadcastChannel = class { postMessage() {} }")
    tab.goto(url)
    settle(tab)
    return tab


def saved(page):
    return read_study(download(page, "Download study"))


def test_a_tab_catches_up_or_says_so_before_it_acts(page, address, towns):
    load(page, address, towns)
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


def test_work_in_a_hurry(page, address, towns):
    load(page, address, towns)
    enter(page, "Numbers of sites", "many")
    error = page.get_by_test_id("stSidebar").get_by_test_id("stAlert")
    assert "whole numbers of sites" in error.inner_text()
    open_page(page, "Map")
    for name in "ABC":
        keep(page, name)
    assert error.count() == 0

    open_page(page, "What if")
    page.get_by_role("button", name="Forget").first.hover()
    for count in (1, 2):
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)
        settle(page)
    open_page(page, "Save and share")
    assert list(saved(page).kept) == ["B", "C"]
    press(page, 'Undo forgetting "A"')
    page.get_by_label("Title").fill("Just typed")
    assert b"<h1>Just typed</h1>" in download(page, "Download report")
    assert list(saved(page).kept) == ["A", "B", "C"]
    assert error.count() == 0


def test_a_tab_that_stays_open_over_a_restart_goes_on_working(page, serve, tmp_path, towns):
    with serve(tmp_path) as address:
        load(page, address, towns)
        open_page(page, "Save and share")
        enter(page, "Title", "Before")
    page.wait_for_selector("[data-testid=stApp]:not([data-test-connection-state=CONNECTED])")
    with serve(tmp_path, urlsplit(address).port):
        page.wait_for_selector("[data-testid=stApp][data-test-connection-state=CONNECTED]")
        settle(page)
        enter(page, "Author", "After")
        study = saved(page)
        assert (study.cover.title, study.cover.author) == ("Before", "After")

        deaf = second_tab(page, address + "Share", deaf=True)
        press(page, "Delete my study")
        press(page, "Delete for good")
        enter(deaf, "Author", "Too late")
        assert [deaf.get_by_label(name).input_value() for name in ("Title", "Author")] == ["", ""]
    assert list((tmp_path / "data" / "studies").iterdir()) == []

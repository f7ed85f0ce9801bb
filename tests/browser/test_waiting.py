"""A long change of the data shows its step, can be stopped, and outlasts other clicks."""

import sys

import pytest

from benchmarks.browser import open_page, server, settle
from tests.browser.steps import shown
from tests.samples import write_extract
from tests.support import ROOT

# The dashboard, with a network that is not linked while a file exists.
HELD = """
import os, time
from frontier.assembly import roads
from streamlit.web.cli import main

def held(*args, link=roads.network_of, **options):
    while os.path.exists(os.environ["HOLD"]):
        time.sleep(0.05)
    return link(*args, **options)

roads.network_of = held
main()
"""


@pytest.fixture
def hold(page, tmp_path):
    """The file that holds up an extract, which has just been uploaded."""
    hold, log = tmp_path / "hold", tmp_path / "log"
    command = [sys.executable, "-c", HELD, "run", "app.py", "--server.port"]
    with server(command, ROOT, log, HOLD=str(hold)) as address:
        page.goto(address + "Data")
        settle(page)
        hold.touch()
        page.locator("input[type=file]").first.set_input_files(write_extract(tmp_path))
        page.get_by_text("Linking the communities to the roads").wait_for()
        yield hold
        assert "Traceback" not in log.read_text(), log.read_text()


def title(page):
    return page.get_by_test_id("stSidebar").locator("strong").first.inner_text()


def test_stop_leaves_the_study_as_it_was(page, hold):
    before = title(page)
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    settle(page)
    assert "Linking" not in shown(page)
    hold.unlink()
    open_page(page, "Save and share")
    assert title(page) == before
    assert page.get_by_role("button", name="Undo data change").count() == 0


def test_another_click_loses_neither_the_change_nor_itself(page, hold):
    page.get_by_text("Prove the answers", exact=True).click()
    page.wait_for_timeout(1000)
    hold.unlink()
    settle(page)
    assert title(page) == "hamlets.osm"
    assert page.get_by_label("Prove the answers", exact=True).is_checked()
    assert "starting values, not the law" in shown(page)

"""A long change of the data shows its step, can be stopped, and outlasts other clicks."""

import sys
from contextlib import contextmanager

import pytest

from benchmarks.browser import server, settle
from tests.browser.steps import shown, toggle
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
def address(tmp_path):
    command, log = [sys.executable, "-c", HELD, "run", "app.py", "--server.port"], tmp_path / "log"
    with server(command, ROOT, log, HOLD=str(tmp_path / "hold")) as url:
        yield url
        assert "Traceback" not in log.read_text(), log.read_text()


@contextmanager
def held_upload(page, folder):
    (folder / "hold").touch()
    page.locator("input[type=file]").first.set_input_files(write_extract(folder))
    page.get_by_text("Linking the communities to the roads").wait_for()
    yield
    (folder / "hold").unlink()
    settle(page)


def title(page):
    return page.get_by_test_id("stSidebar").locator("strong").first.inner_text()


def test_only_stop_ends_a_long_change(page, address, tmp_path):
    page.goto(address + "Data")
    settle(page)
    before = title(page)
    with held_upload(page, tmp_path):
        page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
        settle(page)
        assert "Linking" not in shown(page)
    toggle(page, "Prove the answers")
    assert title(page) == before
    assert page.get_by_role("button", name="Undo data change").count() == 0

    with held_upload(page, tmp_path):
        page.get_by_text("Prove the answers", exact=True).click()
        page.wait_for_timeout(1000)  # for the click to end the run that waits
    assert title(page) == "hamlets.osm"
    assert not page.get_by_label("Prove the answers", exact=True).is_checked()
    assert "starting values, not the law" in shown(page)

"""Tests share one dashboard and its cache. Each `page` is a new visitor, who has a study of their own."""

import os
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import Error

from benchmarks.browser import chromium, server, visitor
from tests.support import ROOT

# The dashboard, steered by files. It links no roads while "hold" exists, and "unvisited" makes Streamlit take
# the next visit for the first since it started.
STEERED = """
import os, pathlib, time
from frontier.model import steps
from streamlit.runtime.pages_manager import PagesManager
from streamlit.web.cli import main

hold, unvisited = (pathlib.Path(os.environ["FRONTIER_DATA_DIR"]).with_name(n) for n in ("hold", "unvisited"))

def step(name, begin=steps.step):
    begin(name)
    while name.startswith("Linking") and hold.exists():
        time.sleep(0.05)

def visit(*args, begin=PagesManager.__init__, **options):
    if unvisited.exists():
        unvisited.unlink()
        PagesManager.uses_pages_directory = None
    begin(*args, **options)

steps.step, PagesManager.__init__ = step, visit
from frontier.study.examples import catalogue
catalogue.OPENING = os.environ["OPENING"]
main()
"""


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="module")
def browser():
    try:
        with chromium() as launched:
            yield launched
    except Error as error:
        if os.environ.get("CI") or "Executable doesn't exist" not in str(error):
            raise
        pytest.skip("Chromium is not installed")


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory):
    """For the shared dashboard's log, studies and cache."""
    return tmp_path_factory.mktemp("dashboard")


@pytest.fixture(scope="session")
def serve(shared_folder):
    """Starts a dashboard that keeps its log and its studies in a folder. The log must have no traceback.

    It opens on an example that is quick to solve and to draw.
    """

    @contextmanager
    def serving(folder, port=None, opening="example:iowa"):
        command, log = (
            [sys.executable, "-c", STEERED, "run", "app.py", "--server.port"],
            folder / "server.log",
        )
        places = {"FRONTIER_DATA_DIR": folder / "data", "FRONTIER_CACHE_DIR": shared_folder / "cache"}
        environment = {name: str(path) for name, path in places.items()}
        with server(command, ROOT, log, port, OPENING=opening, **environment) as url:
            yield url
            assert "Traceback" not in log.read_text(), log.read_text()

    return serving


@pytest.fixture(scope="session")
def shared_address(serve, shared_folder):
    with serve(shared_folder) as url:
        yield url


@pytest.fixture
def address(shared_address, shared_folder):
    """The shared dashboard. A traceback in its log fails the test that caused it."""
    yield shared_address
    (shared_folder / "hold").unlink(missing_ok=True)
    log = (shared_folder / "server.log").read_text()
    (shared_folder / "server.log").write_text("")
    if "Traceback" in log:
        pytest.fail(log[-3000:], pytrace=False)


@pytest.fixture
def outside():
    return []


@pytest.fixture
def page(browser, outside):
    page = visitor(browser, outside)
    yield page
    crashes = page.get_by_test_id("stException").count()
    page.context.close()
    assert crashes == 0

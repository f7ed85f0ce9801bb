"""Tests share one dashboard and its cache. Each `page` is a new visitor, who has a study of their own."""

import os
import secrets
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import Error

from benchmarks.browser import LAPTOP, chromium, server, settle, visitor
from frontier import Choices
from frontier.model.options import LOADING, PROBLEM
from frontier.study.examples.catalogue import example
from frontier.study.loading import load_scenario
from frontier.study.opening import _identity
from frontier.study.storing import Store
from frontier.study.study import Brief, Study
from frontier.ui.visitors import COOKIE
from tests.support import ROOT

QUICK = "example:iowa"  # to solve and to draw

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


@pytest.fixture(scope="package")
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
    """For the shared dashboard's log and studies."""
    return tmp_path_factory.mktemp("dashboard")


@pytest.fixture(scope="session")
def serve(tmp_path_factory, worker_id):
    """Starts a dashboard that keeps its log and its studies in a folder. The log must have no traceback.

    All workers' dashboards have one cache.
    """
    own = tmp_path_factory.getbasetemp()
    cache = (own if worker_id == "master" else own.parent) / "dashboard-cache"

    @contextmanager
    def serving(folder, port=None, opening=QUICK):
        command = [sys.executable, "-c", STEERED, "run", "app.py", "--server.port"]
        log = folder / "server.log"
        places = {"FRONTIER_DATA_DIR": folder / "data", "FRONTIER_CACHE_DIR": cache}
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


@pytest.fixture(scope="package")
def outside():
    """The requests from `page` that would have left the machine."""
    return []


@pytest.fixture(scope="package")
def tab(browser, outside):
    """One for all tests, because it keeps Streamlit's and Plotly's scripts compiled."""
    return visitor(browser, outside)


@pytest.fixture
def page(tab, outside):
    """A test that adds a script or a listener takes it away again."""
    yield tab
    crashes = tab.get_by_test_id("stException").count()
    for other in set(tab.context.pages) - {tab}:
        other.close()
    tab.goto("about:blank")
    tab.unroute_all()
    tab.emulate_media(media="null")
    tab.set_viewport_size(LAPTOP)
    tab.context.clear_cookies()
    outside.clear()
    assert crashes == 0


@pytest.fixture
def come_back(page, address, shared_folder, monkeypatch):
    """Opens a page as a visitor who brought some files earlier, which saves uploading them."""
    monkeypatch.setenv("FRONTIER_DATA_DIR", str(shared_folder / "data"))

    def opened(name, communities, brief=None, **layers):
        usual = {key: option.default for key, option in (PROBLEM | LOADING).items()}
        scenario, opening = load_scenario(communities, Choices(), usual | layers), example(QUICK)
        secret = secrets.token_hex(24)
        store = Store(f"{secret} {_identity(Study(opening, opening.problem()))}")
        store.save_soon(Study(scenario, scenario.problem(), brief or Brief()))
        store.flush()
        page.context.add_cookies([{"name": COOKIE, "value": secret, "url": address}])
        page.goto(address + name)
        settle(page)
        assert scenario.title in page.get_by_test_id("stSidebar").inner_text()

    return opened

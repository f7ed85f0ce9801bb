import os
import sys

import pytest
from playwright.sync_api import Error

from benchmarks.browser import chromium, server, visitor
from tests.support import ROOT


@pytest.fixture(scope="module")
def browser():
    try:
        with chromium() as launched:
            yield launched
    except Error as error:
        if os.environ.get("CI") or "Executable doesn't exist" not in str(error):
            raise
        pytest.skip("Chromium is not installed")


@pytest.fixture
def address(tmp_path):
    """A dashboard that nobody has visited yet. Its log must end without a traceback."""
    command, log = (
        [sys.executable, "-m", "streamlit", "run", "app.py", "--server.port"],
        tmp_path / "server.log",
    )
    with server(command, ROOT, log) as url:
        yield url
        assert "Traceback" not in log.read_text(), log.read_text()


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

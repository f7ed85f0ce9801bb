"""Start the dashboard and drive it in Chromium. The browser tests use this too."""

import os
import re
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

PATIENCE = 180  # seconds, which cover a first compile on a slow machine
OUTSIDE = re.compile(r"^(?!http://127\.0\.0\.1|file:|blob:|data:)")
IS_IDLE = """() => document.querySelector('[data-testid=stApp]')?.dataset.testScriptState == 'notRunning'
    && document.querySelector('[data-testid=stMain] [data-testid=stElementContainer] :is(h3, p)')
    && !document.querySelector('[data-testid=stProgress], [data-testid=stSkeleton], [data-stale=true]')
    && !document.querySelector('figure[aria-busy=true]')"""


@contextmanager
def server(command: Sequence[str], folder: Path, log: Path, **environment: str) -> Iterator[str]:
    """The address of a dashboard. `command` ends with the option that takes the port."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    settings = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"} | environment
    with (
        log.open("w") as output,
        subprocess.Popen(
            [*command, str(port)], cwd=folder, env=settings, stdout=output, stderr=output
        ) as process,
    ):
        try:
            for _ in range(PATIENCE * 20):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0 or process.poll() is not None:
                        break
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}/"
        finally:
            process.terminate()


@contextmanager
def chromium() -> Iterator[Browser]:
    """The system's Chromium, or else Playwright's own."""
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--enable-unsafe-swiftshader"])


def visitor(browser: Browser, outside: list[str] | None = None, dark: bool = False) -> Page:
    """A laptop with no internet. Requests that would have left it are added to `outside`."""
    context = browser.new_context(
        viewport={"width": 1280, "height": 720}, color_scheme="dark" if dark else "light"
    )
    context.set_default_timeout(PATIENCE * 1000)
    refused = [] if outside is None else outside
    context.route(OUTSIDE, lambda route: (refused.append(route.request.url), route.abort()))
    return context.new_page()


def settle(page: Page) -> None:
    """Wait until the page has been idle for a while, with nothing left to solve."""
    for _ in range(PATIENCE):
        page.wait_for_function(IS_IDLE)
        if all(page.wait_for_timeout(100) or page.evaluate(f"!!({IS_IDLE})()") for _ in range(6)):
            return
    raise TimeoutError("The dashboard never came to rest.")


def open_page(page: Page, title: str) -> None:
    """Go to a page by the navigation bar."""
    page.get_by_test_id("stTopNavLink").filter(has_text=title).click()
    settle(page)


def enter(page: Page, label: str, value: object) -> None:
    """Type in a field and confirm."""
    field = page.locator(f'input[aria-label^="{label}"]')
    field.fill(str(value))
    field.press("Enter")
    settle(page)


def upload(page: Page, label: str, *paths: object) -> None:
    """Give files to an uploader."""
    uploader = page.get_by_test_id("stFileUploader").filter(has_text=label)
    field = uploader.locator("input[type=file]").element_handle()
    field.set_input_files([str(path) for path in paths])
    page.wait_for_function("field => !field.isConnected", arg=field)
    settle(page)

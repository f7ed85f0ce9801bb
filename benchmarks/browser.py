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
from typing import Any

from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

PATIENCE = int(os.environ.get("FRONTIER_TEST_PATIENCE", 60))  # seconds
LAPTOP: ViewportSize = {"width": 1280, "height": 720}
OUTSIDE = re.compile(r"^(?!http://127\.0\.0\.1|file:|blob:|data:)")
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup",  # unseen pages that each window would load
    # No internet. Intercepting requests instead would turn off the browser's cache.
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
IS_IDLE = """since => performance.now() - Math.max(since, run.heard) > 120 && run.state == 'ended'
    && document.querySelector('[data-testid=stApp]')?.dataset.testScriptState == 'notRunning'
    && document.querySelector('.stMain .stElementContainer :is(h3, p, .stException)')
    && !document.querySelector('[data-testid=stProgress], [data-testid=stSkeleton], [data-stale=true]')
    && !document.querySelector('figure[aria-busy=true], figure > [aria-busy=true]')"""
AFTER_NEXT_FRAME = (
    "() => new Promise(go => requestAnimationFrame(() => setTimeout(() => go(performance.now()))))"
)


@contextmanager
def server(
    command: Sequence[str], folder: Path, log: Path, port: int | None = None, **environment: str
) -> Iterator[str]:
    """The address of a dashboard. `command` ends with the option that takes the port."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = port or probe.getsockname()[1]
    settings = (
        os.environ
        | {"STREAMLIT_SERVER_HEADLESS": "true", "STREAMLIT_LOGGER_ENABLE_RICH": "false"}
        | environment
    )
    with (
        log.open("a") as output,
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
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


def visitor(browser: Browser, outside: list[str] | None = None, dark: bool = False, **device: Any) -> Page:
    """A laptop, or another `device`, with no internet. Requests that would have left it go to `outside`."""
    device = {"viewport": LAPTOP} | device
    context = browser.new_context(color_scheme="dark" if dark else "light", reduced_motion="reduce", **device)
    context.add_init_script(path=Path(__file__).with_name("runs.js"))
    context.set_default_timeout(PATIENCE * 1000)
    if outside is not None:
        context.on("request", lambda sent: outside.append(sent.url) if OUTSIDE.match(sent.url) else None)
    return context.new_page()


def settle(page: Page) -> None:
    """Wait until every run that the page has asked for has ended and is drawn, with nothing left to solve."""
    for _ in range(2):  # drawing may ask for one more run
        page.wait_for_function(IS_IDLE, arg=page.evaluate(AFTER_NEXT_FRAME) - 80, polling=40)
    if page.get_by_test_id("stException").count():
        raise RuntimeError("The page has crashed: see the server's log.")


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

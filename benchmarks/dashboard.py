"""The dashboard in Chromium: how soon it starts, how fast it answers, and several visitors at once."""

import io
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import pandas as pd
from playwright.sync_api import Browser, Page

from benchmarks.browser import chromium, open_page, server, settle, visitor
from benchmarks.measuring import FRESH, square, table, verdict
from frontier import sweep

# The time from an action to the frame after the run that it starts has ended and the charts have changed.
RESPONSE = """action => new Promise((resolve, reject) => {
    const drawn = () => [...document.querySelectorAll('.scatterlayer')].map(layer => layer.innerHTML).join()
    const state = () => document.querySelector('[data-testid=stApp]').dataset.testScriptState
    const before = drawn(), start = performance.now()
    eval(action)
    setTimeout(() => reject(new Error('no answer to ' + action)), 20000)
    const watch = () => {
        if (state() == 'notRunning' && drawn() != before) resolve(performance.now() - start)
        else requestAnimationFrame(watch)
    }
    requestAnimationFrame(watch)
})"""
STEP_LEFT = """for (const type of ['keydown', 'keyup']) document.querySelector('[data-testid=stSlider] input')
    .dispatchEvent(new KeyboardEvent(type, {key: 'ArrowLeft', bubbles: true}))"""


@contextmanager
def dashboard(example: str, **environment: str) -> Iterator[str]:
    """A server with an empty cache."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "frontier", "app", example, "--port"]
        with server(
            command, Path.cwd(), Path(folder) / "log", FRONTIER_CACHE_DIR=folder, **environment
        ) as address:
            yield address


def first_chart(browser: Browser, **environment: str) -> float:
    """Seconds from the command to the first drawn point of the frontier."""
    page, start = visitor(browser), time.perf_counter()
    with dashboard("example:iowa", **environment) as address:
        page.goto(address)
        page.locator(".scatterlayer .point").first.wait_for()
        seconds = time.perf_counter() - start
        page.context.close()
    return seconds


def clicks(*labels: str) -> list[str]:
    """Scripts that click these buttons in turn, four times over."""
    buttons = "[...document.querySelectorAll('[data-testid=stMain] :is(button, input)')]"
    return [f"{buttons}.find(b => (b.ariaLabel || b.innerText) == '{label}').click()" for label in labels * 4]


def response(page: Page, actions: list[str]) -> float:
    """The median seconds in which the page answers these scripts. The first quarter only warms it up."""
    times = []
    for action in actions:
        times.append(page.evaluate(RESPONSE, action) / 1000)
        settle(page)
    return median(times[len(times) // 4 :])


def crowd(browser: Browser, address: str) -> tuple[float, bool]:
    """Seconds until five visitors have five different frontiers, and whether each equals the library's."""
    pages, asked = [visitor(browser) for _ in range(5)], [(2 + k, 8 + k, 16 + k) for k in range(5)]
    for page, ps in zip(pages, asked, strict=True):
        page.goto(address + "Data")
        page.get_by_label("Numbers of sites to compare", exact=True).fill(", ".join(map(str, ps)))
        page.keyboard.press("Enter")
        settle(page)
    start = time.perf_counter()
    for page in pages:
        page.get_by_test_id("stTopNavLink").filter(has_text="Frontier").click()
    costs = []
    for page in pages:
        with page.expect_download() as pending:
            page.get_by_role("button", name="Download frontier").click()
        content = io.BytesIO(Path(pending.value.path()).read_bytes())
        costs.append(pd.read_csv(content, float_precision="round_trip").cost.tolist())
    seconds = time.perf_counter() - start
    return seconds, costs == [
        [plan.cost for plan in sweep(square(1000), ps, settings=FRESH).plans] for ps in asked
    ]


def run(_: Path) -> None:
    """Print the table."""
    with chromium() as browser:
        with tempfile.TemporaryDirectory() as uncompiled:
            rows = [
                (
                    "Very first start to the first chart, with the compile",
                    f"{first_chart(browser, NUMBA_CACHE_DIR=uncompiled):.0f} s",
                    "",
                    "",
                )
            ]
        rows.append(("Later start to the first chart, cache empty", f"{first_chart(browser):.1f} s", "", ""))
        with dashboard("example:square-1000") as address:
            page = visitor(browser)
            page.goto(address)
            settle(page)
            for title, control, actions in (
                ("Frontier", "cost or per cent", clicks(*["Show per cent above no setback"] * 2)),
                ("Frontier", "number of sites", clicks("3", "10", "5")),
                ("Budget", "number of sites", clicks("3", "10", "5")),
                ("Map", "number of sites", clicks("3", "10", "5")),
                ("Map", "slider, to a setback not yet drawn", [STEP_LEFT] * 12),
            ):
                open_page(page, title)
                seconds = response(page, actions)
                rows.append(
                    (
                        f"{title} page of square-1000: {control}",
                        f"{seconds:.2f} s",
                        "0.3 s",
                        verdict(seconds <= 0.3),
                    )
                )
            page.context.close()
            seconds, right = crowd(browser, address)
            rows.append(
                (
                    "Five visitors sweep square-1000 at once",
                    f"{seconds:.0f} s",
                    "right answers",
                    verdict(right),
                )
            )
    table("Dashboard", ["Figure", "Measured", "Target", "Met"], rows)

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
from benchmarks.measuring import FRESH, square, table
from frontier import sweep

CHECKOUT = Path(__file__).parents[1]

# The time from an action to the frame after the run that it starts has ended and the charts have changed.
RESPONSE = """action => new Promise((resolve, reject) => {
    const drawn = () => [...document.querySelectorAll('.scatterlayer, .site-map')]
        .map(figure => figure.drawn ?? figure.innerHTML).join()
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
STEP_RIGHT = """for (const type of ['keydown', 'keyup'])
    document.querySelector('[data-testid=stSlider] input')
    .dispatchEvent(new KeyboardEvent(type, {key: 'ArrowRight', bubbles: true}))"""
CLOSE_UP = "document.querySelectorAll('.site')[{}].click()"
# The time from an action that needs no server to the second frame after it.
REPAINT = """action => new Promise(resolve => {
    const start = performance.now()
    eval(action)
    requestAnimationFrame(() => requestAnimationFrame(() => resolve(performance.now() - start)))
})"""
PICK = """document.querySelector('.js-plotly-plot').emit('plotly_click', {{points: [{{
    xaxis: {{d2p: () => NaN}}, yaxis: {{d2p: () => NaN}},
    customdata: document.querySelector('.js-plotly-plot').data.find(trace => trace.customdata)
        .customdata.filter(([p]) => p)[{}]
}}]}})"""


@contextmanager
def dashboard(*points: str, tree: Path = CHECKOUT, **environment: str) -> Iterator[str]:
    """A tree's server, with an empty cache and no stored study."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "frontier", "app", *points, "--port"]
        folders = {"FRONTIER_CACHE_DIR": folder, "FRONTIER_DATA_DIR": folder, "PYTHONPATH": str(tree)}
        with server(command, tree, Path(folder) / "log", **folders, **environment) as address:
            yield address


def patient_visitor(browser: Browser) -> Page:
    """One who sits through a compile, or a crowd."""
    page = visitor(browser)
    page.set_default_timeout(300_000)
    return page


def first_chart(browser: Browser, *points: str, **environment: str) -> str:
    """Seconds from the command to a page with progress, and to the first drawn point of the frontier."""
    page, start = patient_visitor(browser), time.perf_counter()
    with dashboard(*points, **environment) as address:
        page.goto(address)
        page.locator("[data-testid=stMain] :is([data-testid=stAlert], h3)").first.wait_for()
        shown = time.perf_counter() - start
        page.locator(".scatterlayer .point").first.wait_for()
        seconds = time.perf_counter() - start
        page.context.close()
    return f"{seconds:.1f} s (a page after {shown:.1f} s)"


def clicks(*labels: str) -> list[str]:
    """Scripts that click these buttons in turn, four times over."""
    buttons = "[...document.querySelectorAll('[data-testid=stMain] :is(button, input)')]"
    return [f"{buttons}.find(b => (b.ariaLabel || b.innerText) == '{label}').click()" for label in labels * 4]


def response(page: Page, actions: list[str], timer: str) -> float:
    """The median seconds in which the page answers these scripts. The first quarter only warms it up."""
    times = []
    for action in actions:
        times.append(page.evaluate(timer, action) / 1000)
        settle(page)
    return median(times[len(times) // 4 :])


def crowd(browser: Browser, address: str) -> tuple[float, float, bool]:
    """Seconds until five visitors have five different frontiers, and in which a control answers a sixth.

    Last, whether each frontier equals the library's.
    """
    bystander = patient_visitor(browser)
    bystander.goto(address + "Map")
    settle(bystander)
    pages, asked = [patient_visitor(browser) for _ in range(5)], [(2 + k, 8 + k, 16 + k) for k in range(5)]
    for page, ps in zip(pages, asked, strict=True):
        page.goto(address + "Data")
        page.get_by_label("Numbers of sites to compare", exact=True).fill(", ".join(map(str, ps)))
        page.keyboard.press("Enter")
        settle(page)
    start = time.perf_counter()
    for page in pages:
        page.get_by_test_id("stTopNavLink").filter(has_text="Frontier").click()
    costs, meanwhile = [], response(bystander, clicks("3", "10", "5")[:4], RESPONSE)
    for page in pages:
        with page.expect_download() as pending:
            page.get_by_role("button", name="Download frontier").click()
        content = io.BytesIO(Path(pending.value.path()).read_bytes())
        rows = pd.read_csv(content, float_precision="round_trip")
        costs.append(dict(zip(zip(rows.p, rows.D, strict=True), rows.cost, strict=True)))
    seconds = time.perf_counter() - start
    frontiers = [sweep(square(1000), ps, settings=FRESH).plans for ps in asked]
    pairs = zip(costs, frontiers, strict=True)
    return seconds, meanwhile, all(own[plan.p, plan.D] == plan.cost for own, plans in pairs for plan in plans)


def controls(browser: Browser, address: str) -> dict[str, float]:
    """The seconds in which each control answers, once all is solved."""
    page, seconds = patient_visitor(browser), {}
    page.goto(address + "Budget")
    settle(page)
    for title, control, actions, timer in (
        ("Budget", "number of sites", clicks("3", "10", "5"), RESPONSE),
        ("Frontier", "cost or per cent", clicks(*["Show per cent above no setback"] * 2), RESPONSE),
        ("Frontier", "number of sites", clicks("3", "10", "5"), RESPONSE),
        ("Map", "number of sites", clicks("3", "10", "5"), RESPONSE),
        ("Map", "a site's close-up", [CLOSE_UP.format(k % 5) for k in range(12)], REPAINT),
        ("Frontier", "a point of the curve", [PICK.format(k) for k in range(2, 14)], RESPONSE),
        ("Map", "slider, to a setback not yet drawn", [STEP_RIGHT] * 12, RESPONSE),
    ):
        open_page(page, title)
        seconds[f"{title}: {control}"] = response(page, actions, timer)
    page.context.close()
    return seconds


def run(data: Path) -> None:
    """Print the tables."""
    with chromium() as browser:
        with tempfile.TemporaryDirectory() as uncompiled:
            very_first = first_chart(browser, NUMBA_CACHE_DIR=uncompiled)
        later, county = first_chart(browser), first_chart(browser, "example:county")
        with dashboard("example:square-1000") as address:
            timings = {"square-1000": controls(browser, address)}
            seconds, meanwhile, right = crowd(browser, address)
        if (extract := data / "osm" / "liechtenstein.osm.pbf").exists():
            with dashboard(str(extract.resolve())) as address:
                timings["Liechtenstein"] = controls(browser, address)
    rows = [
        ("Very first start to the first chart, with the compile", very_first),
        ("Later start to the first chart, cache empty", later),
        ("The same on example:county", county),
        ("Five visitors sweep square-1000 at once", f"{seconds:.0f} s"),
        ("A control answers a sixth visitor meanwhile", f"{meanwhile:.2f} s"),
        ("Their frontiers equal the library's", "yes" if right else "no"),
    ]
    table("Dashboard", ["Figure", "Measured"], rows)
    answers = [
        [name, *(f"{each[name]:.2f} s" for each in timings.values())] for name in timings["square-1000"]
    ]
    table("Controls over computed results", ["Control", *timings], answers)

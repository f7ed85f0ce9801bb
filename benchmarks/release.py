"""This checkout beside an earlier release, in turns and each in processes of its own."""

import compileall
import csv
import io
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from benchmarks.browser import chromium
from benchmarks.dashboard import CHECKOUT, crowd, dashboard, patient_visitor
from benchmarks.measuring import table
from benchmarks.workloads import WORKLOADS

RELEASE = "959e656"
TURNS = 2
ON_ONE_CORE = [name for name in WORKLOADS if "sweep" in name or "frontier" in name]


class Run(NamedTuple):
    """`costs` are by p and D."""

    seconds: float
    gigabytes: float
    costs: dict[tuple[int, float], float]
    gaps: list[float]


@contextmanager
def released() -> Iterator[Path]:
    """A folder with the release's files."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=CHECKOUT, capture_output=True, check=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        for tree in (Path(folder), CHECKOUT):  # as an installation does
            compileall.compile_dir(tree / "frontier", quiet=1)
        yield Path(folder)


def process(tree: Path, words: Sequence[object]) -> tuple[str, float, float]:
    """The output, seconds and peak gigabytes of Python with a tree's package."""
    start, environment = time.perf_counter(), os.environ | {"PYTHONPATH": str(tree)}
    command = [sys.executable, *map(str, words)]
    with subprocess.Popen(
        command, cwd=tree, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as child:
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = status
    if status:
        raise subprocess.CalledProcessError(status, command)
    return output, time.perf_counter() - start, usage.ru_maxrss / 1e6


def workload(tree: Path, name: str, data: Path, cores: int) -> Run:
    """One of the workloads."""
    output, _, gigabytes = process(tree, [CHECKOUT / "benchmarks" / "workloads.py", name, data, cores])
    figures = json.loads(output)
    costs = {(p, D): cost for p, D, cost, _ in figures["plans"]}
    return Run(figures["seconds"], gigabytes, costs, [gap for *_, gap in figures["plans"] if gap is not None])


def command_line(tree: Path, words: Sequence[object]) -> Run:
    """A default sweep, as a whole process."""
    output, seconds, gigabytes = process(
        tree, ["-m", "frontier", "sweep", *words, "-p", "3,5,10", "--no-cache"]
    )
    rows = csv.DictReader(io.StringIO(output))
    return Run(seconds, gigabytes, {(int(row["p"]), float(row["D"])): float(row["cost"]) for row in rows}, [])


def compared(name: str, work: Callable[[Path], Run], old: Path) -> tuple[list[str], Run]:
    """A row of the table, from the quickest turn of each, and this checkout's run."""
    turns = [(work(old), work(CHECKOUT)) for _ in range(TURNS)]
    before, now = (min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True))
    changes = [
        100 * (now.costs[key] / before.costs[key] - 1) for key in now.costs.keys() & before.costs.keys()
    ]
    gaps = f"{100 * median(now.gaps):.3f}% against {100 * median(before.gaps):.3f}%" if now.gaps else ""
    times = [f"{now.seconds:.2f} s", f"{before.seconds:.2f} s", f"{before.seconds / now.seconds:.2f}"]
    costs = f"{fmean(changes):+.4f}%, {max(changes):+.3f}%"
    return [name, *times, f"{now.gigabytes / before.gigabytes:.2f}", costs, gaps], now


def dashboard_seconds(tree: Path) -> list[float]:
    """To the first chart of the opening example with and without the compile, and for five visitors."""
    seconds = []
    with chromium() as browser, tempfile.TemporaryDirectory() as uncompiled:
        for environment in ({"NUMBA_CACHE_DIR": uncompiled}, {}):
            page, start = patient_visitor(browser), time.perf_counter()
            with dashboard(tree=tree, **environment) as address:
                page.goto(address)
                page.locator(".scatterlayer .point").first.wait_for()
                seconds.append(time.perf_counter() - start)
                page.context.close()
        with dashboard("example:square-1000", tree=tree) as address:
            seconds.append(crowd(browser, address)[0])
    return seconds


def run(data: Path) -> None:
    """Print the tables. The extract has more rules than it had, so its costs differ."""
    data = data.resolve()
    layers = data / "osm" / "rutland.gpkg"
    rules = ["--away", f"{layers}::homes", "D", "--away", f"{layers}::water", "100m"]
    by_road = [data / "osm" / "rutland-villages.csv", "--protect", "none", *rules]
    by_road += ["--boundary", f"{layers}::outline", "--roads", f"{layers}::roads"]
    commands = {
        "Whole process: Rutland by road": by_road,
        "Whole process: Rutland from its extract": [data / "osm" / "rutland.osm.pbf"],
        "Whole process: the county's longest trip": ["example:county", "--objective", "longest"],
    }
    with released() as old:
        rows, on_two = [], {}
        for name in WORKLOADS:
            row, on_two[name] = compared(name, lambda tree, name=name: workload(tree, name, data, 2), old)
            rows.append(row)
        for name, words in commands.items():
            rows.append(compared(name, lambda tree, words=words: command_line(tree, words), old)[0])
    header = ["Work", "Time", RELEASE, "Times as fast", "Memory", "Cost: mean, worst", "Median gap"]
    table(f"Beside {RELEASE}", header, rows)
    on_one = {name: workload(CHECKOUT, name, data, 1).seconds for name in ON_ONE_CORE}
    cores = [[name, f"{one:.2f} s", f"{one / on_two[name].seconds:.2f}"] for name, one in on_one.items()]
    table("One core", ["Work", "Time", "Times that on two"], cores)


def run_dashboard(_: Path) -> None:
    """Print the table."""
    with released() as old:
        before, now = dashboard_seconds(old), dashboard_seconds(CHECKOUT)
    names = ["Very first start to the first chart", "Later start to the first chart", "Five visitors at once"]
    rows = [
        [name, f"{new:.1f} s", f"{then:.1f} s", f"{then / new:.2f}"]
        for name, new, then in zip(names, now, before, strict=True)
    ]
    table(f"The dashboard beside {RELEASE}", ["Work", "Time", RELEASE, "Times as fast"], rows)

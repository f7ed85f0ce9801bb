"""Forked processes. pytest may have threads of its own, so each case runs in a new interpreter."""

import subprocess
import sys

import pytest

from frontier.tradeoff.workers import core_count
from tests.support import ROOT

SCRIPT = """
import multiprocessing, threading
from concurrent.futures import ThreadPoolExecutor
import frontier

problem, counts = frontier.load_problem("example:square-100"), set()

def swept(stop=False, **options):
    def note(progress):
        counts.add(len(multiprocessing.active_children()))
        if stop and max(counts):
            raise KeyboardInterrupt

    counts.clear()
    settings = frontier.Settings(effort="quick", cache=False)
    found = frontier.sweep(problem, [2, 5], d_max=1, steps=12, settings=settings, progress=note, **options)
    return [plan.key for plan in found.plans]

forked = swept()
assert max(counts) > 1 and not multiprocessing.active_children()
try:
    swept(stop=True)
except KeyboardInterrupt:
    assert not multiprocessing.active_children()
    print("stopped")
with ThreadPoolExecutor(1) as one:
    assert swept(executor=one) == forked
    assert swept() == forked and counts == {0}
"""


@pytest.mark.slow
@pytest.mark.skipif(
    sys.platform != "linux" or core_count() < 2, reason="sweeps fork only on Linux, for 2 cores"
)
def test_processes_give_the_same_frontier_leave_none_behind_and_never_start_beside_a_thread():
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, cwd=ROOT, check=False
    )
    assert (done.returncode, done.stdout) == (0, "stopped\n"), done.stderr
    assert "Traceback" not in done.stderr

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

# HiGHS keeps a pool of helpers for each thread that calls it, and a fork copies none of them.
AFTER_HIGHS = """
import multiprocessing
import highspy, numpy as np
import frontier

highs = highspy.Highs()
highs.silent()
highs.setOptionValue("threads", 4)
highs.minimize(highs.addVariable())
rng, counts = np.random.default_rng(0), set()
towns = frontier.Points(rng.random((30, 2)), rng.integers(1, 9, 30))
problem = frontier.make_problem(towns, candidates=rng.random((12, 2)), capacity=0.37 * towns.weights.sum())
note = lambda _: counts.add(len(multiprocessing.active_children()))
found = frontier.alternatives(problem, 3, 0, apart=0.1, progress=note)
print(len(found.backups), max(counts) > 1)
"""

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux" or core_count() < 2, reason="forks need Linux and 2 cores"),
]


def printed(script):
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT, timeout=300
    )
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    return done.stdout


def test_processes_give_the_same_frontier_leave_none_behind_and_never_start_beside_a_thread():
    assert printed(SCRIPT) == "stopped\n"


def test_processes_can_use_highs_after_their_parent_has():
    assert printed(AFTER_HIGHS) == "3 True\n"

import socket
import subprocess
import sys

import numpy as np
import pytest
import shapely

from frontier import InputError, Prices, Settings, frontier_csv, load_problem, sweep
from frontier.cli import main
from frontier.tradeoff import cluster, runner
from tests.support import FRESH, QUICK, ROOT

distributed = pytest.importorskip("distributed")


@pytest.fixture
def scheduler():
    """A scheduler on loopback, with two workers in processes of their own."""
    with distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as local:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address, "--no-nanny"]
        options = ["--nthreads=1", "--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        workers = [
            subprocess.Popen([*command, *options], cwd=ROOT, stderr=subprocess.DEVNULL) for _ in range(2)
        ]
        try:
            with distributed.Client(local, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=60)
            yield local.scheduler_address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.mark.slow
def test_a_sweep_on_a_cluster_survives_a_killed_worker_and_equals_a_local_one(scheduler, tmp_path):
    address, workers = scheduler
    problem = load_problem("example:square-500")
    span = {"d_max": 0.5, "steps": 12, "settings": FRESH}
    expected = frontier_csv(problem, sweep(problem, [5, 15], **span))

    def kill_midway(progress):
        if (progress.stage, progress.done) == ("Solving", 9):
            workers[0].kill()

    with cluster.cluster_executor(address) as executor:
        assert (
            frontier_csv(problem, sweep(problem, [5, 15], executor=executor, progress=kill_midway, **span))
            == expected
        )
    assert workers[0].wait(5) != 0

    yards = shapely.box(
        *np.quantile(load_problem("example:valley").demand.lonlat, [0.2, 0.7], axis=0).ravel()
    )
    valley = load_problem("example:valley", site_cost=[(yards, 900)], onward=[yards.exterior.coords[0]])
    costly = {"d_max": 0.4, "steps": 2, "settings": QUICK, "prices": Prices(onward_cost=0.2)}
    with cluster.cluster_executor(address) as executor:
        remote = sweep(valley, 3, executor=executor, **costly)
    assert valley.terrain and valley.barriers and remote.plans[0].cost_parts.onward > 0
    assert [(plan.key, plan.cost) for plan in remote.plans] == [
        (plan.key, plan.cost) for plan in sweep(valley, 3, **costly).plans
    ]

    output = tmp_path / "frontier.csv"
    command = [
        "sweep",
        "example:square-500",
        "-p",
        "5,15",
        "--d-max",
        "0.5",
        "--steps",
        "12",
        "-o",
        str(output),
    ]
    assert main([*command, "--scheduler", address]) == 0
    assert output.read_bytes() == expected


@pytest.mark.slow
def test_a_sweep_whose_last_worker_died_says_so_gives_up_and_keeps_its_work(scheduler, monkeypatch, caplog):
    address, workers = scheduler
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 1)
    monkeypatch.setattr(cluster, "WATCH_SECONDS", 0.2)
    problem, span = load_problem("example:square-100"), {"d_max": 1, "settings": Settings(effort="quick")}
    finished = []

    def kill_all(progress):
        if progress.plan:
            finished.append((progress.plan.p, progress.plan.D))
        for worker in workers if len(finished) == 2 else ():
            worker.kill()

    with (
        pytest.raises(InputError, match="no worker for 1 seconds"),
        cluster.cluster_executor(address) as pool,
    ):
        sweep(problem, 3, executor=pool, progress=kill_all, **span)
    assert "has no worker left. Waiting up to 1 seconds" in caplog.text
    run, jobs = runner.run_job, []
    monkeypatch.setattr(runner, "run_job", lambda *args: jobs.append(args[2]) or run(*args))
    sweep(problem, 3, **span)
    assert sorted(finished) == [(3, 0), (3, 1)]
    assert {job.kind for job in jobs} == {"warm", "descent"}


@pytest.mark.slow
def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask scheduler answers"), cluster.cluster_executor(address):
            pass

"""Rasters, tracks and costs travel to a cluster's workers."""

import numpy as np
import pytest
import shapely

from frontier import Points, Prices, frontier_csv, sweep
from frontier.model.layers import Shapes
from frontier.tradeoff.cluster import cluster_executor
from tests.rasters.grids import NORTH, UTM, WEST, lonlat, study, write
from tests.support import QUICK

distributed = pytest.importorskip("distributed")


def lines(*courses):
    return Shapes(
        tuple(shapely.LineString([(WEST + x, NORTH - y) for x, y in each]) for each in courses), UTM
    )


@pytest.mark.slow
def test_a_sweep_on_a_cluster_equals_a_local_one_though_the_files_are_gone(tmp_path):
    rng, east = np.random.default_rng(0), np.indices((20, 20))[1]
    cover = write(tmp_path / "cover.tif", rng.integers(1, 9, (20, 20), np.uint8))
    problem = study(
        tmp_path,
        protect=None,
        site_area="0.5ha",
        exclude=f"{cover}::value=8",
        elevation=write(tmp_path / "dem.tif", 0.6 * east.astype(np.float32) ** 2),
        site_cost=[(cover, "value"), (shapely.box(WEST, NORTH - 800, WEST + 700, NORTH), -2)],
        roads=lines([(300, 1_700), (950, 950), (1_700, 900)], [(950, 950), (500, 300)]),
        barrier=lines([(400, 1_200), (800, 900)]),
        onward=Points(lonlat((1_700, 900)), crs=4326),
    )
    for file in list(tmp_path.glob("*.*")):
        file.unlink()
    span = {"d_max": 0.3, "steps": 3, "settings": QUICK, "prices": Prices(unit_cost=5, onward_cost=1)}
    local = frontier_csv(problem, sweep(problem, [1, 2], **span))
    loopback = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        distributed.LocalCluster(
            n_workers=1, scheduler_port=0, dashboard_address=None, **loopback
        ) as cluster,
        cluster_executor(cluster.scheduler_address) as executor,
    ):
        assert frontier_csv(problem, sweep(problem, [1, 2], executor=executor, **span)) == local
    assert local.count(b"\n") > 4

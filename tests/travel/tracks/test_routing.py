"""Shortest paths on the mesh, against a visibility graph."""

import numpy as np
import pytest
import shapely

from frontier import Areas, Points, make_problem
from frontier.land.free_boundary import allowed_land
from frontier.land.land import land_of
from frontier.travel.tracks.mesh import mesh_of
from frontier.travel.tracks.routing import EVERYWHERE, Effort, anywhere, path_to, route, target_of
from frontier.travel.tracks.search import BOUND, LENGTH
from tests.travel.tracks.visibility import clutter, shortest_ways

BOUNDS, CLEARANCE, STEPS = np.array([0.0, 0.0, 10.0, 10.0]), 1e-5, 100_000


@pytest.mark.parametrize("seed", range(8))
def test_paths_between_points_are_the_shortest_and_touch_no_barrier(seed):
    rng = np.random.default_rng(seed)
    barriers = clutter(rng, on_grid=seed % 2)
    mesh, (starts, ends) = mesh_of(barriers, CLEARANCE, BOUNDS), rng.uniform(0, 10, (2, 30, 2))
    if seed % 2:
        starts, ends = np.round(starts) + 0.25, np.round(ends) + 0.25
    true = shortest_ways(barriers, starts, ends).diagonal()
    paths = [path_to(mesh, anywhere(), a, np.tile(b, 2), 100.0) for a, b in zip(starts, ends, strict=True)]
    lines = [None if path is None else shapely.LineString(path) for path in paths]
    assert np.nan_to_num(shapely.length(lines), nan=np.inf) == pytest.approx(true, abs=1e-3)
    assert not shapely.intersects(lines, shapely.union_all(barriers)).any()
    assert (true[np.isfinite(true)] > np.hypot(*(ends - starts).T)[np.isfinite(true)] + 0.01).any()


@pytest.mark.slow
@pytest.mark.parametrize("boxed", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_no_allowed_point_is_nearer_than_the_one_found_or_than_a_bound(seed, boxed):
    rng = np.random.default_rng(seed)
    barriers, homes, area = clutter(rng, 15), rng.uniform(0, 10, (12, 2)), shapely.Point(5, 5).buffer(4.5, 3)
    land = allowed_land(land_of(make_problem(Points(homes), boundary=Areas((area,)))), 1.7)
    mesh, starts = mesh_of(barriers, CLEARANCE, BOUNDS), rng.uniform(0, 10, (25, 2))
    box = np.array([2.0, 3.0, 7.0, 9.0]) if boxed else EVERYWHERE
    allowed = area - shapely.union_all(shapely.buffer(shapely.points(homes), 1.7002, quad_segs=64))
    allowed &= shapely.box(*box.clip(-1, 11))
    rim = np.unique(np.round(shapely.get_coordinates(allowed.segmentize(0.03)), 9), axis=0)
    sampled = np.where(
        shapely.contains_xy(allowed - shapely.union_all(barriers), starts),
        0.0,
        shortest_ways(barriers, starts, rim).min(axis=1),
    )
    target, boxes = target_of(land, mesh, 20.0), np.tile(box, (len(starts), 1))
    found = route(mesh, target, starts, boxes, 20.0, Effort(STEPS, 1.0))
    assert (found[:, LENGTH] <= sampled + 1e-3).all()
    is_reached = np.isfinite(found[:, LENGTH])
    assert shapely.distance(allowed, shapely.points(found[is_reached, :2])).max() < 1e-3
    assert found[:, LENGTH] == pytest.approx(sampled, abs=0.05)
    assert (
        route(mesh, target, starts, boxes, 20.0, Effort(12, 1.0))[:, BOUND] <= found[:, BOUND] + 1e-12
    ).all()
    hasty = route(mesh, target, starts, boxes, 20.0, Effort(STEPS, 1.5))[:, LENGTH]
    assert (hasty >= found[:, LENGTH] - 1e-9).all() and (hasty <= 1.5 * found[:, LENGTH] + 1e-9).all()


def test_a_track_cannot_slip_between_lines_that_meet():
    river = np.array([shapely.LineString([(5, 0), (5, 5)]), shapely.LineString([(5, 5), (5, 9)])])
    path = path_to(
        mesh_of(river, CLEARANCE, BOUNDS), anywhere(), np.array([2.0, 5]), np.array([8.0, 5] * 2), 99.0
    )
    assert shapely.LineString(path).length == pytest.approx(10, abs=1e-3)

"""Plans whose tracks go round barriers and count their rise, against geometry and a dense search."""

import math
from dataclasses import replace

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Transformer
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial.distance import cdist

from frontier import (
    Areas,
    InputError,
    NoPlanError,
    Points,
    Shapes,
    assess,
    make_problem,
    solve,
    sweep,
)
from frontier.judge.measure import measured_plan
from frontier.output.sentences import remarks
from frontier.reading import Choices, Source
from frontier.study.layers import read_layer
from tests.support import FRESH, QUICK
from tests.travel.roads.oracle import Oracle, roads
from tests.travel.tracks.visibility import clutter, shortest_ways

ROAD = roads([(0, 0), (10, 0)])
FIELD = Areas((shapely.box(4, 2, 6, 3),))
WALL = Shapes((shapely.LineString([(-1, 1), (8, 1)]),), label="the river")
UTM, CORNER = "EPSG:32632", np.array([499_000.0, 5_000_000.0])
LANES = [[(0, 0.5), (5, 1), (10, 0.5)], [(5, 1), (4, 5), (6, 9)], [(4, 5), (0.5, 7)]]


def behind_the_wall(**options):
    options = {"boundary": FIELD, "roads": ROAD, "barrier": WALL, "max_access": 5, **options}
    return make_problem(Points([(0, 0)]), **options)


def test_the_track_goes_round_the_end_of_a_line_and_is_paid_for():
    problem = behind_the_wall()
    plan = solve(problem, 1, 0.0, settings=FRESH, prove=True)
    beyond = math.hypot(2, 1)  # from the wall's end to the field's corner
    slant = 5 - beyond
    cost = 8 - math.sqrt(slant**2 - 1) + 5
    (track,) = problem.travel.tracks(problem, plan.placed)
    assert shapely.LineString(track).length == pytest.approx(5, abs=1e-3)
    assert track[[1, -1]] == pytest.approx(np.array([(8, 1), (6, 2)]), abs=1e-3)
    assert problem.travel.access(problem, plan.placed) == pytest.approx([5], abs=1e-3)
    assert cost * (1 - 1e-3) < plan.travel_bound <= cost <= plan.travel < cost * (1 + 1e-4)


def test_a_track_that_cuts_across_a_hairpin_is_told():
    hairpin = roads([(0, 0), (10, 0), (10, 1), (0, 1)])
    far, near = (behind_the_wall(roads=hairpin, barrier=[], max_access=most) for most in (5, 1.5))
    (remark,) = remarks(far, solve(far, 1, 0.0, settings=FRESH))
    assert remark.startswith("The access track of site 1 cuts across a road.")
    assert remarks(near, solve(near, 1, 0.0, settings=FRESH)) == []


def test_land_that_no_track_reaches_takes_no_site():
    with pytest.raises(NoPlanError, match="No access track of up to 3"):
        solve(behind_the_wall(max_access=3), 1, 0.0, settings=FRESH)


def test_a_curve_ends_where_tracks_no_longer_reach():
    walls = Shapes((shapely.LineString([(-9, 3), (19, 3)]),))
    problem = make_problem(Points([(0, 0)]), box=(0, 0, 1, 5), roads=ROAD, barrier=walls, max_access=5)
    frontier = sweep(problem, [1], d_max=4, steps=5, settings=QUICK)
    assert 3 <= frontier.last_setback < math.hypot(1, 3) < frontier.ending(1).D


@pytest.mark.slow
@pytest.mark.parametrize("parcels", [False, True])
def test_a_candidate_behind_a_barrier_loses_to_a_farther_one(parcels):
    places = shapely.points([(2, 2), (9.5, 2), (7, 2)])
    listed = Shapes(tuple(shapely.buffer(places, 0.2, cap_style="square") if parcels else places))
    problem = behind_the_wall(boundary=None, box=(0, 0, 10, 4), candidates=listed, max_access=3)
    plan = solve(problem, 2, 0.0, settings=FRESH, prove=True)
    assert sorted(problem.candidates.listed[plan.candidates]) == [1, 2]
    assert plan.gap < 1e-3
    assert parcels or any("reach of every access track" in notice for notice in problem.notices)
    with pytest.raises(NoPlanError):
        solve(problem, 3, 0.0, settings=FRESH)


@pytest.mark.parametrize("options", [{"objective": "longest"}, {"capacity": 1.0}, {"max_trip": 11}])
def test_every_objective_pays_for_the_detour(options):
    plan = solve(behind_the_wall(**options), 1, 0.0, settings=FRESH, prove=True)
    assert plan.travel_bound <= plan.travel == pytest.approx(10.4233, rel=1e-3)


def test_an_own_site_is_told_what_is_in_its_way():
    yard = Shapes((shapely.box(3, 1, 7, 4).exterior,), names=["the moat"])
    faults = assess(behind_the_wall(barrier=yard), [(5, 2.5)], 0.0)[1]
    assert faults == ["No access track reaches site 1: the moat is in the way."]


def test_the_last_check_catches_a_barrier_that_the_search_has_lost():
    problem = behind_the_wall()
    damaged = replace(problem, barriers=replace(problem.barriers, projected=problem.barriers.projected[:0]))
    plan = measured_plan(damaged, np.array([(5.0, 2.0)]), 0.0)
    assert "the river" in damaged.travel.faults(damaged, plan.placed)[0]
    assert problem.travel.faults(problem, measured_plan(problem, plan.sites, 0.0).placed) == []


def test_no_gate_opens_inside_a_barrier_and_a_level_crossing_has_two_sides():
    park, railway = shapely.box(3, -1, 7, 1), shapely.LineString([(2, -9), (2, 9)])
    plan = solve(behind_the_wall(barrier=Shapes((park, railway))), 1, 0.0, settings=FRESH, prove=True)
    assert plan.gates[0] == pytest.approx([2, 0], abs=1e-3)
    assert plan.travel_bound <= 2 + math.hypot(2, 2) == pytest.approx(plan.travel, rel=1e-4)


def test_barriers_need_roads_and_points_are_none():
    with pytest.raises(InputError, match="only to travel by road"):
        make_problem(Points([(0, 0)]), boundary=FIELD, barrier=WALL)
    with pytest.raises(InputError, match="Every road lies inside"):
        behind_the_wall(barrier=Shapes((shapely.box(-1, -1, 11, 1),)))
    assert "leaves out 1 point" in behind_the_wall(barrier=Shapes((shapely.Point(5, 1),))).warnings[0]
    assert behind_the_wall(boundary=None, box=(0, 0, 9, 9)).warnings == ()


def on_the_earth(shapes):
    """Units of 200 m, on a grid that is true to 0.04%."""
    return tuple(shapely.transform(shapes, lambda xy: CORNER + 200 * xy))


def hills(path, rng):
    """A file of heights, and the same as a function of the test's own units."""
    centres = np.arange(-5.75, 16, 0.5)
    x, y = np.meshgrid(centres, centres)
    heights = 500 + 45 * np.sin(x / 1.3 + rng.random()) * np.cos(y / 1.7) + 15 * y
    grid = rasterio.Affine(100, 0, CORNER[0] - 1200, 0, -100, CORNER[1] + 3200)
    with rasterio.open(path, "w", "GTiff", len(x), len(x), 1, UTM, grid, "float32") as file:
        file.write(heights[::-1].astype("float32"), 1)
    return RegularGridInterpolator((centres, centres), heights.T)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "hilly"), [(0, False), (1, False), (2, True), (3, True)])
def test_two_sites_beat_a_dense_search_that_the_bound_stays_below(tmp_path, seed, hilly):
    rng = np.random.default_rng(seed)
    barriers, homes, weights = clutter(rng, 15), rng.uniform(0, 10, (6, 2)), rng.uniform(1, 3, 6)
    height, lanes = hills(tmp_path / "hills.tif", rng), list(map(shapely.LineString, LANES))
    file = Source("hills.tif", (tmp_path / "hills.tif").read_bytes())
    problem = make_problem(
        Points(CORNER + 200 * homes, weights, crs=UTM),
        boundary=Areas(on_the_earth([shapely.box(0, 0, 10, 10)]), UTM),
        roads=Shapes(on_the_earth(lanes), UTM),
        barrier=Shapes(on_the_earth(barriers), UTM),
        max_access="600m",
        **(
            {"elevation": read_layer("elevation", file, Choices()).data, "max_slope": "100%"} if hilly else {}
        ),
    )
    plan = solve(problem, 2, 0.5, settings=FRESH, prove=True)
    oracle = Oracle([(lane, True, True, 1.0) for lane in LANES], LANES[0][0])

    def trips(gates, sites):
        tracks = shortest_ways(barriers, gates, sites)
        if hilly:
            tracks = np.maximum(tracks, 10 * np.abs(height(gates)[:, None] - height(sites)) / 200)
        drives = np.array([oracle.trips(homes, gate, gate) for gate in gates])
        return tracks, drives

    def cost(rows):
        return 0.2 / 0.9996 * rows @ weights

    grid = np.mgrid[0.01:10:0.15, 0.01:10:0.15].reshape(2, -1).T
    tracks, drives = trips(
        shapely.get_coordinates(shapely.segmentize(lanes, 0.2)), grid[cdist(grid, homes).min(axis=1) > 2.5]
    )
    rows = (drives + tracks.min(axis=1)[:, None])[tracks.min(axis=1) < 2.99]
    assert plan.travel_bound <= plan.travel <= cost(np.minimum(rows[:, None], rows)).min() * (1 + 1e-3)
    assert plan.gap < 0.01
    to_grid = Transformer.from_crs(4326, UTM, always_xy=True).transform
    tracks, drives = trips(
        *((np.column_stack(to_grid(*xy.T)) - CORNER) / 200 for xy in (plan.gates, plan.sites))
    )
    assert plan.travel == pytest.approx(cost((drives + tracks.diagonal()[:, None]).min(axis=0)), rel=1e-3)
    assert assess(problem, plan.sites, 0.5)[0].travel == pytest.approx(plan.travel, rel=1e-4)

import numpy as np
import pytest
import shapely

from frontier import Points, make_problem
from frontier.land import buffers
from frontier.land.buffers import Side, buffered
from tests.land.cases import EARTH, GEOD
from tests.support import star

BOUNDS = np.array([-5.0, -5.0, 15.0, 15.0])


def scribbles(rng, count):
    lines = []
    for _ in range(count):
        headings = np.cumsum(rng.normal(0, rng.choice([0.002, 0.03, 1]), 8)) + rng.uniform(0, 7)
        steps = 10 ** rng.uniform(-2, 0.3) * np.column_stack([np.cos(headings), np.sin(headings)])
        lines.append(shapely.LineString(rng.uniform(0, 10, 2) + np.cumsum(steps, axis=0)))
    areas = [star(rng, rng.uniform(0, 10, 2), size, 8) for size in (0.02, 0.2, 2)]
    return np.array([*lines, *areas, shapely.Point(rng.uniform(0, 10, 2))])


def edge_distances(area, shapes):
    """From many points of an area's edge, within the bounds, to the shapes."""
    xy = shapely.get_coordinates(area.segmentize(0.02))
    xy = xy[((xy > BOUNDS[:2]) & (xy < BOUNDS[2:])).all(axis=1)]
    return shapely.STRtree(shapes).query_nearest(shapely.points(xy), return_distance=True)[1]


@pytest.mark.slow
@pytest.mark.parametrize("sagitta", [2e-5, 1e-3])
@pytest.mark.parametrize("few", [0, 1000])
@pytest.mark.parametrize("seed", range(4))
def test_a_buffer_errs_only_to_its_own_side(seed, few, sagitta, monkeypatch):
    monkeypatch.setattr(buffers, "LEAST_SAGITTA", sagitta)
    monkeypatch.setattr(buffers, "MOST_SAGITTA", sagitta)
    monkeypatch.setattr(buffers, "FEW_SEGMENTS", few)
    rng = np.random.default_rng(seed)
    shapes, distance = scribbles(rng, 6), rng.uniform(0.2, 2)
    within, around = (buffered(shapes, distance, side, None, BOUNDS) for side in (Side.WITHIN, Side.AROUND))
    inner, outer = (edge_distances(area, shapes) / distance for area in (within, around))
    error = 2.1 * sagitta + 2e-5
    assert 1 - error < inner.min() <= inner.max() <= 1 <= outer.min() <= outer.max() < 1 + error
    assert shapely.covers(within, shapes).all()


def test_long_shared_edges_need_no_buffer_from_geos(monkeypatch):
    fields = shapely.box(np.arange(12) * 0.7, 0, np.arange(1, 13) * 0.7, 9)
    fields = shapely.transform(np.append(fields, fields), lambda xy: xy @ [[0.8, 0.6], [-0.6, 0.8]] + [4, 0])
    monkeypatch.setattr(shapely, "buffer", None)
    area = buffered(fields, 1e-3, Side.AROUND, None, BOUNDS).area
    assert area - 8.4 * 9 == pytest.approx(2 * (8.4 + 9) * 1e-3, rel=1e-3)


def test_a_shallow_bend_is_not_straightened():
    line = shapely.LineString([(-4, 0), (0, 0), (5, -0.009), (10, 0), (14, 0)])
    assert not buffered(np.array([line]), 1, Side.WITHIN, None, BOUNDS).intersects(shapely.Point(5, 0.992))


@pytest.mark.slow
@pytest.mark.parametrize("radius", [0.125, 0.25, 0.25 * 2**0.5, 1e-3])
def test_offset_curves_close_on_a_grid_of_coinciding_edges(radius):
    corners = np.argwhere(np.random.default_rng(0).random((12, 12)) < 0.3) / 2
    cells = shapely.box(*corners.T, *(corners + 0.5).T)
    lines = shapely.boundary(np.concatenate([cells, cells[:9]]))
    area = buffers._enclosed(buffers._offset_rings(lines, radius, 0.01, 0), cells)
    true = shapely.union_all(shapely.buffer(cells, radius, quad_segs=128))
    assert area.is_valid
    assert area.symmetric_difference(true).area < 5e-5 * radius * shapely.length(cells).sum()


@pytest.mark.parametrize("few", [0, 1])
def test_a_buffer_holds_on_the_ground_where_the_map_distorts(few, monkeypatch):
    monkeypatch.setattr(buffers, "FEW_POINTS", few)
    problem = make_problem(Points([[-122, 47], [-80, 26], [-71, 42], [-98, 38]], crs=EARTH))
    for lonlat, projected in zip(problem.demand.lonlat, problem.demand.projected, strict=True):
        reached = {}
        for side in Side:
            area = buffered(
                shapely.points([projected]), 20, side, problem.projection, np.array(problem.region.bounds)
            )
            rim = problem.unproject(shapely.get_coordinates(area.segmentize(0.1)))
            reached[side] = GEOD.inv(*np.broadcast_to(lonlat, rim.shape).T, *rim.T)[2] / 20_000
        assert 0.997 < reached[Side.WITHIN].min() <= reached[Side.WITHIN].max() <= 1
        assert 1 <= reached[Side.AROUND].min() <= reached[Side.AROUND].max() < 1.003

import numpy as np
import pytest
import shapely

from frontier import Points, make_problem
from frontier.land import buffers
from frontier.land.buffers import Side, grown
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


@pytest.mark.parametrize("chords", [128, 16, 5])
@pytest.mark.parametrize("seed", range(6))
def test_a_buffer_errs_only_to_its_own_side(seed, chords, monkeypatch):
    monkeypatch.setattr(buffers, "CHORDS", ((np.inf, chords),))
    rng = np.random.default_rng(seed)
    shapes, distance = scribbles(rng, 6), rng.uniform(0.2, 2)
    within, around = (grown(shapes, distance, side, None, BOUNDS) for side in (Side.WITHIN, Side.AROUND))
    error = {128: 2e-4, 16: 0.016, 5: 0.06}[chords]
    assert 1 - error < edge_distances(within, shapes).min() / distance
    assert edge_distances(within, shapes).max() <= distance <= edge_distances(around, shapes).min()
    assert edge_distances(around, shapes).max() / distance < 1 + error
    assert shapely.covers(within, shapes).all()


def test_a_shallow_bend_is_not_straightened():
    line = shapely.LineString([(-4, 0), (0, 0), (5, -0.009), (10, 0), (14, 0)])
    assert not grown(np.array([line]), 1, Side.WITHIN, None, BOUNDS).intersects(shapely.Point(5, 0.992))


@pytest.mark.parametrize("side", [Side.WITHIN, Side.AROUND])
def test_leaving_out_buried_edges_changes_nothing(side, monkeypatch):
    shapes = scribbles(np.random.default_rng(0), 100)
    whole = grown(shapes, 1.5, side, None, BOUNDS)
    monkeypatch.setattr(buffers, "MANY_EDGES", 0)
    segments = buffers.segments_of(shapes)[0]
    assert len(buffers._needed(segments, 1.5, 1.5, BOUNDS)[0]) < 0.8 * len(segments)
    difference = whole.symmetric_difference(grown(shapes, 1.5, side, None, BOUNDS))
    assert difference.intersection(shapely.box(*BOUNDS)).buffer(-0.005).is_empty


def test_a_buffer_holds_on_the_ground_where_the_map_distorts():
    problem = make_problem(Points([[-122, 47], [-80, 26], [-71, 42], [-98, 38]], crs=EARTH))
    for lonlat, projected in zip(problem.demand.lonlat, problem.demand.projected, strict=True):
        reached = {}
        for side in Side:
            area = grown(
                shapely.points([projected]), 20, side, problem.projection, np.array(problem.region.bounds)
            )
            rim = problem.unproject(shapely.get_coordinates(area.segmentize(0.1)))
            reached[side] = GEOD.inv(*np.broadcast_to(lonlat, rim.shape).T, *rim.T)[2] / 20_000
        assert 0.997 < reached[Side.WITHIN].min() <= reached[Side.WITHIN].max() <= 1
        assert 1 <= reached[Side.AROUND].min() <= reached[Side.AROUND].max() < 1.003

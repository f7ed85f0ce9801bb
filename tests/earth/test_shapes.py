import numpy as np
import pytest
import shapely

from frontier.earth import shapes

SQUARE = shapely.box(0, 0, 4, 4)
RING = SQUARE.difference(shapely.box(1, 1, 3, 3))
BOW_TIE = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
LINE, POINT = shapely.LineString([(0, 0), (3, 0), (3, 4)]), shapely.Point(9, 9)


def test_nested_collections_come_apart_and_empty_shapes_go():
    nested = shapely.GeometryCollection([shapely.MultiPolygon([SQUARE]), LINE])
    parts, owners = shapes.single_parts([POINT, shapely.Polygon(), nested])
    assert (list(parts), owners.tolist()) == ([POINT, SQUARE, LINE], [0, 2, 2])


def test_mending_keeps_both_lobes_and_a_collapsed_polygon():
    flat = shapely.Polygon([(0, 0), (1, 0), (2, 0)])
    parts, sources = shapes.mended(np.array([BOW_TIE, flat]))
    assert (shapely.area(parts).tolist(), sources.tolist()) == ([1, 1, 0], [0, 0, 1])
    assert shapely.is_valid(parts).all()


def test_a_repair_that_loses_area_is_done_another_way(monkeypatch):
    true = shapely.make_valid

    def faulty(given, method):
        return np.full(len(given), shapely.Polygon()) if method == "structure" else true(given, method=method)

    monkeypatch.setattr(shapely, "make_valid", faulty)
    spiked = shapely.Polygon([(0, 0), (4, 0), (4, 4), (6, 6), (4, 4), (0, 4)])
    assert shapes.made_valid(np.array([spiked]))[0].area == 16


def test_densifying_keeps_every_kind_of_shape():
    given = np.array(
        [RING, shapely.MultiPolygon([RING]), LINE, POINT, shapely.GeometryCollection([RING, LINE])]
    )
    dense = shapes.densified(given, 0.5)
    assert shapely.get_type_id(dense).tolist() == shapely.get_type_id(given).tolist()
    assert shapely.area(dense).tolist() == [12, 12, 0, 0, 12]
    assert shapely.get_num_coordinates(dense).tolist() == [50, 50, 15, 1, 65]


def test_clipping_drops_what_only_touches_the_window():
    touching = shapely.box(-2, 0, 0, 1)
    parts, sources, within = shapes.clipped(
        np.array([RING, touching, POINT, LINE]), shapely.box(0, 0, 3.5, 10)
    )
    assert (sources.tolist(), within.tolist()) == ([3, 0], [False, False, False, True])
    assert parts[1].area == 10


@pytest.mark.parametrize("side", [0.3, 3])
def test_a_union_by_clusters_is_the_union(side):
    corners = np.random.default_rng(0).uniform(0, 10, (150, 2))
    boxes = shapely.box(*corners.T, *(corners + side).T)
    union = shapes.joined(boxes)
    assert union.is_valid and union.symmetric_difference(shapely.union_all(boxes)).area < 1e-12


@pytest.mark.parametrize("distance", [-0.1, 0.1])
def test_a_mitred_buffer_is_the_same_ring_by_ring(distance, monkeypatch):
    corners = np.argwhere(np.random.default_rng(0).random((15, 15)) < 0.7)
    cells = shapely.union_all(shapely.box(*corners.T, *(corners + 1).T))
    whole = shapes.mitred(cells, distance)
    monkeypatch.setattr(shapes, "MANY_RINGS", 0)
    assert shapes.mitred(cells, distance).symmetric_difference(whole).area < 1e-9


def test_a_buffer_that_comes_back_invalid_is_repaired(monkeypatch):
    monkeypatch.setattr(shapely, "buffer", lambda given, *_, **__: np.full(len(given), BOW_TIE))
    assert shapes.mitred(SQUARE, 1e-9).is_valid


def test_a_pocket_that_a_faulty_buffer_drops_is_not_taken_for_a_sliver(monkeypatch):
    pocket, sliver = shapely.box(5, 0, 5.001, 0.001), shapely.box(0, 5, 4, 5 + 1e-9)
    monkeypatch.setattr(shapes, "mitred", lambda *_: SQUARE)
    kept = shapes.without_slivers(shapely.MultiPolygon([SQUARE, pocket, sliver]), 1e-6)
    assert kept.equals(SQUARE.union(pocket))


def test_a_sliver_goes_and_a_sharp_tip_stays():
    wedge = shapely.Polygon([(0, 0), (10, 0), (10, 0.5)])
    kept = shapes.without_slivers(wedge.union(shapely.box(0, 5, 10, 5 + 1e-9)), 1e-6)
    assert kept.bounds == pytest.approx(wedge.bounds)


def test_segments_link_into_the_lines_that_they_came_from():
    segments, owners = shapes.segments_of(np.array([LINE, POINT, RING]))
    assert np.bincount(owners).tolist() == [2, 1, 8]
    assert shapely.length(shapes.linked(segments)).tolist() == [7, 0, 16, 8]


def test_thinned_points_stay_within_their_stated_error():
    points = np.random.default_rng(0).uniform(-5, 5, (2000, 2))
    kept, error = shapes.grid_thinned(points, 100, 0.01)
    assert 20 < len(kept) <= 100
    assert shapely.hausdorff_distance(shapely.multipoints(points), shapely.multipoints(kept)) <= error

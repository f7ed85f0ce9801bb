"""The floor under the access track."""

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

from frontier.travel.roads.any_gate import tangent_bounds


def test_no_gate_on_a_crooked_road_has_a_track_below_the_floor():
    rng, shares = np.random.default_rng(0), np.linspace(0, 1, 101)
    for _ in range(1500):
        bends = np.column_stack([np.linspace(0, 1, 4), rng.normal(0, rng.choice([0, 0.02, 0.5]), 4)])
        road = shapely.LineString(bends)
        gates = shapely.get_coordinates(shapely.line_interpolate_point(road, shares, normalized=True))
        tracks = cdist(gates, rng.normal(0.5, rng.choice([0.3, 3]), (rng.integers(1, 4), 2))).min(axis=1)
        chord = np.linalg.norm(bends[-1] - bends[0])
        known = tracks[[0, -1]] * rng.choice([1, 1, 0.8], 2)
        low, high = tangent_bounds(known[None], np.array([road.length]), np.array([chord]))[0]
        assert (low + shares * (high - low) <= tracks + 1e-7).all()


def test_beside_a_straight_road_the_floor_touches_the_shortest_track():
    assert tangent_bounds(np.array([[5.0, 5.0]]), np.array([6.0]), np.array([6.0]))[0] == pytest.approx(
        [4, 4]
    )


def test_a_road_that_ends_where_it_began_may_come_nearer_by_half_its_length():
    assert tangent_bounds(np.array([[5.0, 5.0]]), np.array([2.0]), np.array([0.0]))[0] == pytest.approx(
        [4, 4]
    )

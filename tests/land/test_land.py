import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

from benchmarks.reference import VORONOI_100
from frontier import Points, largest_setback, load_problem, make_problem
from frontier.land.land import land_of
from frontier.land.locations import nearest_on_land
from tests.support import random_case


def test_the_papers_voronoi_points_are_reproduced():
    land = land_of(load_problem("example:square-100"))
    assert len(land.voronoi_points) == 202
    assert np.column_stack([land.voronoi_points, land.clearances])[:50] == pytest.approx(
        np.array(VORONOI_100), abs=6e-6
    )


def test_the_largest_setback_in_a_unit_grid_is_half_a_diagonal():
    grid = np.indices((6, 6)).reshape(2, -1).T
    assert largest_setback(make_problem(Points(grid))) == pytest.approx(np.sqrt(0.5), rel=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_no_sampled_point_beats_the_largest_setback_or_the_nearest_allowed_point(seed):
    problem, region, D = random_case(seed, n=30)
    rng = np.random.default_rng(seed)
    samples = rng.uniform(-3, 13, (60_000, 2))
    samples = samples[shapely.intersects_xy(region, samples)]
    clearances = cdist(samples, problem.protected.projected).min(axis=1)
    assert 0.9 * largest_setback(problem) < clearances.max() <= largest_setback(problem)

    targets = rng.uniform(-3, 13, (200, 2))
    nearest = nearest_on_land(land_of(problem), D, targets)
    assert cdist(nearest, problem.protected.projected).min() >= D * (1 - 1e-9)
    assert shapely.distance(region, shapely.points(nearest)).max() < 1e-12
    sampled = cdist(targets, samples[clearances >= D]).min(axis=1)
    assert (np.hypot(*(nearest - targets).T) <= sampled + 1e-9).all()

import math

import numpy as np
import pytest
import shapely

from frontier import Areas, NoPlanError, Points, make_problem, solve
from frontier.assembly.striking_out import disc_layer, without_discs
from tests.support import QUICK

PLANE = {"box": (0, 0, 10, 10), "protect": []}
TOWN = Points([[5, 5]])


@pytest.mark.parametrize("area", [None, math.pi * 4])
def test_centres_keep_the_radius_whatever_the_size_of_a_site(area):
    problem = without_discs(make_problem(TOWN, site_area=area, **PLANE), TOWN.xy, 1.5)
    plan = solve(problem, 1, 0, settings=QUICK, prove=True)
    assert 1.49 < plan.lower_bound <= 1.5 <= plan.cost < 1.501


def test_candidates_keep_their_rows():
    points = make_problem(TOWN, candidates=[(5, 6), (5, 8), (1, 1)], **PLANE)
    assert without_discs(points, TOWN.xy, 2).candidates.listed.tolist() == [1, 2]
    parcels = Areas((shapely.box(4, 4, 6, 6), shapely.box(6, 4, 9, 6)))
    problem = without_discs(make_problem(TOWN, candidates=parcels, **PLANE), TOWN.xy, 2)
    assert (problem.candidates.listed.tolist(), problem.notices) == ([1], ())
    assert solve(problem, 1, 0, settings=QUICK).cost == pytest.approx(2, rel=1e-3)


def test_striking_out_everything_leaves_no_plan():
    with pytest.raises(NoPlanError, match="struck out"):
        without_discs(make_problem(TOWN, **PLANE), TOWN.xy, 8)


def test_a_disc_as_a_layer_is_a_rule_like_any_other():
    town, options = Points([[10, 60]], crs="EPSG:4326"), {"box": (9.9, 59.9, 10.1, 60.1), "protect": []}
    disc = disc_layer(make_problem(town, **options), np.array(town.xy), 0.5, "Not here")
    plan = solve(make_problem(town, exclude=disc, **options), 1, 0, settings=QUICK)
    assert 0.5 <= plan.cost < 0.501

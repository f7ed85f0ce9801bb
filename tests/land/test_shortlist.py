import numpy as np
import pytest
import shapely

from frontier import InputError, LimitsError, Points, assess, largest_setback, make_problem, solve
from frontier.assembly.rules import with_access_rule, without_shortlist
from frontier.land.land import land_of
from frontier.land.shortlist import candidate_of, outer_parcels, sure_setback, with_parcels
from frontier.model.layers import Shapes
from tests.land.cases import EARTH
from tests.support import FRESH

TOWNS = Points([[0, 0], [4, 0], [0, 4]])
SPOTS = Points([[1, 1], [9, 0], [2, 2], [0, 7]], names=["A", "B", "C", "D"], capacities=[1, 2, 3, 4])
PARCELS = Shapes(
    (shapely.box(5, 0, 9, 4), shapely.box(9, 0, 12, 4), shapely.box(0, 8, 9, 9)),
    names=("West", "East", "Strip"),
)


def test_points_that_break_a_rule_are_counted_and_the_others_stay_exactly():
    problem = make_problem(TOWNS, candidates=SPOTS, away=([[2, 2.5]], 1), site_area=np.pi / 4)
    candidates = problem.candidates
    assert candidates.listed.tolist() == [0, 1, 3]
    assert (candidates.places.lonlat == SPOTS.xy[[0, 1, 3]]).all()
    assert candidates.places.capacities.tolist() == [1, 2, 4]
    assert candidates.clearances == pytest.approx([np.sqrt(2) - 0.5, 4.5, 2.5])
    assert largest_setback(problem) == pytest.approx(4.5)
    assert "Candidates that break a rule are left out: 1 of 4." in problem.notices
    assert assess(problem, [[9, 0], [3, 1]], 0)[1] == ["Site 2 is not on any candidate."]


def test_the_region_covers_every_candidate_on_the_earth():
    towns = Points([[8, 50], [8.1, 50], [8, 50.1]], crs=EARTH)
    spots = Points([[8.5, 50.3], [7.6, 49.9], [8.02, 50.02]], crs=EARTH)
    problem = make_problem(towns, candidates=spots, site_area="50ha")
    assert len(problem.candidates.places) == 3
    assert shapely.contains_xy(
        land_of(without_shortlist(problem)).region, problem.candidates.places.projected
    ).all()


def test_candidates_far_outside_a_box_do_not_widen_the_map():
    spots = Points([[-172, -50], [8.02, 50.02]], crs=EARTH)
    problem = make_problem(Points([[8, 50]], crs=EARTH), box=(7.9, 49.9, 8.1, 50.1), candidates=spots)
    assert problem.candidates.listed.tolist() == [1]
    assert problem.projection.radius < 20_000


def test_a_whole_site_lies_in_one_parcel():
    problem = make_problem(TOWNS, candidates=PARCELS, site_area=np.pi)
    candidates = problem.candidates
    assert candidates.places.given.names == ("West", "East")
    assert [parcel.area for parcel in candidates.parcels] == pytest.approx([4, 2], rel=1e-3)
    assert candidates.clearances == pytest.approx([4, np.hypot(7, 3) - 1], rel=1e-4)
    assert largest_setback(problem) == candidates.clearances[1]
    for inner, outer, true in zip(
        candidates.parcels, outer_parcels(problem), ((6, 8), (10, 11)), strict=True
    ):
        assert outer.covers(shapely.box(true[0], 1, true[1], 3)) and shapely.box(
            true[0], 1, true[1], 3
        ).covers(inner)
    assert assess(problem, [[8.5, 2], [10, 2], [3, 3]], 0)[1] == [
        "Site 1 reaches beyond the parcel West.",
        "Site 3 is not on any candidate.",
        "Site 2 overlaps site 1.",
    ]
    assert land_of(with_parcels(problem, np.array([False, True]))).region.area == pytest.approx(2, rel=1e-3)
    assert without_shortlist(problem).region.area > 50


def test_parcels_that_touch_or_overlap_keep_their_own_land():
    parcels = Shapes((*PARCELS.shapes[:2], shapely.box(8, 3, 10, 6)))
    problem = make_problem(TOWNS, candidates=parcels)
    assert [parcel.area for parcel in problem.candidates.parcels] == pytest.approx([16, 12, 6])
    assert problem.candidates.clearances == pytest.approx(np.hypot([5, 8, 6], [4, 4, 6]))
    assert candidate_of(problem, np.array([[6, 1], [11, 1], [9, 5], [1, 1]])).tolist() == [0, 1, 2, -1]


def test_access_to_roads_narrows_the_land_and_the_shortlist():
    road = np.array([shapely.LineString([(0, -9), (0, 19)])])
    problem = with_access_rule(make_problem(TOWNS, candidates=SPOTS), road, 1.5, Shapes(road))
    assert problem.candidates.listed.tolist() == [0, 3]
    assert problem.region.bounds[2] == pytest.approx(1.5, rel=1e-3)
    parcels = with_access_rule(make_problem(TOWNS, candidates=PARCELS), road, 6, Shapes(road))
    assert [parcel.area for parcel in parcels.candidates.parcels] == pytest.approx([4, 6], rel=1e-3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"candidates": SPOTS, "box": (3, 3, 5, 5)}, "No candidate is left: all 4 break a rule"),
        ({"candidates": PARCELS, "site_area": 16}, "On a parcel of"),
        ({"candidates": [shapely.Point(0, 1), shapely.box(0, 0, 1, 1)]}, "all points or all polygons"),
    ],
)
def test_a_shortlist_that_cannot_be_used_names_the_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        make_problem(TOWNS, **options)


NESTED = [shapely.box(1, -0.1, 6, 0.1), shapely.box(-1, -6, 11, 6)]


def test_a_parcel_keeps_its_own_largest_setback_beside_others():
    problem = make_problem([[0, 0], [10, 0]], candidates=NESTED)
    assert problem.candidates.clearances[0] == pytest.approx(np.hypot(5, 0.1))
    assert sorted(solve(problem, 2, 4.5, settings=FRESH).candidates) == [0, 1]


def test_sites_in_one_place_get_different_candidates_and_the_smallest_parcel():
    problem = make_problem([[0, 0], [10, 0]], candidates=NESTED)
    assert candidate_of(problem, np.array([[3.0, 0.0]])).tolist() == [0]
    assert assess(problem, [[3, 0], [4, 0]], 0)[1] == []
    assert assess(problem, [[3, 3], [4, 3]], 0)[1] == ["Sites 1 and 2 share one candidate."]
    twins = make_problem(TOWNS, candidates=[[2, 1], [2, 1]])
    assert assess(twins, [[2, 1], [2, 1]], 0)[1] == []


@pytest.mark.parametrize("seed", range(3))
def test_on_the_earth_touching_parcels_keep_the_setbacks_that_they_would_alone(seed):
    towns = Points(np.random.default_rng(seed).random((30, 2)) * 8 + [5, 42], crs="EPSG:4326")
    parcels = [shapely.box(x, 44, x + 2, 47) for x in (6, 8, 10)]
    alone = [largest_setback(make_problem(towns, boundary=parcel)) for parcel in parcels]
    assert make_problem(towns, candidates=parcels).candidates.clearances == pytest.approx(alone, rel=1e-4)


def test_a_proof_covers_a_parcel_that_drops_out_a_little_early():
    towns = Points([[10.0, 50.0]], crs="EPSG:4326")
    near, far = shapely.box(10.01, 50, 10.02, 50.01), shapely.box(10.2, 50, 10.21, 50.01)
    problem = make_problem(towns, candidates=[near, far])
    corner = assess(problem, [[10.02, 50.01]], 0)[0]
    D = (problem.candidates.clearances[0] + corner.clearance) / 2
    assert sure_setback(problem, D) < D < corner.clearance
    assert solve(problem, 1, D, settings=FRESH, prove=True).travel_bound <= corner.travel
    with pytest.raises(LimitsError, match="No plan was found"):
        solve(problem, 2, D, settings=FRESH)
    with pytest.raises(LimitsError, match="No plan exists"):
        solve(problem, 2, 2 * D, settings=FRESH)

import pickle

import numpy as np
import pytest
import shapely

from frontier import InputError, Points, assess, close_existing, make_problem, solve
from frontier.model.layers import Shapes, TripTable
from tests.support import FRESH

NO = np.nan
TOWNS = Points(
    [[0, 0], [10, 0], [5, 8]], [1, 2, 3], names=["Ash", "Birch", "Cedar"], columns={"id": [7, 8.0, "9"]}
)
# The quarry lies in the lake, and the yard is close to Ash.
SITES = Points([[5, 3], [1, 0], [8, 2], [4, 6]], names=["quarry", "yard", "field", "hill"])
LAKE = shapely.box(4.5, 2.5, 5.5, 3.5)
COSTS = np.array([[1, 9, 20, 4], [1, 2, 30, NO], [1, 7, 5, 6]])
DEPOTS = Points([[10, 0.5], [8, 2]], names=["old", "older"])


def tabled(costs=COSTS, communities=TOWNS.names, facilities=SITES.names, towns=TOWNS, sites=SITES, **options):
    table = TripTable(np.array(costs, float), communities, facilities, "trips.csv")
    return make_problem(towns, candidates=sites, trips=table, exclude=[LAKE], **options)


def travel(problem, p, D=0.0, **options):
    return solve(problem, p, D, settings=FRESH, **options).travel


def test_costs_decide_and_a_missing_pair_cannot_be_travelled():
    problem = tabled()
    plan = solve(problem, 1, 0, settings=FRESH, prove=True)
    assert (plan.travel, plan.sites.tolist(), problem.trip_unit) == (9 + 4 + 21, [[1, 0]], None)
    assert 33.9 < plan.lower_bound <= 34
    assert travel(problem, 1, D=2) == 20 + 60 + 15
    assert travel(problem, 2) == 4 + 4 + 18


def test_an_array_is_in_the_order_of_all_listed_candidates():
    problem = make_problem(TOWNS, candidates=SITES, trips=COSTS, exclude=[LAKE])
    assert problem.digest == tabled().digest == pickle.loads(pickle.dumps(problem)).digest
    assert problem.digest != tabled(COSTS + 1).digest
    with pytest.raises(InputError, match="3 columns in the trip table for 4 candidates"):
        make_problem(TOWNS, candidates=SITES, trips=COSTS[:, 1:], exclude=[LAKE])


def test_names_match_in_any_order_and_case_and_a_candidate_that_is_left_out_needs_none():
    problem = tabled(COSTS[::-1, :0:-1], ("CEDAR", " birch", "Ash"), ("hill", "field", "Yard"))
    assert travel(problem, 2) == 26


def test_names_may_be_those_of_another_column():
    problem = tabled(COSTS[::-1], ("9", "8", "7"))
    assert travel(problem, 2) == 26
    assert 'The communities were matched to trips.csv by their column "id".' in problem.notices
    two_ways = Points(TOWNS.xy, columns={"id": [3, 2, 1]})
    with pytest.raises(InputError, match=r"both by their column .id. and by their numbers"):
        tabled(communities=("1", "2", "3"), towns=two_ways)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"communities": ("Ash", "Beech", "Cedar")}, 'Only in the table: "Beech". Not in the table: "Birch"'),
        ({"facilities": ("quarry", "yard", "yard", "hill")}, 'ambiguous: "yard"'),
        ({"towns": Points(TOWNS.xy, names=["Ash", "Ash", "Cedar"])}, 'ambiguous: "Ash"'),
        ({"existing": DEPOTS}, 'Not in the table: "old" and "older"'),
        ({"costs": COSTS * [1, 1, -1, 1]}, 'from "Ash" to "field" in trips.csv is -20'),
        ({"costs": COSTS * [[1] * 4, [1, NO, NO, NO], [1] * 4]}, r'1 community can reach no .*"Birch"'),
    ],
)
def test_a_table_that_does_not_fit_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        tabled(**changes)


def test_existing_facilities_keep_their_own_costs_on_a_candidate_and_after_others_close():
    costs = np.hstack([COSTS, [[NO, 3], [0, 50], [NO, 50]]])
    problem = tabled(costs, facilities=(*SITES.names, *DEPOTS.names), existing=DEPOTS)
    assert travel(problem, 1) == 3 + 0 + 15
    assert travel(close_existing(problem, 1.0), 1) == 3 + 4 + 21
    pinned = solve(problem, 2, 0, settings=FRESH, pinned=[[8, 2]], prove=True)
    assert pinned.travel == 3 + 0 + 15
    assert pinned.travel_bound == pytest.approx(pinned.travel)
    twins = Points([[8, 2], [8, 2]], names=DEPOTS.names)
    with pytest.raises(InputError, match="in one place, but differ"):
        tabled(costs, facilities=(*SITES.names, *DEPOTS.names), existing=twins)


def test_pinned_and_own_sites_have_the_costs_of_their_candidates():
    problem = tabled()
    assert travel(problem, 2, pinned=[[8, 2]]) == 9 + 4 + 15
    plan, faults = assess(problem, [[5, 3]], 0)
    assert plan.travel == 6
    assert faults
    with pytest.raises(InputError, match="6, 1 is not on a candidate"):
        assess(problem, [[6, 1]], 0)


def test_a_parcel_has_the_same_costs_all_over_on_the_earth():
    towns = Points([10, 50] + TOWNS.xy / 100, TOWNS.weights, names=TOWNS.names, crs="EPSG:4326")
    plots = shapely.buffer(shapely.points([10, 50] + SITES.xy / 100), 0.004)
    parcels = Shapes(tuple(plots), "EPSG:4326", names=SITES.names)
    problem = make_problem(
        towns, candidates=parcels, trips=TripTable(np.add(COSTS, [9, 0, 0, 0]), TOWNS.names, SITES.names)
    )
    assert travel(problem, 2, D=0.5) == 26
    assert travel(problem, 2, D=0.5, pinned=[[10.082, 50.021]]) == 28


def test_under_capacities_a_pin_beside_an_existing_facility_has_its_candidates_costs():
    towns, sites = Points([[0, 0], [9, 0]]), Points([[1, 0], [8, 0]])
    old = Points([[1, 0]], capacities=[5])
    problem = make_problem(
        towns, candidates=sites, existing=old, trips=[[1, 60, 50], [60, 1, 50]], capacity=1
    )
    plan = solve(problem, 2, 0, settings=FRESH, pinned=[[1, 0]], prove=True)
    assert plan.travel_bound <= plan.travel == 2

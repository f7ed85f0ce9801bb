"""Alternatives, backups, search areas and rankings, against brute force."""

import json
from itertools import combinations

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

from frontier import InputError, LimitsError, Points, Prices, Settings, Shapes, make_problem, solve
from frontier.judge.faults import plan_faults
from frontier.land.report import land_report
from frontier.tradeoff import runner
from frontier.tradeoff.questions import Question, answer
from frontier.tradeoff.records import alternatives_of, alternatives_record
from frontier.tradeoff.rivals import alternatives
from frontier.tradeoff.search_areas import search_area
from tests.solver.mixes import LINES, PARCELS
from tests.support import FRESH, QUICK

BOX, SETBACK, PLANT = (0, 0, 10, 10), 0.6, (12.0, 3.0)
DEAR, CHEAP = shapely.box(0, 0, 5, 6), shapely.box(6, 6, 8, 9)
ROADS = {"roads": Shapes(tuple(map(shapely.LineString, LINES))), "max_access": 2}
HAUL = Prices(unit_cost=2, facility_cost=5, onward_cost=0.6)


def towns(seed, count=12):
    rng = np.random.default_rng(seed)
    return Points(10 * rng.random((count, 2)), rng.uniform(1, 4, count))


def points_in(area, count, rng):
    points = rng.uniform(0, 10, (40_000, 2))
    return points[shapely.contains_xy(area, points)][:count]


def cost_with_a_site_at(problem, point, prices, p=2):
    return solve(problem, p, SETBACK, pinned=[point], settings=QUICK, prices=prices).cost


@pytest.mark.slow
def test_both_claims_hold_against_every_pair_of_places_on_a_grid():
    """With a fine grid for the other site, the least cost at a place is known to a few parts in 10,000."""
    communities = towns(1)
    found = alternatives(problem := make_problem(communities, box=BOX), 2, SETBACK, settings=FRESH)
    grid = np.indices((201, 201)).reshape(2, -1).T / 20
    others = cdist(grid[cdist(grid, communities.xy).min(axis=1) >= SETBACK], communities.xy)
    places = points_in(land_report(problem, SETBACK).projected, 600, np.random.default_rng(0))
    least = np.array(
        [(np.minimum(others, row) @ communities.weights).min() for row in cdist(places, communities.xy)]
    )
    regrets = 100 * (least / found.plans[0].cost - 1)
    for within in (1, 2, 5, 10):
        area = search_area(problem, SETBACK, found.regret_map, within)
        is_good, is_open = (
            shapely.contains_xy(each, places) for each in (area.good_projected, area.undecided_projected)
        )
        assert (regrets[is_good] <= within + 0.1).all()
        assert (regrets[~is_good & ~is_open] > within).all()
        assert 0 < area.undecided < 0.1 * area.good < area.allowed
    assert 30 < is_good.sum() < 570


CASES = {
    "rectilinear, existing": ({"travel": "rectilinear", "existing": [(2, 2)]}, Prices()),
    "site costs, onward": ({"site_cost": [(DEAR, 4), (CHEAP, -3)], "onward": [PLANT]}, HAUL),
    "roads": (ROADS, Prices()),
    "roads, barrier, onward": (
        {**ROADS, "barrier": shapely.LineString([(4, 1), (4.5, 9)]), "onward": [PLANT]},
        HAUL,
    ),
    "parcels": ({"candidates": Shapes(tuple(PARCELS))}, Prices()),
    "trip limit": ({"max_trip": 5.2}, Prices()),
    "spacing": ({"spacing": 5.5}, Prices()),
    "capacities": ({"capacity": 17}, Prices()),
    "longest": ({"objective": "longest"}, Prices()),
}


@pytest.mark.slow
@pytest.mark.parametrize(("options", "prices"), CASES.values(), ids=CASES)
def test_both_claims_hold_against_pinned_solves_near_the_edge(options, prices):
    problem, rng = make_problem(towns(2), box=BOX, **options), np.random.default_rng(0)
    found = alternatives(problem, 2, SETBACK, within=5, settings=QUICK, prices=prices)
    area, ceiling = found.search_area, 1.05 * found.plans[0].cost
    good, not_ruled_out = area.good_projected, area.good_projected | area.undecided_projected
    dearer = land_report(problem, SETBACK).projected.buffer(-1e-6) - not_ruled_out
    inside = points_in(good - good.buffer(-0.04), 5, rng)
    assert len(inside) == 5
    assert all(cost_with_a_site_at(problem, point, prices) <= ceiling * (1 + 1e-4) for point in inside)
    if options.get("objective"):
        assert dearer.area < 1e-3 and "no land is proved dearer" in found.caveat
        return
    for point in points_in(dearer & not_ruled_out.buffer(0.04), 5, rng):
        try:
            assert cost_with_a_site_at(problem, point, prices) > ceiling
        except LimitsError:
            assert "max_trip" in options or "barrier" in options
    assert dearer.area > 0.2 * area.allowed
    assert found.caveat or area.undecided < 0.5 * area.good


@pytest.mark.parametrize(
    "options", [{}, {"objective": "longest"}, {"site_cost": [(DEAR, 4), (CHEAP, -30)]}], ids=str
)
def test_rivals_backups_and_the_ranking_are_those_of_enumeration(options):
    communities, yards = towns(3), 10 * np.random.default_rng(4).random((13, 2))
    problem = make_problem(communities, box=BOX, candidates=yards, **options)
    found = alternatives(problem, 3, 0, count=9, apart=1.5, settings=FRESH)
    own = (4 * shapely.intersects_xy(DEAR, yards) - 30 * shapely.intersects_xy(CHEAP, yards)) * (
        "site_cost" in options
    )
    costs = {}
    for chosen in map(list, combinations(range(13), 3)):
        trips = cdist(yards[chosen], communities.xy).min(axis=0)
        costs[*chosen] = (
            trips.max() if "objective" in options else trips @ communities.weights + own[chosen].sum()
        )

    def least(avoided):
        apart = [
            cost
            for chosen, cost in costs.items()
            if cdist(yards[list(chosen)], avoided).min(initial=9) >= 1.5
        ]
        return min(apart, default=None)

    avoided = np.empty((0, 2))
    for plan in found.plans:
        assert plan.cost == pytest.approx(least(avoided))
        avoided = np.vstack([avoided, plan.sites])
    assert 1 < len(found.plans) < 9 and least(avoided) is None
    assert [plan.cost for plan in found.backups] == pytest.approx(
        [least([site]) for site in found.plans[0].sites]
    )
    assert found.search_area is None and len(found.candidates) == 13
    for each in found.candidates:
        true = min(cost for chosen, cost in costs.items() if each.number in chosen)
        assert each.cost == pytest.approx(true)
        assert true - 0.03 * abs(true) - 0.5 < each.lower_bound <= true + 1e-9
    assert [each.cost for each in found.candidates] == sorted(each.cost for each in found.candidates)


@pytest.mark.slow
def test_one_site_round_one_town_has_a_ring_for_its_search_area():
    problem = make_problem([(5, 5)], box=BOX)
    found = alternatives(problem, 1, 2, apart=3, within=10, settings=FRESH)
    ring = np.pi * (2.2**2 - 2**2)
    assert (
        0.9 * ring
        < found.search_area.good
        <= ring
        <= 1.01 * (found.search_area.good + found.search_area.undecided)
    )
    assert [plan.cost for plan in found.plans[:2]] == pytest.approx([2, 2], rel=1e-4)
    assert plan_faults(problem, found.plans) == [[]] * 3


def test_where_no_other_plan_exists_there_is_no_backup():
    found = alternatives(make_problem([(5, 5)], box=(4, 4, 6, 6)), 1, 0, apart=5, settings=QUICK)
    assert (len(found.plans), found.backups) == (1, (None,))


@pytest.mark.slow
def test_drafts_sharpen_and_the_result_is_cached_and_can_be_stored(monkeypatch):
    problem, settings, reports = make_problem(towns(5), box=BOX), Settings(effort="quick"), []
    question = Question("alternatives", 2, SETBACK, apart=2.0, costs=(3.0, 10.0))
    found = answer(problem, settings, question, (), reports.append).alternatives
    drafts = [report.draft for report in reports if report.draft]
    assert drafts[0].backups == () and drafts[-1].search_area.undecided < drafts[0].search_area.undecided
    monkeypatch.setattr(runner, "run_job", None)
    cached = alternatives(problem, 2, SETBACK, apart=2, settings=settings, prices=Prices(3, 10))
    stored = alternatives_of(problem, json.loads(json.dumps(alternatives_record(found))))
    for other in (cached, stored):
        assert other.search_area.good_projected.equals(found.search_area.good_projected)
        assert [plan.key for plan in other.plans + other.backups] == [
            plan.key for plan in found.plans + found.backups
        ]
    assert cached.plans[0].cost == pytest.approx(3 * found.plans[0].travel + 20)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"count": 0}, "--count"),
        ({"apart": 0}, "--apart"),
        ({"apart": "1km"}, "no known unit"),
        ({"within": 0}, "--within"),
        ({"within": "2"}, "--within"),
        ({"settings": Settings(method="blp")}, "--method search"),
    ],
)
def test_a_slip_is_named(slip, words):
    with pytest.raises(InputError, match=words):
        alternatives(make_problem(towns(1), box=BOX), 2, 0, **slip)

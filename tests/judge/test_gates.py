"""The same sites cost the same, however they were chosen."""

import numpy as np
import pytest

from frontier import Points, assess, largest_setback, make_problem, solve
from frontier.judge.gates import with_best_gates
from frontier.judge.measure import measured_plan
from frontier.model.service import Sites
from tests.support import FRESH
from tests.travel.roads.oracle import road_case, roads

KINDS = [{}, {"earth": True, "timed": True}, {"objective": "longest"}, {"capacity": 7.0}, {"max_trip": 9}]


def test_a_site_takes_the_gate_that_suits_its_communities():
    layer = roads([(0, 0), (12, 0), (12, 0.7), (4, 0.7)])
    problem = make_problem(Points([(0, 0)]), box=(0, 0, 9, 9), roads=layer)
    plan = with_best_gates(problem, measured_plan(problem, np.array([(5, 0.8)]), 0.0))
    assert (*plan.gates[0], plan.travel) == pytest.approx((4.4, 0, 5.4), abs=1e-6)
    assert with_best_gates(problem, plan) is plan


@pytest.mark.parametrize("kind", range(len(KINDS)))
def test_solved_sites_cost_the_same_when_typed_in_or_pinned(kind):
    problem = road_case(kind, side=4, homes=7, max_access=1.5, **KINDS[kind])[0]
    D = 0.4 * largest_setback(problem)
    plan = solve(problem, 3, D, settings=FRESH)
    typed, faults = assess(problem, plan.sites, D)
    assert faults == []
    assert typed.travel == pytest.approx(plan.travel, rel=1e-5)
    assert solve(problem, 3, D, settings=FRESH, pinned=plan.sites).travel == pytest.approx(typed.travel)


def test_a_gate_left_open_gives_trips_below_those_of_every_gate():
    problem, _, _, frontage = road_case(1, max_access=2)
    site, gates = np.array([(5.0, 5.0)]), np.vstack([line.segmentize(0.05).coords for line in frontage])
    gates = gates[np.hypot(*(gates - site).T) <= 2]
    sites = np.repeat(site, len(gates), axis=0)
    least = problem.travel.trips(problem, Sites(sites, sites, gates)).min(axis=0)
    bounds = problem.travel.trips(problem, Sites(site, site, np.full((1, 2), np.nan)))[0]
    assert (bounds <= least).all() and bounds == pytest.approx(least, abs=0.1)


def test_a_site_on_the_road_has_an_access_of_exactly_zero():
    problem = road_case(2, earth=True)[0]
    on_road = problem.travel.nearest_gates(problem, problem.demand.lonlat)
    assert problem.travel.access(problem, measured_plan(problem, on_road, 0.0).placed).tolist() == [0.0] * 9

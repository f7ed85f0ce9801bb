"""Flows under capacities, against the whole linear program."""

import numpy as np
import pytest

from frontier import Points, assess, make_problem
from frontier.judge.flow_check import flow_faults
from frontier.judge.flows import checked_flows
from frontier.judge.measure import measured_plan, service_of
from frontier.judge.transport import cheapest_flows
from frontier.model.errors import InputError
from tests.solver.programs import least_travel, most_served

LINE = Points([(0, 0), (1, 0), (4, 0), (10, 0)], [6, 6, 0, 3])
BOX = (-1, -1, 11, 1)


def random_flows(seed):
    """Odd seeds have ties, and some have forbidden trips, very uneven weights or too little room."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 7), rng.integers(1, 40)
    trips = rng.integers(0, 4, (m, n)).astype(float) if seed % 2 else 9 * rng.random((m, n))
    trips[rng.random((m, n)) < 0.3 * (seed % 3 == 0)] = np.inf
    weights = rng.lognormal(0, 3, n) if seed % 4 == 0 else rng.integers(1, 9, n).astype(float)
    capacities = weights.sum() * rng.dirichlet(np.ones(m)) * rng.choice([0.8, 1, 1.2])
    capacities[0] = rng.choice([capacities[0], capacities[0], 0, np.inf])
    return trips, weights, capacities


@pytest.mark.parametrize("seed", range(60))
def test_flows_serve_the_most_weight_for_the_least_travel(seed):
    trips, weights, capacities = random_flows(seed)
    flows = checked_flows(trips, weights, capacities, np.inf)
    served = flows.facility < len(trips)
    travel = flows.amount[served] @ trips[flows.facility[served], flows.community[served]]
    most = most_served(trips, weights, capacities)
    assert flows.amount[served].sum() == pytest.approx(most)
    assert travel == pytest.approx(least_travel(trips, weights, capacities, most), abs=1e-5)


@pytest.mark.parametrize("seed", range(1, 20, 3))
def test_any_first_prices_give_the_same_cost(seed):
    trips, weights, capacities = random_flows(seed)
    prices = 20 * np.random.default_rng(seed).random(len(trips) + 1)
    cold = cheapest_flows(trips, weights, capacities, 100.0)
    assert cheapest_flows(trips, weights, capacities, 100.0, prices).cost == pytest.approx(cold.cost)


def test_many_communities_are_started_from_a_sample_and_few_are_split():
    rng = np.random.default_rng(0)
    trips, weights = rng.random((6, 20_000)) * np.arange(1, 7)[:, None], rng.lognormal(0, 1, 20_000)
    flows = checked_flows(trips, weights, np.full(6, weights.sum() / 5.9), np.inf)
    assert 20_000 < len(flows.amount) <= 20_005


def test_the_check_finds_dear_flows_overloads_and_lost_weight():
    costs, weights, capacities = np.array([[1.0, 2.0], [2.0, 9.0], [50.0, 50.0]]), np.ones(2), np.ones(2)
    right = cheapest_flows(costs[:2], weights, capacities, 50.0)
    assert right.cost == 4
    assert flow_faults(costs, weights, capacities, right) == []
    crossed = flow_faults(costs, weights, capacities, right._replace(community=right.community[::-1]))
    assert crossed == ["the prices do not prove the flows cheapest", "HiGHS finds flows of another cost"]
    assert "over its capacity" in flow_faults(costs, weights, capacities / 2, right)[0]
    assert "not the communities' weights" in flow_faults(costs, 2 * weights, capacities, right)[0]


def test_the_community_that_loses_least_is_split():
    problem = make_problem(LINE, box=BOX, capacity=9)
    plan, _ = assess(problem, [(0, 0), (10, 0)], 0)
    service = service_of(problem, plan.placed)
    assert service.community.tolist() == [0, 1, 1, 2, 3]
    assert service.facility.tolist() == [0, 0, 1, 0, 1]
    assert service.share.tolist() == [1, 0.5, 0.5, 1, 1]
    assert (plan.travel, plan.longest_trip) == (3 * 1 + 3 * 9, 9)


@pytest.mark.parametrize(("limits", "left"), [({"capacity": 7}, 1), ({"capacity": 9, "max_trip": 8}, 3)])
def test_weight_with_no_room_in_reach_has_an_infinite_trip(limits, left):
    problem = make_problem(LINE, box=BOX, **limits)
    plan = measured_plan(problem, np.array([(0.0, 0), (10, 0)]), 0)
    service = service_of(problem, plan.placed)
    assert plan.travel == np.inf
    assert service.flows(problem.weights)[np.isinf(service.trip)].sum() == pytest.approx(left)


def test_an_own_site_has_the_lesser_of_its_candidates_capacity_and_that_of_all():
    problem = make_problem(
        LINE, box=BOX, capacity=11, candidates=Points([(0, 0), (10, 0)], capacities=[20, 3])
    )
    problem_of_small = make_problem(
        LINE, box=BOX, capacity=11, candidates=Points([(0, 0), (10, 0)], capacities=[5, None])
    )
    sites = np.array([(0.0, 0), (10, 0)])
    assert measured_plan(problem, sites, 0).travel == np.inf
    loads = service_of(problem_of_small, measured_plan(problem_of_small, sites, 0).placed).loads(
        LINE.weights, 2
    )
    assert loads == pytest.approx([5, 10])


@pytest.mark.parametrize("seed", range(20))
def test_rounding_carries_no_load_over_its_capacity(seed):
    rng = np.random.default_rng(seed)
    weights = rng.lognormal(0, 1, 60)
    problem = make_problem(Points(rng.random((60, 2)), weights), capacity=weights.sum() / 3.9)
    plan = measured_plan(problem, rng.random((4, 2)), 0)
    assert service_of(problem, plan.placed).loads(weights, 4).max() <= problem.objective.capacity


def test_too_many_pairs_are_refused(monkeypatch):
    monkeypatch.setattr("frontier.judge.transport.MOST_PAIRS", 7)
    with pytest.raises(InputError, match="communities times facilities may be at most 7"):
        measured_plan(make_problem(LINE, box=BOX, capacity=8), np.array([(0.5, 0), (10, 0)]), 0)

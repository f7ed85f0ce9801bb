"""The search's trips, by table and by hierarchy."""

import itertools

import numpy as np
import pytest

from frontier import Points, make_problem
from frontier.model.memo import clear_memo
from frontier.model.service import Sites
from frontier.travel.roads.oracle import distance_oracle, hierarchy, oracle_of
from tests.travel.roads.oracle import road_case, roads


def even_grid(side=14):
    """Nearly every pair of junctions has many shortest paths."""
    lines = [[(i, j) for j in range(side)] for i in range(side)]
    layer = roads(*lines, *np.flip(lines, axis=2))
    return make_problem(Points(list(itertools.product(range(0, side, 3), repeat=2))), roads=layer)


@pytest.mark.parametrize("most_tabled", [0, 10**9])
@pytest.mark.parametrize("case", range(4))
def test_trips_are_the_judges(monkeypatch, most_tabled, case):
    monkeypatch.setattr(distance_oracle, "MOST_TABLED", most_tabled)
    clear_memo()
    problem = road_case(case, earth=True, timed=True, side=12, homes=30)[0] if case else even_grid()
    network, rng = problem.travel.main, np.random.default_rng(case)
    spans = network.spans[rng.choice(np.flatnonzero(network.takes_gates), 40)]
    mileposts = np.where(rng.random(40) < 0.5, spans[:, 1], rng.uniform(*spans.T))
    gates = network.flat_at(mileposts)
    true = problem.travel.trips(problem, Sites(problem.unproject(gates), gates))
    communities, ways = rng.permutation(len(problem.demand))[:20], oracle_of(network)
    assert isinstance(ways.index, hierarchy.Hierarchy) == (most_tabled == 0)
    each = ways.trips(network, mileposts, np.zeros(40), communities)
    assert each == pytest.approx(true[:, communities], abs=1e-7)
    least = ways.trips(network, mileposts, np.zeros(40), communities, np.array([0, 7, 40]))
    assert least == pytest.approx(np.minimum.reduceat(true, [0, 7])[:, communities], abs=1e-7)
    clear_memo()

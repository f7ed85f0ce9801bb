"""Total travel on tables, against brute force and published optima."""

import itertools

import numpy as np
import pytest

from benchmarks.graphs import graph, table_problem
from frontier import LimitsError, Points, make_problem, solve
from tests.support import FRESH, real_file


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("limit", [None, 45, 25])
def test_a_table_gives_the_optimum_and_a_bound_below_it(seed, limit):
    rng = np.random.default_rng(seed)
    costs, weights = rng.integers(1, 100, (20, 14)).astype(float), rng.lognormal(0, 1.5, 20)
    towns, places = Points(rng.random((20, 2)), weights), rng.random((14, 2))
    problem = make_problem(towns, candidates=places, trips=costs, max_trip=limit)
    trips = costs.T[list(itertools.combinations(range(14), 4))].min(axis=1)
    allowed = trips[trips.max(axis=1) <= (limit or np.inf)]
    if len(allowed) == 0:
        with pytest.raises(LimitsError, match="No plan exists"):
            solve(problem, 4, 0, settings=FRESH, prove=True)
        return
    plan, least = solve(problem, 4, 0, settings=FRESH, prove=True), (allowed @ weights).min()
    assert plan.travel == pytest.approx(least)
    assert 0 < plan.travel_bound <= least * (1 + 1e-12)


@pytest.mark.parametrize(("number", "optimum"), [(2, 4093), (9, 2734), (15, 1729)])
def test_published_graphs_are_solved_and_proved(number, optimum):
    costs, p = graph(real_file("orlib").parent, number)
    plan = solve(table_problem(costs), p, 0, settings=FRESH, prove=True)
    assert 0.995 * optimum <= plan.travel_bound <= plan.travel == optimum

import numpy as np
import pytest

from frontier import assess, largest_setback, solve
from frontier.land.setback import setback_ceiling
from tests.land.cases import random_rules
from tests.support import FRESH

SCALES = [None] * 12 + [0.1] * 3 + [3.0] * 3


@pytest.mark.parametrize(("seed", "degrees"), list(enumerate(SCALES)))
def test_plans_keep_every_rule_and_no_sampled_site_beats_a_bound(seed, degrees):
    case, rng = random_rules(seed, degrees), np.random.default_rng(seed)
    problem, side = case.problem(), degrees or 10.0
    low, high = np.reshape(case.boundary.bounds, (2, 2))
    largest = largest_setback(problem)
    for D in (largest * [0, 1e-3, 0.3][seed % 3], largest * [0.6, 1][seed % 2]):
        plan = solve(problem, 1, D, settings=FRESH, prove=True)
        clearance, room = case.measured(plan.sites)
        assert clearance[0] >= D * (1 - 1e-9)
        assert room[0] >= -1e-12
        assert plan.clearance == pytest.approx(clearance[0], abs=side * 1e-5 if degrees else 1e-12)
        assert assess(problem, plan.sites, D)[1] == []

        count = 30 if degrees else 4000
        nearby = plan.sites + side * rng.normal(size=(count, 2)) * 10 ** rng.uniform(-6, -1, (count, 1))
        rivals = np.vstack([plan.sites, nearby, rng.uniform(low, high, (count, 2))])
        clearances, rooms = case.measured(rivals)
        best = case.travel(rivals[(clearances >= D * (1 - 1e-9)) & (rooms >= -1e-12)]).min()
        assert plan.lower_bound <= best
        assert plan.cost <= best * 1.001
        assert clearances[rooms >= 0].max() <= setback_ceiling(problem) <= largest * 1.01
        assert largest == D or plan.gap < 0.01

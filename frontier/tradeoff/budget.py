"""The largest setback that a budget buys, found by solving."""

from collections.abc import Sequence
from dataclasses import replace

from frontier.land.land import land_of
from frontier.land.setback import largest_setback
from frontier.model import wording
from frontier.model.checks import amount, site_count
from frontier.model.errors import InputError, NoPlanError
from frontier.model.problem import Problem
from frontier.model.results import BudgetAnswer, Plan
from frontier.model.settings import DEFAULT_SETTINGS, NO_PRICES, Prices, Settings
from frontier.solver.job import Job, Kind
from frontier.tradeoff.runner import OnProgress, Runner, running
from frontier.tradeoff.sharing import merged, neighbours
from frontier.tradeoff.single import best_plan, own_plans

PRECISION = 2e-5  # of the setback found; for a tiny one, of a hundredth of the largest possible


def budget(
    problem: Problem,
    p: int,
    max_cost: float,
    *,
    settings: Settings = DEFAULT_SETTINGS,
    prices: Prices = NO_PRICES,
    prove: bool = False,
    known: Sequence[Plan] = (),
    progress: OnProgress | None = None,
) -> BudgetAnswer:
    """The plan with p new sites and the largest setback that costs at most `max_cost`.

    It is never worse than the `known` plans for this problem, nor than a frontier in the cache.
    """
    p, max_cost = site_count(p), amount(max_cost, "The budget")
    if len(problem.protected) == 0:
        raise InputError("No point is protected, so there is no setback for a budget to buy.")
    with running(problem, settings, progress) as runner:
        plans = [plan for plan in own_plans(problem, known) if plan.p == p]
        plans += own_plans(problem, runner.cache.shelved(settings.method, p))
        plans.append(best_plan(runner, p, 0.0, False, plans))
        search = _Search(runner, p, max_cost, prices, plans)
        if not search.affordable(plans[-1]):
            least = wording.typed(wording.up(prices.cost(plans[-1].travel, p), 6))
            raise NoPlanError(
                f"A budget of {max_cost:.12g} is too small for {wording.counted(p, 'site')}: "
                f"the least cost, with no setback, is {least}."
            )
        search.widen()
        if not prove:
            return BudgetAnswer(search.best().priced(prices), max_cost)
        limit = search.limit()
        plan = search.best()
        proof = runner.one(Job("proof", p, plan.D, (plan.flat,)))
        return BudgetAnswer(merged(plan, proof).priced(prices), max_cost, limit)


class _Search:
    """Bisection on D that keeps every plan it meets, as a start and as a possible answer."""

    def __init__(self, runner: Runner, p: int, max_cost: float, prices: Prices, plans: list[Plan]) -> None:
        self.runner, self.p, self.max_cost, self.prices, self.plans = runner, p, max_cost, prices, plans
        self.problem = runner.problem
        self.largest = largest_setback(self.problem)

    def affordable(self, plan: Plan) -> bool:
        return self.prices.cost(plan.travel, self.p) <= self.max_cost

    def best(self) -> Plan:
        """The affordable plan with the greatest clearance, which becomes its D."""
        plan = max(filter(self.affordable, self.plans), key=lambda plan: (plan.clearance, -plan.travel))
        return replace(plan, D=min(plan.clearance, self.largest), travel_bound=None)

    def widen(self) -> None:
        """Close in on the largest affordable D. A short search can fail wrongly, so a full one confirms."""
        self.runner.begin("Searching for the largest setback", 24)
        land = land_of(self.problem)
        failures = {plan.D for plan in self.plans if not self.affordable(plan)}
        low = 0.0
        while low < self.largest:
            low = max(low, self.best().D)
            high = min((D for D in failures if low < D), default=self.largest)
            close = high - low <= PRECISION * max(low, self.largest / 100)
            closings = land.clearances[(land.clearances > low * (1 + 1e-9)) & (land.clearances < high)]
            if high not in failures or close:
                D = high
            elif 0 < len(closings) <= 2:  # the cost may jump at a Voronoi point's clearance
                D = float(closings[0])
            else:
                D = (low + high) / 2
            if self.affordable(self._solve("cold" if close else "warm", D)):
                low = D
            elif close:
                return
            else:
                failures.add(D)

    def limit(self) -> float:
        """A setback that no affordable plan exceeds: the least one tried whose bound is above the budget."""
        self.runner.begin("Proving the limit", 10)
        land = land_of(self.problem, outer=True)
        high = (
            float(land.clearances[0]) + self.problem.margin + land.blur + 1e-7 * land.size
        ) / self.problem.shrink
        low = self.best().D
        step, precision = (share * max(low, self.largest / 20) for share in (0.004, 0.001))
        enough = (self.max_cost - self.prices.cost(0.0, self.p)) / self.prices.unit_cost
        while high - low > precision and (D := min(low + step, (low + high) / 2)) <= self.largest:
            proof = self.runner.one(Job("proof", self.p, D, (self._solve("warm", D).flat,), enough))
            self.plans.append(proof)
            if self.prices.cost(proof.travel_bound or 0.0, self.p) > self.max_cost:
                high = D
            else:
                if self.best().D >= D:
                    self.widen()
                low, step = max(D, self.best().D), 2 * step
        return high

    def _solve(self, kind: Kind, D: float) -> Plan:
        starts = [self.best(), *neighbours(self.plans)(self.p, D)]
        unique = {plan.flat.tobytes(): plan.flat for plan in starts}
        self.plans.append(self.runner.one(Job(kind, self.p, D, tuple(unique.values()))))
        return self.plans[-1]

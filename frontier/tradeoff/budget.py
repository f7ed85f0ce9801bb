"""The largest setback that a budget buys, found by solving."""

import math
from numbers import Real

from frontier.land.setback import largest_setback, setback_ceiling
from frontier.model import wording
from frontier.model.checks import amount
from frontier.model.errors import InputError, NoPlanError
from frontier.model.problem import Problem
from frontier.model.results import BudgetAnswer, Ending, Plan
from frontier.model.settings import DEFAULT_SETTINGS, NO_PRICES, Prices, Settings
from frontier.solver.job import Job
from frontier.tradeoff.arguments import Known, new_site_count, own_plans, priced_problem
from frontier.tradeoff.bisection import SetbackBisection, is_stepped
from frontier.tradeoff.full_search import with_proof
from frontier.tradeoff.runner import OnProgress, running
from frontier.tradeoff.single import best_plan

PRECISION = 2e-5  # of the setback found; for a tiny one, of a hundredth of the largest possible


def budget(
    problem: Problem,
    p: int,
    max_cost: float,
    *,
    settings: Settings = DEFAULT_SETTINGS,
    prices: Prices = NO_PRICES,
    prove: bool = False,
    known: Known = (),
    progress: OnProgress | None = None,
) -> BudgetAnswer:
    """The plan with p new sites and the largest setback that costs at most `max_cost`.

    It is never worse than the `known` plans for this problem.
    """
    problem = priced_problem(problem, settings, prices, prove, progress)
    p, max_cost, largest = new_site_count(problem, p), _budget(problem, max_cost), largest_setback(problem)
    if p == 0:
        raise InputError("With no new site, there is no setback for a budget to buy.")
    if math.isinf(largest):
        raise InputError("No point is protected, so there is no setback for a budget to buy.")

    def affordable(plan: Plan) -> bool:
        return plan.priced(prices).cost <= max_cost

    with running(problem, settings, progress) as runner:
        plans = [plan for plan in own_plans(problem, known) if plan.p == p]
        cheapest = best_plan(runner, p, 0.0, False, plans)
        if not affordable(cheapest):
            least = wording.typed(wording.up(cheapest.priced(prices).cost, 6))
            raise NoPlanError(
                f"A budget of {max_cost:.12g} is too small for {wording.counted(p, 'site')}: "
                f"the least cost, with no setback, is {least}."
            )
        bisection = SetbackBisection(runner, p, largest, [*plans, cheapest], affordable)
        _bisect(bisection)
        if not prove:
            return BudgetAnswer(bisection.best().numbered().priced(prices), max_cost)
        limit = _limit(bisection, max_cost, prices)
        return BudgetAnswer(with_proof(runner, bisection.best()).numbered().priced(prices), max_cost, limit)


def _budget(problem: Problem, max_cost: float) -> float:
    """With credits for some land, a cost and so a budget may be negative."""
    if problem.site_costs and isinstance(max_cost, Real) and -math.inf < max_cost < 0:
        return float(max_cost)
    return amount(max_cost, "The budget")


def _bisect(bisection: SetbackBisection) -> None:
    bisection.runner.begin("Searching for the largest setback", 24)
    bisection.run(PRECISION, bisection.top / 100)


def _limit(bisection: SetbackBisection, max_cost: float, prices: Prices) -> float:
    """A setback that no affordable plan exceeds: the least one tried at which none is proved to exist."""
    problem, largest = bisection.runner.problem, bisection.top
    bisection.runner.begin("Proving the limit", 10)
    low, high = bisection.best().D, setback_ceiling(problem)
    step, precision = (share * max(low, largest / 20) for share in (0.004, 0.001))
    while high - low > precision and (D := min(low + step, (low + high) / 2)) <= largest:
        if _is_ruled_out(bisection, D, max_cost, prices):
            high = D
        else:
            if bisection.best().D >= D:
                _bisect(bisection)
            low, step = max(D, bisection.best().D), 2 * step
    if problem.candidates and is_stepped(problem):
        clearances = problem.candidates.clearances
        return float(clearances[clearances <= high].max(initial=bisection.best().D))
    return high


def _is_ruled_out(bisection: SetbackBisection, D: float, max_cost: float, prices: Prices) -> bool:
    """Whether it is proved that no affordable plan keeps the setback D."""
    p, found = bisection.p, bisection.solve("warm", D)
    if isinstance(found, Ending) and found.proved:
        return True
    guides = () if isinstance(found, Ending) else bisection.runner.starts([found])
    proof = bisection.runner.one(Job("proof", p, D, guides, prices.value(max_cost, p)))
    bisection.outcomes.append(proof)
    if isinstance(proof, Ending):
        return proof.proved
    return proof.travel_bound is not None and prices.cost(proof.travel_bound, p) > max_cost

"""The largest setback that a budget buys, found by solving."""

import math

from frontier.land.setback import largest_setback, setback_ceiling
from frontier.model import wording
from frontier.model.checks import amount, site_count
from frontier.model.errors import InputError, NoPlanError
from frontier.model.problem import Problem
from frontier.model.results import BudgetAnswer, Ending, Plan
from frontier.model.settings import DEFAULT_SETTINGS, NO_PRICES, Prices, Settings
from frontier.solver.job import Job
from frontier.tradeoff.arguments import Known, check_arguments, own_plans
from frontier.tradeoff.runner import OnProgress, running
from frontier.tradeoff.searching import Widening, is_stepped, with_proof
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
    check_arguments(problem, settings, prices, prove, progress)
    p, max_cost, largest = site_count(p), amount(max_cost, "The budget"), largest_setback(problem)
    if math.isinf(largest):
        raise InputError("No point is protected, so there is no setback for a budget to buy.")

    def affordable(plan: Plan) -> bool:
        return prices.cost(plan.travel, p) <= max_cost

    with running(problem, settings, progress) as runner:
        plans = [plan for plan in own_plans(problem, known) if plan.p == p]
        cheapest = best_plan(runner, p, 0.0, False, plans)
        if not affordable(cheapest):
            least = wording.typed(wording.up(prices.cost(cheapest.travel, p), 6))
            raise NoPlanError(
                f"A budget of {max_cost:.12g} is too small for {wording.counted(p, 'site')}: "
                f"the least cost, with no setback, is {least}."
            )
        widening = Widening(runner, p, largest, [*plans, cheapest], affordable)
        _widen(widening)
        if not prove:
            return BudgetAnswer(widening.best().priced(prices), max_cost)
        limit = _limit(widening, max_cost, prices)
        return BudgetAnswer(with_proof(runner, widening.best()).priced(prices), max_cost, limit)


def _widen(widening: Widening) -> None:
    widening.runner.begin("Searching for the largest setback", 24)
    widening.widen(PRECISION, widening.top / 100)


def _limit(widening: Widening, max_cost: float, prices: Prices) -> float:
    """A setback that no affordable plan exceeds: the least one tried at which none is proved to exist."""
    problem, largest = widening.runner.problem, widening.top
    widening.runner.begin("Proving the limit", 10)
    low, high = widening.best().D, setback_ceiling(problem)
    step, precision = (share * max(low, largest / 20) for share in (0.004, 0.001))
    while high - low > precision and (D := min(low + step, (low + high) / 2)) <= largest:
        if _is_ruled_out(widening, D, max_cost, prices):
            high = D
        else:
            if widening.best().D >= D:
                _widen(widening)
            low, step = max(D, widening.best().D), 2 * step
    if problem.candidates and is_stepped(problem):
        clearances = problem.candidates.clearances
        return float(clearances[clearances <= high].max(initial=widening.best().D))
    return high


def _is_ruled_out(widening: Widening, D: float, max_cost: float, prices: Prices) -> bool:
    """Whether it is proved that no affordable plan keeps the setback D."""
    p, found = widening.p, widening.solve("warm", D)
    if isinstance(found, Ending) and found.proved:
        return True
    enough = (max_cost - prices.cost(0.0, p)) / prices.unit_cost
    guides = () if isinstance(found, Ending) else widening.runner.starts([found])
    proof = widening.runner.one(Job("proof", p, D, guides, enough))
    widening.outcomes.append(proof)
    if isinstance(proof, Ending):
        return proof.proved
    return prices.cost(proof.travel_bound or 0.0, p) > max_cost

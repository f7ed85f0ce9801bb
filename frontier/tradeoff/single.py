"""One plan for one p and one D."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from frontier.land.setback import checked_setback
from frontier.model.problem import Problem
from frontier.model.results import Ending, Plan
from frontier.model.settings import DEFAULT_SETTINGS, NO_PRICES, Prices, Settings
from frontier.tradeoff.advice import advised, error_for
from frontier.tradeoff.arguments import Known, new_site_count, own_plans, priced_problem
from frontier.tradeoff.full_search import best_outcome
from frontier.tradeoff.pins import checked_pins, pinned_plan
from frontier.tradeoff.runner import OnProgress, Runner, running


def solve(
    problem: Problem,
    p: int,
    D: float,
    *,
    settings: Settings = DEFAULT_SETTINGS,
    prices: Prices = NO_PRICES,
    prove: bool = False,
    pinned: ArrayLike = (),
    known: Known = (),
    progress: OnProgress | None = None,
) -> Plan:
    """The cheapest plan found with p new sites that keep the setback D.

    `pinned` sites, in the coordinates of `Plan.sites`, stay where they are and count among the p; a bound
    then holds for plans with them and their gates. The result is never worse than the `known` plans for this
    problem. Where the limits leave no plan, a LimitsError says what would work.
    """
    problem = priced_problem(problem, settings, prices, prove, progress)
    p, D, plans = new_site_count(problem, p), checked_setback(problem, D), own_plans(problem, known)
    pins = checked_pins(problem, pinned, p, D)
    with running(problem, settings, progress) as runner:
        plan = (
            pinned_plan(runner, pins, p, D, prove, plans)
            if len(pins)
            else best_plan(runner, p, D, prove, plans)
        )
    return plan.numbered(len(pins)).priced(prices)


def best_plan(runner: Runner, p: int, D: float, prove: bool, known: Sequence[Plan]) -> Plan:
    """The plan of a full search. If it finds none, the error says what would work."""
    runner.begin("Solving", 1 + prove)
    outcome = best_outcome(runner, p, D, prove, known)
    if isinstance(outcome, Ending):
        raise error_for(advised(runner, outcome))
    return outcome

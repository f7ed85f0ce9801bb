"""One plan for one p and one D."""

from collections.abc import Sequence
from dataclasses import replace

from numpy.typing import ArrayLike

from frontier.judge.limits import broken_limits
from frontier.judge.measure import measured_plan
from frontier.land.setback import checked_setback
from frontier.model.checks import site_count
from frontier.model.errors import LimitsError
from frontier.model.problem import Problem
from frontier.model.results import Ending, Plan
from frontier.model.settings import DEFAULT_SETTINGS, NO_PRICES, Prices, Settings
from frontier.tradeoff.advice import Variant, advised, error_for
from frontier.tradeoff.arguments import Known, check_arguments, own_plans
from frontier.tradeoff.pins import pinned_sites, with_pins
from frontier.tradeoff.runner import OnProgress, Runner, running
from frontier.tradeoff.searching import best_outcome
from frontier.tradeoff.sharing import joined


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
    then holds for plans that contain them. The result is never worse than the `known` plans for this problem.
    Where the limits leave no plan, a LimitsError says what would work.
    """
    check_arguments(problem, settings, prices, prove, progress)
    p, D, plans = site_count(p), checked_setback(problem, D), own_plans(problem, known)
    pins = pinned_sites(problem, pinned, p, D)
    if pins is None:
        with running(problem, settings, progress) as runner:
            return best_plan(runner, p, D, prove, plans).priced(prices)
    if len(pins) == p:
        plan = measured_plan(problem, pins.lonlat, D, gates=pins.gates, candidates=pins.candidates)
        plan = replace(plan, travel_bound=plan.travel if prove else None)
    else:
        with running(with_pins(problem, pins), settings, progress) as runner:
            rest = best_plan(
                runner,
                p - len(pins),
                D,
                prove,
                known=(),
                variant=lambda objective: with_pins(replace(problem, objective=objective), pins),
            )
        plan = joined(problem, pins, rest.placed, D)
        plan = replace(plan, travel_bound=rest.travel_bound, voronoi_travel=rest.voronoi_travel)
    if faults := broken_limits(problem, plan):
        raise LimitsError(
            f"The plan with the pinned sites breaks a limit. {faults[0]}", proved=len(pins) == p
        )
    return plan.priced(prices)


def best_plan(
    runner: Runner, p: int, D: float, prove: bool, known: Sequence[Plan], variant: Variant | None = None
) -> Plan:
    """The plan of a full search. If it finds none, the error says what would work."""
    runner.begin("Solving", 1 + prove)
    outcome = best_outcome(runner, p, D, prove, known)
    if isinstance(outcome, Ending):
        raise error_for(advised(runner, outcome, variant))
    return outcome

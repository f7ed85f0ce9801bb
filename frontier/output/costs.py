"""The whole cost: its parts, doing nothing, closed facilities, and how many sites are best."""

import math
import weakref
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from frontier.judge.measure import measured_plan
from frontier.model import wording
from frontier.model.memo import memoize
from frontier.model.problem import Places, Problem
from frontier.model.results import Plan
from frontier.output import quantities
from frontier.output.quantities import cost, cost_noun
from frontier.tradeoff.baseline import doing_nothing
from frontier.tradeoff.insights import winning_ranges

MOST_NAMED = 8


def parts(problem: Problem, plan: Plan) -> dict[str, float]:
    """The parts of a plan's cost that the study has, by name. There are none where all of it is travel."""
    found = plan.cost_parts
    others = {
        "onward haul": found.onward if problem.onward else None,
        "facilities": found.facilities if plan.prices.facility_cost else None,
        "land": found.sites if problem.site_costs else None,
    }
    used = {name: value for name, value in others.items() if value is not None}
    return {"travel": found.travel, **used} if used else {}


def parts_sentence(problem: Problem, plan: Plan) -> str | None:
    """What a plan's cost is made of, if it is more than travel."""
    prices = replace(plan.prices, period="")
    amounts = {name: value for name, value in parts(problem, plan).items() if value}
    if len(amounts) < 2 or not math.isfinite(plan.cost):
        return None
    named = {name: f"{cost(problem, prices, abs(value))} for {name}" for name, value in amounts.items()}
    charges = wording.listed([named[name] for name, value in amounts.items() if value > 0])
    credit = f", less a credit of {named['land']}" if amounts.get("land", 0) < 0 else ""
    return f"The cost is made up of {charges}{credit}."


def today_sentence(problem: Problem, plan: Plan) -> str | None:
    """The plan beside doing nothing, where there are facilities today."""
    today = doing_nothing(problem, plan.prices)
    if today is None or plan.p == 0 or not math.isfinite(plan.cost):
        return None
    if not math.isfinite(today.cost):
        return "Doing nothing is no option: today's facilities cannot serve everyone within the limits."
    noun, price = cost_noun(problem, plan.prices), cost(problem, plan.prices, today.cost)
    start = f"Doing nothing costs {price}" if noun == "cost" else f"Today the {noun} is {price}"
    start += ", and breaks a limit" if today.faults else ""
    subject = "This plan costs" if noun == "cost" else "With this plan it is"
    return f"{start}. {subject} {quantities.compared(problem, today, plan)} that."


def closed_facilities(problem: Problem) -> Places | None:
    """The existing facilities that were closed for breaking a setback."""
    before = problem.before_closing
    if before is None:
        return None
    return before.subset(~np.isin(before.lonlat @ [1, 1j], problem.existing.lonlat @ [1, 1j]))


def closed_names(problem: Problem) -> list[str]:
    """Their names."""
    closed = closed_facilities(problem)
    return [closed.given.name(k) for k in range(len(closed))] if closed else []


def closed_sentence(problem: Problem, plan: Plan) -> str | None:
    """Which facilities are closed, and what that adds to this plan's cost."""
    names = closed_names(problem)
    if not names:
        return None
    verb, them = ("is", "it") if len(names) == 1 else ("are", "them")
    closed = f"{wording.listed(names, MOST_NAMED)} {verb} closed, being too near what the setback protects."
    added = plan.cost - _with_none_closed(problem, plan).cost
    if not math.isfinite(added):
        return closed
    noun = cost_noun(problem, plan.prices)
    price = cost(problem, plan.prices, max(added, 0.0))
    return f"{closed} With the same new sites, closing {them} adds {price} to the {noun}."


def best_number_sentence(problem: Problem, plans: Sequence[Plan]) -> str | None:
    """The costs of a site at which the best number of sites changes, among plans with one setback."""
    if len(plans) < 2 or not quantities.is_money(problem, plans[0].prices):
        return None
    prices, clauses = replace(plans[0].prices, period=""), list[str]()
    for winner in sorted(winning_ranges(plans), key=lambda each: each.low):
        wins = f"{wording.counted(winner.p, 'site')} {'wins' if winner.p == 1 else 'win'}"
        limits = [float(f"{value:.3g}") for value in (winner.low, winner.high)]
        low, high = (cost(problem, prices, limit) for limit in limits)
        if math.isinf(winner.high):
            clauses.append(f"{wins} above that" if clauses else f"{wins} whatever a site costs")
        elif clauses:
            clauses.append(f"{wins} from {low} to {high}")
        else:
            clauses.append(f"{wins} while a site costs under {cost(problem, plans[0].prices, limits[1])}")
    kept = f"At a setback of {quantities.setback(problem, plans[0].D)}" if plans[0].D else "With no setback"
    return f"{kept}, of the numbers compared, {'; '.join(clauses)}."


def _with_none_closed(problem: Problem, plan: Plan) -> Plan:
    def measure() -> Plan:
        assert problem.before_closing is not None
        reopened = replace(problem, existing=problem.before_closing).with_rates(plan.rates)
        return measured_plan(reopened, plan.sites, plan.D, gates=plan.gates, candidates=plan.candidates)

    key = ("none closed", weakref.ref(problem), plan.key, plan.rates)
    return memoize(key, measure).priced(plan.prices)

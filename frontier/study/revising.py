"""Carry a study's question and kept plans over to other data, land or units."""

from dataclasses import replace

import shapely

from frontier.judge.measure import measured_plan
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.units import METRES
from frontier.study.scenario import Scenario
from frontier.study.study import Study


def revised(study: Study, scenario: Scenario, problem: Problem) -> Study:
    """The study on another scenario and its problem. The frontier and the answers are the caller's to drop.

    Kept plans are measured again, unless they lie elsewhere altogether. A change of units leaves every
    distance and every amount of money what it was.
    """
    old, brief, prices = study.problem, study.brief, study.prices
    ratio = METRES[old.units] / METRES[problem.units] if old.units and problem.units else 1.0
    kept = {
        name: plan if problem.digest == old.digest else _remeasured(problem, plan, plan.D * ratio)
        for name, plan in study.kept.items()
        if bool(problem.frame) == bool(old.frame) and _is_near(problem, plan)
    }
    if prices.is_money:
        prices = replace(prices, unit_cost=prices.unit_cost / ratio)
    if problem.demand.given.xy.tobytes() == old.demand.given.xy.tobytes():
        brief = replace(
            brief,
            d_max=brief.d_max and brief.d_max * ratio,
            setback=brief.setback and brief.setback * ratio,
            amount=brief.amount and brief.amount * (1.0 if study.prices.is_money else ratio),
        )
    else:
        brief = replace(brief, ask="percent", d_max=None, setback=None, amount=None, kept=None)
    return replace(study, scenario=scenario, problem=problem, brief=brief, prices=prices, kept=kept)


def _is_near(problem: Problem, plan: Plan) -> bool:
    west, south, east, north = problem.region.bounds
    around = shapely.box(west, south, east, north).buffer(max(east - west, north - south))
    return bool(shapely.intersects_xy(around, problem.to_flat(plan.sites)).all())


def _remeasured(problem: Problem, plan: Plan, D: float) -> Plan:
    again = measured_plan(problem, plan.sites, D)
    return replace(again, D=min(D, again.clearance))

"""Carry a study's question and kept plans over to other data, land, units or prices."""

from dataclasses import replace

import shapely

from frontier.judge.measure import measured_plan
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import Prices
from frontier.model.units import METRES, Quantity, has_unit, is_setback
from frontier.study.scenario import Scenario
from frontier.study.study import Brief, Study


def revised(study: Study, scenario: Scenario, problem: Problem) -> Study:
    """The study on another scenario and its problem. The frontier and the answers are the caller's to drop.

    Kept plans are measured again, unless they lie elsewhere altogether. A change of units leaves every
    distance and every amount of money what it was. A budget or a price goes when what it counted does.
    """
    old, prices = study.problem, study.prices
    ratio = _ratio(old.units, problem.units)
    kept = {
        name: plan if problem.digest == old.digest else _remeasured(problem, plan, plan.D * ratio)
        for name, plan in study.kept.items()
        if bool(problem.frame) == bool(old.frame) and _is_near(problem, plan)
    }
    brief, trip_ratio = _rescaled(study.brief, ratio), _ratio(old.trip_unit, problem.trip_unit)
    if _measure(old) != _measure(problem):
        brief, prices = _without_budget(brief), replace(prices, unit_cost=1.0, facility_cost=0.0, currency="")
    elif prices.is_money:
        brief = replace(brief, travel=brief.travel and brief.travel * trip_ratio)
        prices = replace(prices, unit_cost=prices.unit_cost / trip_ratio)
    else:
        brief = replace(brief, amount=brief.amount and brief.amount * trip_ratio)
    if problem.demand.given.xy.tobytes() != old.demand.given.xy.tobytes():
        brief = replace(
            _without_budget(brief), ask="percent", d_max=None, setback=None, kept=None, own="", pins=""
        )
    if problem.digest != old.digest:
        brief = replace(brief, reach=None, explored=None)
    return replace(study, scenario=scenario, problem=problem, brief=brief, prices=prices, kept=kept)


def repriced(study: Study, prices: Prices) -> Study:
    """The study at other prices. A budget of travel stays one, and so does a budget of money while it can."""
    brief, old = study.brief, study.prices
    if prices.is_money and not old.is_money:
        ask = "travel" if brief.ask == "amount" else brief.ask
        brief = replace(brief, ask=ask, amount=None, travel=brief.amount)
    elif old.is_money and not prices.is_money:
        travel = brief.travel
        if brief.ask == "amount" and brief.amount is not None:
            travel = max(brief.amount - old.cost(0.0, brief.p), 0.0) / old.unit_cost
        ask = "amount" if brief.ask == "travel" else brief.ask
        brief = replace(brief, ask=ask, amount=travel, travel=None)
    return replace(study, brief=brief, prices=prices)


def in_units(scenario: Scenario, units: str) -> Scenario:
    """The scenario in another unit, with every distance and area what it was."""
    old = scenario.units

    def pinned(distance: Quantity | None) -> Quantity | None:
        return (
            distance
            if distance is None or is_setback(distance) or has_unit(distance)
            else f"{distance} {old}"
        )

    area = scenario.site_area
    if area is not None and not has_unit(area):
        area = f"{float(area) * METRES[old] ** 2:.12g} m2"
    is_distance = scenario.travel_in_use not in ("road-time", "table")
    return replace(
        scenario,
        units=units,
        layers=tuple(replace(layer, distance=pinned(layer.distance)) for layer in scenario.layers),
        close_within=scenario.close_within * _ratio(old, units),
        site_area=area,
        max_access=pinned(scenario.max_access),
        max_trip=pinned(scenario.max_trip) if is_distance else scenario.max_trip,
    )


def _ratio(old: str | None, new: str | None) -> float:
    return METRES[old] / METRES[new] if old in METRES and new in METRES else 1.0


def _measure(problem: Problem) -> object:
    """What a plan's travel counts, whatever the unit of distance."""
    is_distance = problem.trip_unit == problem.units and problem.travel.name != "table"
    return problem.objective.name, "distance" if is_distance else problem.travel.name


def _rescaled(brief: Brief, ratio: float) -> Brief:
    return replace(
        brief, d_max=brief.d_max and brief.d_max * ratio, setback=brief.setback and brief.setback * ratio
    )


def _without_budget(brief: Brief) -> Brief:
    return replace(brief, ask="setback" if brief.ask == "setback" else "percent", amount=None, travel=None)


def _is_near(problem: Problem, plan: Plan) -> bool:
    west, south, east, north = problem.region.bounds
    around = shapely.box(west, south, east, north).buffer(max(east - west, north - south))
    return bool(shapely.intersects_xy(around, problem.to_flat(plan.sites)).all())


def _remeasured(problem: Problem, plan: Plan, D: float) -> Plan:
    again = measured_plan(problem, plan.sites, D)
    return replace(again, D=min(D, again.clearance))

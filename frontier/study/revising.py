"""Carry a study's question and kept plans over to other data, land, units or prices."""

from dataclasses import replace

import numpy as np
import shapely

from frontier.judge.measure import measured_plan
from frontier.land.shortlist import candidates_at
from frontier.model import wording
from frontier.model.arrays import Bools, Floats
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import Prices
from frontier.model.units import METRES, Quantity, area_in, is_bare
from frontier.study.scenario import Scenario
from frontier.study.study import Brief, Study


def revised(study: Study, scenario: Scenario, problem: Problem) -> Study:
    """The study on another scenario and its problem. The frontier and the answers are the caller's to drop.

    Kept plans are measured again, unless they lie elsewhere altogether. A change of units leaves every
    distance and every amount of money what it was. A budget or a price goes when what it counted does.
    """
    old, prices = study.problem, study.prices
    ratio = _ratio(old.units, problem.units)
    carried = {name: _carried(old, problem, plan, plan.D * ratio) for name, plan in study.kept.items()}
    kept = {name: plan for name, plan in carried.items() if plan}
    brief, trip_ratio = _rescaled(study.brief, ratio), _ratio(old.trip_unit, problem.trip_unit)
    if _counted(old) != _counted(problem):
        brief, prices = _without_budget(brief), replace(prices, unit_cost=1.0, onward_cost=0.0)
    elif prices.is_money:
        brief = replace(brief, travel=brief.travel and brief.travel * trip_ratio)
        prices = replace(
            prices, unit_cost=prices.unit_cost / trip_ratio, onward_cost=prices.onward_cost / trip_ratio
        )
    else:
        brief = replace(brief, amount=brief.amount and brief.amount * trip_ratio)
    if scenario.weight_scale != study.scenario.weight_scale and (
        brief.ask == "travel" or not prices.is_money
    ):
        brief = _without_budget(brief)
    if problem.onward is None:
        prices = replace(prices, onward_cost=0.0)
    if not _is_same_place(old, problem):
        brief = replace(_without_budget(brief), ask="percent", kept=None, own="", pins="")
        brief = replace(brief, d_max=None, setback=None, within=None, apart=None)
    if problem.digest != old.digest:
        brief = replace(brief, reach=None, explored=None)
    return replace(study, scenario=scenario, problem=problem, brief=brief, prices=prices, kept=kept)


def with_fitting_limit(old: Scenario, new: Scenario) -> Scenario:
    """The new scenario without a trip limit that it took over, but would read in another unit."""
    is_misread = new.max_trip == old.max_trip and new.measure != old.measure
    return replace(new, max_trip=None) if is_misread else new


def losses(before: Study, after: Study) -> list[str]:
    """A sentence for each thing that a change of data could not carry over."""
    lost = []
    if gone := sorted(set(before.kept) - set(after.kept)):
        lost.append(
            f"These kept plans do not fit the new data, so they were dropped: {wording.listed(gone)}."
        )
    if before.prices.is_money and _counted(before.problem) != _counted(after.problem):
        lost.append("Travel is now counted differently, so set its price again.")
    if before.brief.ask != after.brief.ask:
        lost.append("Your question does not fit the new data, so set it again.")
    if before.scenario.max_trip is not None and before.scenario.measure != after.scenario.measure:
        lost.append("Trips now have another unit, so set the longest trip again.")
    if after.problem.has_capacities and _weighed(before) != _weighed(after):
        lost.append("The weights now count something else, so check the capacities.")
    return lost


def repriced(study: Study, prices: Prices) -> Study:
    """The study at other prices. A budget of travel stays one, and so does a budget of money while it can."""
    brief, old = study.brief, study.prices
    if prices.is_money and not old.is_money:
        ask = "travel" if brief.ask == "amount" else brief.ask
        brief = replace(brief, ask=ask, amount=None, travel=brief.amount)
    elif old.is_money and not prices.is_money:
        travel = brief.travel
        if brief.ask == "amount" and brief.amount is not None:
            travel = max(old.value(brief.amount, brief.p), 0.0)
        ask = "amount" if brief.ask == "travel" else brief.ask
        brief = replace(brief, ask=ask, amount=travel, travel=None)
    return replace(study, brief=brief, prices=prices)


def in_units(scenario: Scenario, units: str) -> Scenario:
    """The scenario in another unit, with every distance and area what it was."""
    old = scenario.units

    def pinned(distance: Quantity | None) -> Quantity | None:
        return distance if distance is None or not is_bare(distance) else f"{distance} {old}"

    area = scenario.site_area
    if area is not None and is_bare(area):
        area = f"{area_in(old, area, 'The area') * METRES[old] ** 2:.12g} m2"
    return replace(
        scenario,
        units=units,
        layers=tuple(replace(layer, distance=pinned(layer.distance)) for layer in scenario.layers),
        close_within=scenario.close_within * _ratio(old, units),
        site_area=area,
        spacing=pinned(scenario.spacing),
        max_access=pinned(scenario.max_access),
        max_trip=pinned(scenario.max_trip) if scenario.measure == "distance" else scenario.max_trip,
    )


def _ratio(old: str | None, new: str | None) -> float:
    return METRES[old] / METRES[new] if old in METRES and new in METRES else 1.0


def _counted(problem: Problem) -> object:
    """What a plan's travel counts, whatever the unit of distance."""
    weights = problem.demand.given.weight_name if problem.objective.is_weighted else None
    return problem.objective.name, problem.travel.measure, weights


def _weighed(study: Study) -> object:
    return study.scenario.communities.weight_name, study.scenario.weight_scale


def _rescaled(brief: Brief, ratio: float) -> Brief:
    distances = {name: getattr(brief, name) for name in ("d_max", "setback", "within", "apart")}
    return replace(brief, **{name: value and value * ratio for name, value in distances.items()})


def _without_budget(brief: Brief) -> Brief:
    return replace(brief, ask="setback" if brief.ask == "setback" else "percent", amount=None, travel=None)


def _is_same_place(old: Problem, new: Problem) -> bool:
    """Whether the new communities lie where the old ones did, in the same coordinates."""
    return old.demand.given.crs == new.demand.given.crs and bool(_are_near(old, new.demand.lonlat).any())


def _are_near(problem: Problem, lonlat: Floats) -> Bools:
    west, south, east, north = problem.region.bounds
    around = shapely.box(west, south, east, north).buffer(max(east - west, north - south))
    return np.asarray(shapely.intersects_xy(around, problem.project(lonlat)))


def _carried(old: Problem, problem: Problem, plan: Plan, D: float) -> Plan | None:
    """A plan measured for the new problem, with its gates while they serve. None if it has no place there."""
    if problem.digest == old.digest:
        return plan
    if bool(problem.projection) != bool(old.projection) or not _are_near(problem, plan.sites).all():
        return None
    try:
        again = measured_plan(problem, plan.sites, D, candidates=candidates_at(problem, plan.sites))
        if plan.gates is not None and again.gates is not None:
            gated = replace(again.placed, gates=plan.gates)
            if not problem.travel.faults(problem, gated):
                again = measured_plan(problem, plan.sites, D, gates=plan.gates, candidates=again.candidates)
    except InputError:  # a trip table has no costs for one of its sites
        return None
    return replace(again, D=min(D, again.clearance))

"""What a study's results rest on, in plain words."""

import math

import numpy as np

from frontier.land.coast import COARSENESS
from frontier.land.setback import largest_setback
from frontier.model import wording
from frontier.model.problem import Problem
from frontier.model.site_costs import PricedCells, PricedShapes
from frontier.model.terrain import as_slope
from frontier.output import quantities
from frontier.output.costs import closed_names
from frontier.study.study import Study

GOALS = {
    "total": "the total of all trips, each counted by its community's weight, is least",
    "longest": "the longest trip is as short as can be, and then the total of all trips",
    "weighted-longest": "the largest weight times trip is least, and then the total of all trips",
}
WHOLE_COST = "the whole cost is least"
MOST_NAMED = 20
NOTABLE_DISTORTION = 1e-3


def overview(problem: Problem) -> str:
    """The problem in a few sentences."""
    unit = quantities.weight_unit(problem)
    communities = wording.counted(len(problem.demand), "community", "communities")
    weight = "" if unit == "communities" else f", with {wording.about(problem.total_weight)} {unit} in all"
    facts = [f"{communities}{weight}.", f"Sites must be inside {problem.region_label}."]
    if problem.candidates:
        facts.append(f"The fixed rules allow {wording.counted(len(problem.candidates.places), 'candidate')}.")
    if len(problem.protected):
        facts.append(
            f"The largest possible setback is {quantities.apart(problem, largest_setback(problem))}."
        )
    return " ".join(facts)


def method(study: Study) -> list[str]:
    """How plans are found and checked."""
    problem = study.problem
    goal = WHOLE_COST if problem.site_costs or problem.onward else GOALS[problem.objective.name]
    where = "among the candidates" if problem.candidates else "anywhere on the allowed land"
    return [
        f"Frontier places sites {where} so that "
        f"{goal}. It repeats that over a range of "
        "setbacks, which shows what each further step away from people "
        "costs. The model extends that of Kalczynski "
        "and Drezner, The Obnoxious Facilities Planar p-Median Problem (2021).",
        "Plans come from a search, so a slightly better one may exist. A "
        "proof says how much better at most. Every "
        "cost and setback here was measured again from the sites, apart from "
        "the search, and setbacks are rounded down.",
    ]


def limits(problem: Problem) -> list[str]:
    """What the results do not cover."""
    choice = (
        "Communities are shared out for the least travel that the capacities allow"
        if problem.has_capacities
        else f"Everybody uses the {'cheapest' if problem.onward else 'nearest'} facility, however busy it is"
    )
    ignored = ["Ownership", "price", "slope", "soil", "flooding", "wind"]
    known = {"price": problem.site_costs, "slope": problem.terrain}
    found = [
        "Only the rules listed here are kept, and only for what the data "
        "shows. A home or a stream that is missing "
        "from the data is not protected. Check each site on the ground, "
        "and each rule against the law that applies.",
        f"{wording.listed([name for name in ignored if not known.get(name)], len(ignored))} are not "
        "considered, unless a rule's layer stands for them.",
        f"Trips are measured {problem.travel.description}.",
        f"{choice}. Each community travels from one point.",
    ]
    if any(rule.origin == "coast" and len(rule.projected) for rule in problem.rules):
        found.append(COARSENESS)
    return found


def assumed(study: Study) -> list[tuple[str, str]]:
    """Each subject, and what is assumed about it."""
    problem, objective, prices = study.problem, study.problem.objective, study.prices
    column, total = problem.demand.given.weight_name, wording.about(problem.total_weight)
    total = wording.with_unit(total, problem.weight_unit)
    scale = f" × {problem.weight_scale:,.10g}" if problem.weight_scale != 1 else ""
    weights = (
        "each counted once"
        if (problem.weights == 1).all()
        else f"weighted by {column or 'the weights given'}{scale}, {total} in all"
    )
    area = quantities.area(problem, math.pi * problem.site_radius**2)
    found = {
        "Communities": f"{len(problem.demand):,}, {weights}",
        "Setback is measured from": quantities.protected_phrase(problem)
        if len(problem.protected)
        else "nothing",
        "Sites must be inside": problem.region_label,
        "A site": f"a disc of {area}; distances count from its fence"
        if problem.site_radius
        else "a point with no area",
    }
    if len(problem.existing):
        names = [f"{problem.existing.given.name(k)} (E{k + 1})" for k in range(len(problem.existing))]
        found["Existing facilities"] = wording.listed(names, MOST_NAMED)
    if study.scenario.close_within:
        found["Closed"] = (
            f"{wording.listed(closed_names(problem), MOST_NAMED) or 'none'}: existing facilities must be "
            + quantities.apart(problem, study.scenario.close_within)
        )
    if problem.spacing:
        found["Between two new sites"] = f"at least {quantities.length(problem, problem.spacing)}"
    if problem.terrain:
        found["Slope"] = f"at most {as_slope(problem.terrain.max_slope)} under any part of a site"
    if problem.site_costs:
        found["Land is priced by"] = "; ".join(
            _land_prices(study, each) for each in problem.site_costs.layers
        )
    if problem.onward:
        places = [problem.onward.given.name(k) for k in range(len(problem.onward))]
        found["Loads go on to"] = f"the nearest of {wording.listed(places)}" if len(places) > 1 else places[0]
    if problem.candidates:
        found["Candidates"] = f"{len(problem.candidates.places):,} that keep the fixed rules"
    if math.isfinite(objective.max_trip):
        found["Longest trip allowed"] = f"{objective.max_trip:,.10g} {quantities.trip_unit(problem)}"
    if math.isfinite(objective.capacity):
        found["Capacity of a new site"] = f"{objective.capacity:,.10g} {quantities.weight_unit(problem)}"
    if limited := _with_own_capacities(problem):
        found["Own capacities"] = f"as their layers give them, for {limited}"
    if study.scenario.speeds and problem.travel.measure == "time":
        speeds = [f"{name} {speed:g} km/h" for name, speed in study.scenario.speeds.items()]
        found["Speeds changed"] = wording.listed(speeds, len(speeds))
    if quantities.is_money(problem, prices):
        travel = f"{prices.unit_cost:,.10g} × travel in {quantities.travel_unit(problem)}"
        found[f"Cost ({quantities.cost_unit(problem, prices)})"] = (
            travel
            + (f" + {prices.onward_cost:,.10g} × onward haul in that unit" if problem.onward else "")
            + f" + {prices.facility_cost:,.10g} a new site"
            + (" + each new site's own cost" if problem.site_costs else "")
        )
    if problem.projection and problem.projection.distortion >= NOTABLE_DISTORTION:
        distortion = wording.up(100 * problem.projection.distortion, 2)
        found["Distances"] = (
            f"on the WGS84 ellipsoid; the flat map used for solving distorts by up to {distortion}%"
        )
    return list(found.items())


def _land_prices(study: Study, layer: PricedShapes | PricedCells) -> str:
    """A layer of site costs with its price, or its least and greatest."""
    prices = layer.prices[np.isfinite(layer.prices) & (layer.prices != 0)]
    ends = dict.fromkeys([float(prices.min()), float(prices.max())]) if prices.size else [0.0]
    return f"{layer.label}: {' to '.join(quantities.cost(study.problem, study.prices, end) for end in ends)}"


def _with_own_capacities(problem: Problem) -> str:
    old = int(np.isfinite(problem.existing.capacities).sum())
    listed = int(np.isfinite(problem.candidates.places.capacities).sum()) if problem.candidates else 0
    counts = [wording.counted(old, "existing facility", "existing facilities")] if old else []
    return wording.listed(counts + ([wording.counted(listed, "candidate")] if listed else []))

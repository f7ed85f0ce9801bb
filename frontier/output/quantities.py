"""Quantities with their units, in a planner's terms."""

import math
import re

import shapely

from frontier.model import wording
from frontier.model.problem import Problem
from frontier.model.rules import as_length
from frontier.model.settings import Prices
from frontier.model.units import METRES, SQUARE_METRES

NEGLIGIBLE = 1e-8  # of the size of the region
NOUNS = {
    "homes": "home",
    "schools": "school",
    "water": "river and lake",
    "reserves": "reserve",
    "airfields": "airfield",
    "roads": "road",
}
MOST_LOOKED_AT = 1000
LEADING_SIGNS = ("$", "£", "€", "¥", "₹")
LEAST_METRES = 0.5
PEOPLE = re.compile(r"pop|pob|bev[oö]|einw|[ih]n?h?abit|inwon|ludno|person|people|residents", re.IGNORECASE)


def distance_unit(problem: Problem) -> str:
    """The unit of distances, for a heading."""
    return problem.units or "map units"


def weight_unit(problem: Problem) -> str:
    """What the weights count."""
    name = problem.demand.given.weight_name
    if name is None and (problem.weights == 1).all():
        return "communities"
    if name == "homes":
        return name
    return "people" if PEOPLE.search(name or "") else "weight"


def trip_unit(problem: Problem) -> str:
    """The unit of trips, for a heading."""
    return problem.trip_unit or ("cost units" if problem.travel.measure == "cost" else "map units")


def cost_noun(problem: Problem, prices: Prices) -> str:
    """What a plan's cost is: "cost", "longest trip" or "largest weighted trip"."""
    if prices.is_money or problem.objective.is_total:
        return "cost"
    return "largest weighted trip" if problem.objective.is_weighted else "longest trip"


def cost_unit(problem: Problem, prices: Prices) -> str:
    """The unit of cost."""
    if prices.is_money:
        return (prices.currency or "money") + _period(prices)
    unit, weights = trip_unit(problem), weight_unit(problem)
    if not problem.objective.is_weighted or weights == "communities":
        return unit
    each = {"people": "person", "homes": "home"}.get(weights)
    return f"{each}-{problem.trip_unit or 'units'}" if each else f"weighted {unit}"


def cost(problem: Problem, prices: Prices, value: float) -> str:
    """A cost with its unit. Money has only the labels that the planner gave it."""
    if prices.currency in LEADING_SIGNS:
        return prices.currency + wording.about(value) + _period(prices)
    if prices.is_money:
        return wording.with_unit(wording.about(value), prices.currency) + _period(prices)
    return f"{wording.about(value)} {cost_unit(problem, prices)}"


def trip(problem: Problem, value: float) -> str:
    """A trip with its unit."""
    return f"{wording.about(value, 3)} {trip_unit(problem)}"


def area(problem: Problem, value: float) -> str:
    """An area, given in the unit of distance squared, in a unit that suits its size."""
    if problem.units is None:
        return f"{wording.about(value, 3)} square map units"
    square_metres = value * METRES[problem.units] ** 2
    large, small = ("mi", "ac") if problem.units in ("mi", "ft") else ("km", "ha")
    if square_metres >= METRES[large] ** 2:
        return f"{wording.about(square_metres / METRES[large] ** 2, 3)} {large}²"
    return f"{wording.about(square_metres / SQUARE_METRES[small], 3)} {small}"


def distance(problem: Problem, value: float) -> str:
    """A distance with its unit."""
    return f"{wording.about(value, 3)} {distance_unit(problem)}"


def kept(problem: Problem, D: float) -> str:
    """A setback or clearance, rounded down so that it is true. That of a site on a community reads as 0."""
    west, south, east, north = problem.region.bounds
    return wording.down(0.0 if NEGLIGIBLE * math.hypot(east - west, north - south) > D else D)


def setback(problem: Problem, D: float) -> str:
    """A setback with its unit. From edges, less than a kilometre is in metres."""
    if problem.setback_rules and problem.units == "km" and 0 < D < 1:
        return f"{wording.down(D * 1000 * (1 + 1e-12), 3)} m"
    return f"{kept(problem, D)} {distance_unit(problem)}"


def percent(share: float) -> str:
    """A share in per cent."""
    return f"{wording.about(100 * share, 2)}%" if math.isfinite(share) else "far"


def length(problem: Problem, value: float) -> str:
    """A short distance with its unit."""
    if problem.units is None:
        return distance(problem, value)
    is_nothing = value * METRES[problem.units] < LEAST_METRES
    return as_length(0.0 if is_nothing else float(f"{value:.3g}"), problem.units)


def protected_phrase(problem: Problem) -> str:
    """What the setback is measured from, such as "the centre of every community" or "every home"."""
    points = problem.protected_points
    sources = []
    if points is problem.demand:
        sources.append("the centre of every community" if problem.projection else "every community")
    elif len(points) or not problem.setback_rules:
        sources.append("every protected point")
    for rule in problem.setback_rules:
        noun = NOUNS.get(rule.layer.theme or "") if "=" not in rule.layer.label else None
        has_edges = (shapely.get_dimensions(rule.projected[:MOST_LOOKED_AT]) > 0).any()
        sources.append(
            f"every {noun}"
            if noun
            else f"{'the edges of' if has_edges else 'every point of'} {rule.layer.label}"
        )
    return wording.listed(list(dict.fromkeys(sources)))


def apart(problem: Problem, D: float) -> str:
    """A setback, and what it is measured from."""
    return f"{setback(problem, D)} from {protected_phrase(problem)}"


def _period(prices: Prices) -> str:
    return f" per {prices.period}" if prices.period else ""

"""Quantities with their units, in a planner's terms."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import shapely

from frontier.land.setback import largest_setback
from frontier.model import wording
from frontier.model.layers import Areas, Shapes
from frontier.model.problem import Problem
from frontier.model.results import Plan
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
    "buildings": "building",
    "railways": "railway",
    "wetlands": "wetland",
}
MOST_LOOKED_AT = 1000
LEADING_SIGNS = ("$", "£", "€", "¥", "₹")
ONE_DECIMAL = re.compile(r"\.\d$")
IMPERIAL = ("mi", "ft")
SINGULARS = {"people": "person", "homes": "home", "households": "household", "tonnes": "tonne", "tons": "ton"}
LEAST_METRES = 0.5
LARGEST_IN_METRES = 10.0  # km: a study that allows larger setbacks gives them in kilometres
LARGEST_SHARE = 10.0  # beyond which a percentage tells a reader nothing
LEAST_GAP = 0.01  # per cent
PEOPLE = re.compile(r"pop|pob|bev[oö]|einw|[ih]n?h?abit|inwon|ludno|person|people|residents", re.IGNORECASE)


class Unit(NamedTuple):
    """A distance in the study's unit, times `factor`, is in this one."""

    name: str
    factor: float


def distance_unit(problem: Problem) -> str:
    """The unit of distances, for a heading."""
    return problem.units or "map units"


def weight_unit(problem: Problem) -> str:
    """What the weights count."""
    if problem.weight_unit:
        return problem.weight_unit
    if problem.demand.given.weight_name is None and (problem.weights == 1).all():
        return "communities"
    return unit_as_read(problem)


def unit_as_read(problem: Problem) -> str:
    """What the weights counted before any scale, as far as the title of their column tells."""
    name = problem.demand.given.weight_name
    if name == "homes":
        return name
    return "people" if PEOPLE.search(name or "") else "weight"


def weight(problem: Problem, value: float) -> str:
    """A weight with its unit."""
    unit, number = weight_unit(problem), wording.about(value, 3)
    return f"a weight of {number}" if unit == "weight" else f"{number} {unit}"


def height(problem: Problem, metres: float) -> str:
    """A height, in feet where distances are in miles or feet."""
    return f"{metres / METRES['ft']:,.0f} ft" if problem.units in IMPERIAL else f"{metres:,.0f} m"


def is_money(problem: Problem, prices: Prices) -> bool:
    """Whether cost is anything but plain travel."""
    return prices.is_money or problem.site_costs is not None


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
    if is_money(problem, prices):
        return (prices.currency or "money") + _period(prices)
    return travel_unit(problem)


def travel_unit(problem: Problem) -> str:
    """The unit of the travel that is priced, such as "tonne-km"."""
    unit, weights = trip_unit(problem), weight_unit(problem)
    if not problem.objective.is_weighted or weights == "communities":
        return unit
    if weights in SINGULARS:
        return f"{SINGULARS[weights]}-{problem.trip_unit or 'units'}"
    return f"{weights} × {unit}" if problem.weight_unit else f"weighted {unit}"


def cost(problem: Problem, prices: Prices, value: float) -> str:
    """A cost with its unit. Money has only the labels that the planner gave it."""
    return _with_cost_unit(problem, prices, wording.about(value))


def budget(problem: Problem, prices: Prices, value: float) -> str:
    """A budget as it was typed or, if it was worked out, rounded down so that a proof does cover it."""
    typed = float(f"{value:.9g}")
    is_typed = math.isclose(typed, value, rel_tol=1e-14)
    return _with_cost_unit(problem, prices, wording.down(typed, 9) if is_typed else wording.down(value, 5))


def trip(problem: Problem, value: float) -> str:
    """A trip with its unit."""
    return f"{wording.about(value, 3)} {trip_unit(problem)}"


def area(problem: Problem, value: float) -> str:
    """An area, given in the unit of distance squared, in a unit that suits its size."""
    if problem.units is None:
        return f"{wording.about(value, 3)} square map units"
    square_metres = value * METRES[problem.units] ** 2
    large, small = ("mi", "ac") if problem.units in IMPERIAL else ("km", "ha")
    if square_metres >= METRES[large] ** 2:
        return f"{wording.about(square_metres / METRES[large] ** 2, 3)} {large}²"
    return f"{wording.about(square_metres / SQUARE_METRES[small], 3)} {small}"


def distance(problem: Problem, value: float) -> str:
    """A distance with its unit."""
    return f"{wording.about(value, 3)} {distance_unit(problem)}"


def is_negligible(problem: Problem, value: float) -> bool:
    """Whether a distance is only the noise of rounding."""
    west, south, east, north = problem.region.bounds
    return value < NEGLIGIBLE * math.hypot(east - west, north - south)


def setback_unit(problem: Problem) -> Unit:
    """The one unit of a study's setbacks. Those from the edges of homes and the like are in metres."""
    if problem.units == "km" and problem.setback_rules and largest_setback(problem) < LARGEST_IN_METRES:
        return Unit("m", 1000.0)
    return Unit(distance_unit(problem), 1.0)


def kept(problem: Problem, D: float) -> str:
    """A setback or clearance in the `setback_unit`, rounded down so that a plan does keep it."""
    return _setback_number(problem, D, wording.down)


def exceeded(problem: Problem, D: float, more_digits: int = 0) -> str:
    """A setback in the `setback_unit`, rounded up so that a proof does cover it."""
    return _setback_number(problem, D, wording.up, more_digits)


def setback(problem: Problem, D: float) -> str:
    """A setback that is kept, with its unit."""
    return f"{kept(problem, D)} {setback_unit(problem).name}"


def percent(share: float) -> str:
    """A share in per cent."""
    return f"{wording.about(100 * share, 2)}%"


def gap(share: float) -> str:
    """A proved gap in per cent, rounded up."""
    if share > LARGEST_SHARE:
        return "no useful bound"
    return f"{wording.up(max(100 * share, LEAST_GAP) if share else 0.0, 2)}%"


def difference(problem: Problem, base: Plan, plan: Plan) -> str:
    """How far a plan's cost is from another's, either way."""
    return excess(problem, base, base.cost + abs(plan.cost - base.cost))


def excess(problem: Problem, base: Plan, value: float) -> str:
    """What a cost adds to a plan's: in per cent, or as an amount if that plan costs next to nothing."""
    added = max(value - base.cost, 0.0)
    if 0 < base.base_cost < math.inf and added <= LARGEST_SHARE * base.base_cost:
        return percent(round(added / base.base_cost, 5))
    return cost(problem, base.prices, added)


def change(problem: Problem, base: Plan, plan: Plan) -> str:
    """The `difference` with its sign, for a table."""
    if not math.isfinite(plan.cost - base.cost):
        return ""
    return ("+" if plan.cost >= base.cost else "−") + difference(problem, base, plan)


def compared(problem: Problem, base: Plan, plan: Plan) -> str:
    """Such as "3.5% more than", "2% less than" or "the same as"."""
    if math.isclose(plan.cost, base.cost, rel_tol=1e-5):
        return "the same as"
    way = "more" if plan.cost > base.cost else "less"
    if not math.isfinite(plan.cost - base.cost):
        return f"{way} than"
    return f"{difference(problem, base, plan)} {way} than"


def length(problem: Problem, value: float) -> str:
    """A short distance with its unit."""
    if problem.units is None:
        return distance(problem, value)
    is_nothing = value * METRES[problem.units] < LEAST_METRES
    return as_length(0.0 if is_nothing else float(f"{value:.3g}"), problem.units)


def is_unnamed(layer: Shapes) -> bool:
    """Whether a layer's label only says its theme, with no filter and no words of the planner's."""
    return layer.label.rpartition("::")[2] in (layer.theme, Shapes.label, Areas.label)


def protected_phrase(problem: Problem) -> str:
    """What the setback is measured from, such as "the centre of every community" or "every home"."""
    points = problem.protected_points
    sources = []
    if points is problem.demand:
        sources.append("the centre of every community" if problem.projection else "every community")
    elif len(points) or not problem.setback_rules:
        sources.append("every protected point")
    for rule in problem.setback_rules:
        noun = NOUNS.get(rule.layer.theme or "") if is_unnamed(rule.layer) else None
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


def _setback_number(
    problem: Problem, D: float, rounded: Callable[[float, int], str], more_digits: int = 0
) -> str:
    factor = setback_unit(problem).factor
    value = 0.0 if is_negligible(problem, D) else float(f"{D * factor:.12g}")
    return rounded(value, (4 if factor == 1 else 3) + more_digits)


def _with_cost_unit(problem: Problem, prices: Prices, number: str) -> str:
    if prices.currency in LEADING_SIGNS:
        number += "0" if ONE_DECIMAL.search(number) else ""
        sign = "−" if number.startswith("-") else ""
        return sign + prices.currency + number.lstrip("-") + _period(prices)
    if is_money(problem, prices):
        return wording.with_unit(number, prices.currency) + _period(prices)
    return f"{number} {cost_unit(problem, prices)}"


def _period(prices: Prices) -> str:
    return f" per {prices.period}" if prices.period else ""

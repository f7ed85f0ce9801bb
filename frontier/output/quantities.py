"""Quantities with their units, in a planner's terms."""

import math
import re

from frontier.model import wording
from frontier.model.problem import Problem
from frontier.model.settings import Prices

NEGLIGIBLE = 1e-8  # of the size of the region
PEOPLE = re.compile(r"pop|pob|bev[oö]|einw|[ih]n?h?abit|inwon|ludno|person|people|residents", re.IGNORECASE)


def distance_unit(problem: Problem) -> str:
    """The unit of distances, for a heading."""
    return problem.units or "map units"


def weight_unit(problem: Problem) -> str:
    """What the weights count."""
    name = problem.demand.given.weight_name
    if name is None and (problem.weights == 1).all():
        return "communities"
    return "people" if PEOPLE.search(name or "") else "weight"


def cost_unit(problem: Problem, prices: Prices) -> str:
    """The unit of cost."""
    if prices.is_money:
        return "money"
    unit = distance_unit(problem)
    return {"people": f"person-{problem.units or 'units'}", "weight": f"weighted {unit}"}.get(
        weight_unit(problem), unit
    )


def cost(problem: Problem, prices: Prices, value: float) -> str:
    """A cost with its unit. Money has none, as the currency is the planner's own."""
    return wording.about(value) if prices.is_money else f"{wording.about(value)} {cost_unit(problem, prices)}"


def distance(problem: Problem, value: float) -> str:
    """A distance with its unit."""
    return f"{wording.about(value, 3)} {distance_unit(problem)}"


def kept(problem: Problem, D: float) -> str:
    """A setback or clearance, rounded down so that it is true. That of a site on a community reads as 0."""
    west, south, east, north = problem.region.bounds
    return wording.down(0.0 if NEGLIGIBLE * math.hypot(east - west, north - south) > D else D)


def setback(problem: Problem, D: float) -> str:
    """A setback with its unit."""
    return f"{kept(problem, D)} {distance_unit(problem)}"


def percent(share: float) -> str:
    """A share in per cent."""
    return f"{wording.about(100 * share, 2)}%" if math.isfinite(share) else "far"


def protected_noun(problem: Problem) -> str:
    """What the setback is kept from."""
    return "community" if problem.protected is problem.demand else "protected point"


def apart(problem: Problem, D: float) -> str:
    """A setback, and what it is kept from."""
    return f"{setback(problem, D)} from every {protected_noun(problem)}"

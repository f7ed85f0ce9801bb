"""Site numbers that last along a curve: a site keeps the number of the one that it follows."""

import hashlib
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.model.results import Frontier, Plan


def numbered_frontier(frontier: Frontier) -> Frontier:
    """The same plans, with the sites of each in the order of those before it on its curve."""
    plans: list[Plan] = []
    for curve in map(frontier.curve, frontier.ps):
        plans += map(Plan.reordered, curve, _orders(curve))
    return replace(frontier, plans=tuple(plans))


def numbered(frontier: Frontier, plan: Plan) -> Plan:
    """A plan with its sites in the order that they have at that place on the frontier."""
    curve = frontier.curve(plan.p)
    if not curve:
        return plan.reordered(_from_the_north(plan.projected))
    passed = sum(other.D <= plan.D for other in curve)
    beside = range(max(passed - 1, 0), min(passed + 1, len(curve)))
    like = min(beside, key=lambda k: abs(curve[k].value - plan.value))
    return plan.reordered(partners(curve[like].projected[_orders(curve)[like]], plan.projected))


def partners(sites: Floats, others: Floats) -> Ints:
    """A different one of the `others` for each site.

    With the root of distance, one site that leaps far is likelier than a row that each move up a place.
    """
    return np.asarray(linear_sum_assignment(np.sqrt(cdist(sites, others)))[1])


def _orders(curve: tuple[Plan, ...]) -> list[Ints]:
    def chain() -> list[Ints]:
        orders = [_from_the_north(plan.projected) for plan in curve[:1]]
        for before, plan in pairwise(curve):
            orders.append(partners(before.projected[orders[-1]], plan.projected))
        return orders

    digest = hashlib.sha256(b"".join(plan.projected.tobytes() for plan in curve)).digest()
    return memoize(("site order", len(curve), digest), chain)


def _from_the_north(projected: Floats) -> Ints:
    return np.lexsort((projected[:, 0], -projected[:, 1]))

"""Sites by road: a network location problem (Hakimi, 1964) in which each facility lies off the network.

A location is a gate on a road, a site, and the access track between them:
    trip(i) = leg(i) + drive(i, gate) + off-road pace x track(gate, site).
"""

from frontier.model.problem import Problem
from frontier.solver.spaces.roads.listed import OnParcels, OnPoints
from frontier.solver.spaces.roads.placement import OnOpenLand
from frontier.solver.spaces.roads.space import ByRoad


def road_space(problem: Problem, D: float) -> ByRoad:
    """The space of a problem with travel by road, with or without a shortlist."""
    if problem.candidates is None:
        return ByRoad(OnOpenLand(problem, D))
    return ByRoad((OnPoints if problem.candidates.parcels is None else OnParcels)(problem, D))

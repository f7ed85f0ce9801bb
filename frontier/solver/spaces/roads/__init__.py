"""Sites by road. The search chooses gates, and each site stands as near to its gate as it may."""

from frontier.model.problem import Problem
from frontier.solver.spaces.roads.landing import OnOpenLand
from frontier.solver.spaces.roads.listed import OnParcels, OnPoints
from frontier.solver.spaces.roads.space import ByRoad
from frontier.solver.spaces.space import Space


def road_space(problem: Problem, D: float) -> Space:
    """The space of a problem with travel by road, with or without a shortlist."""
    if problem.candidates is None:
        return ByRoad(problem, D, OnOpenLand(problem, D))
    return ByRoad(problem, D, (OnPoints if problem.candidates.parcels is None else OnParcels)(problem, D))

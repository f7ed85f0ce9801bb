"""A trip limit as a set covering problem: p sites within the limit of everybody, or a proof of none."""

import math

from numpy.random import Generator

from frontier.judge.limits import no_plan
from frontier.model.arrays import Floats
from frontier.model.objective import TRIP_TOLERANCE
from frontier.solver.job import Job
from frontier.solver.p_center.costs import costs_of
from frontier.solver.p_center.location_allocation import EXACT
from frontier.solver.p_center.params import CoverParams, params_of
from frontier.solver.p_center.radius_search import RadiusSearch
from frontier.solver.spaces.space import Space

NEAR_MISS = 1e-3  # a space may overstate trips by less than this share, so the judge gets the last word


def cover(space: Space, job: Job, effort: str, rng: Generator) -> Floats:
    """p locations that serve everybody within the trip limit, whatever their loads, or else a LimitsError."""
    state = RadiusSearch(costs_of(space, weighted=False), job.p, job.starts, rng)
    keep_limit(state, params_of(job, effort))
    return state.sites


def keep_limit(state: RadiusSearch, params: CoverParams) -> None:
    """Go on until the best plan keeps the limit, or raise LimitsError."""
    space, high = state.costs.space, state.costs.ceiling
    if _keeps_limit(state):
        return
    verdict = state.decide(high, high * (1 + TRIP_TOLERANCE), params)
    if verdict == "undecided" and math.isfinite(state.worst):
        state.centre(EXACT)
    if not _keeps_limit(state):
        raise no_plan(space.problem, state.p, space.D, proved=verdict == "impossible")


def _keeps_limit(state: RadiusSearch) -> bool:
    space, ceiling = state.costs.space, state.costs.ceiling
    if not ceiling <= state.worst < ceiling * (1 + NEAR_MISS):
        return state.worst < ceiling
    return space.plan(state.sites).longest_trip <= space.problem.objective.max_trip * (1 + TRIP_TOLERANCE)

"""A plan in which every trip can be made and keeps the limit, or the proof that there is none."""

import math

from numpy.random import Generator

from frontier.judge.limits import no_plan
from frontier.model.arrays import Floats
from frontier.model.objective import TRIP_TOLERANCE
from frontier.solver.job import Job
from frontier.solver.p_center.centring import EXACT
from frontier.solver.p_center.costs import costs_of
from frontier.solver.p_center.hunt import Hunt
from frontier.solver.p_center.schedule import Schedule, schedule_of
from frontier.solver.spaces.space import Space

NEAR_MISS = 1e-3  # a space may overstate trips by less than this share, so the judge gets the last word


def cover(space: Space, job: Job, effort: str, rng: Generator) -> Floats:
    """p locations that serve everybody within the trip limit, whatever their loads, or else a LimitsError."""
    hunt = Hunt(costs_of(space, weighted=False), job.p, job.starts, rng)
    keep_limit(hunt, schedule_of(job, effort))
    return hunt.sites


def keep_limit(hunt: Hunt, schedule: Schedule) -> None:
    """Go on until the best plan keeps the limit, or raise LimitsError."""
    space, high = hunt.costs.space, hunt.costs.ceiling
    if _keeps_limit(hunt):
        return
    verdict = hunt.settle(high, high * (1 + TRIP_TOLERANCE), schedule)
    if verdict == "undecided" and math.isfinite(hunt.worst):
        hunt.centre(EXACT)
    if not _keeps_limit(hunt):
        raise no_plan(space.problem, hunt.p, space.D, proved=verdict == "impossible")


def _keeps_limit(hunt: Hunt) -> bool:
    space, ceiling = hunt.costs.space, hunt.costs.ceiling
    if not ceiling <= hunt.worst < ceiling * (1 + NEAR_MISS):
        return hunt.worst < ceiling
    return space.plan(hunt.sites).longest_trip <= space.problem.objective.max_trip * (1 + TRIP_TOLERANCE)

"""The setback on the ground and on the map, and the last check that every plan passes."""

import math

import numpy as np

from frontier.geometry.land import land_of, nudged_inside
from frontier.geometry.measure import measured_plan, nearest_protected
from frontier.geometry.rim import ROUNDING
from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.checks import amount
from frontier.model.errors import NoPlanError
from frontier.model.frame import METRES
from frontier.model.memo import Memo
from frontier.model.problem import Problem
from frontier.model.results import SETBACK_TOLERANCE, Plan

ROUND_TRIP = 1e-4  # metres that a site may move between the map and longitude and latitude
OTHER_DATUM = 0.01  # and on its way into the user's own system

_remotest: Memo[tuple[float, Floats]] = Memo(8)


def largest_setback(problem: Problem) -> float:
    """The largest possible D: the greatest clearance on allowed land. Infinite if nothing is protected."""
    return _remotest_site(problem)[0]


def is_possible(problem: Problem, D: float) -> bool:
    """Whether some site keeps the setback D."""
    return largest_setback(problem) >= D * (1 - ROUNDING)


def checked_setback(problem: Problem, D: float) -> float:
    """D as a number, if some plan keeps it."""
    D = amount(D, "The setback D")
    largest = largest_setback(problem)
    if not is_possible(problem, D):
        raise NoPlanError(
            f"No site can keep a setback of {wording.with_unit(f'{D:.10g}', problem.units)}: the largest "
            f"possible D is {wording.with_unit(wording.typed(wording.down(largest, 6)), problem.units)}."
        )
    return D


def map_margin(problem: Problem) -> float:
    """What is added to a setback on the map so that it survives every change of coordinates."""
    if problem.frame is None:
        return 0.0
    metres = ROUND_TRIP if problem.demand.given.crs == "EPSG:4326" else OTHER_DATUM
    return metres / METRES[problem.frame.units]


def map_setback(problem: Problem, D: float) -> float:
    """The setback to keep on the flat map so that D holds on the ground."""
    if D == 0 or len(problem.protected) == 0:
        return 0.0
    return min(D + map_margin(problem), float(land_of(problem).clearances[0]))


def settled_plan(problem: Problem, flat: Floats, D: float) -> Plan:
    """The plan for a solver's sites, each tested anew against the region and the protected points.

    A site that fails moves to the remotest allowed point. That is expected only on the earth, within the
    map's distortion of the largest possible D.
    """
    land = land_of(problem)
    refuge = _remotest_site(problem)[1]
    flat = nudged_inside(land.region, flat, land.grain, land.finder)
    sites = problem.to_ground(np.where(np.isnan(flat), problem.to_flat(refuge), flat))
    plan = measured_plan(problem, sites, D)
    if not plan.keeps(D):
        clear = nearest_protected(problem, plan.sites, plan.flat)[1] >= D * (1 - SETBACK_TOLERANCE)
        plan = measured_plan(problem, np.where(clear[:, None], sites, refuge), checked_setback(problem, D))
    return plan


def _remotest_site(problem: Problem) -> tuple[float, Floats]:
    def find() -> tuple[float, Floats]:
        land = land_of(problem)
        if len(problem.protected) == 0:
            return math.inf, problem.to_ground(land.peaks[:1])
        rivals = problem.to_ground(land.peaks[land.clearances >= land.clearances[0] * problem.shrink][:2000])
        clearances = nearest_protected(problem, rivals, problem.to_flat(rivals))[1]
        return float(clearances.max()), rivals[[clearances.argmax()]]

    return _remotest.get(problem.land_digest, find)

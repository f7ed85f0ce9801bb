"""The setback on the ground and on the map, and the last check that every plan passes."""

import math

import numpy as np
from scipy.spatial import KDTree

from frontier.judge.measure import measured_plan, nearest_protected
from frontier.land.fitting import ground_peaks, map_margin
from frontier.land.land import land_of, nudged_inside
from frontier.land.rim import ROUNDING, allowed_peaks
from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.checks import amount
from frontier.model.derived import derived
from frontier.model.errors import NoPlanError
from frontier.model.problem import Problem
from frontier.model.results import SETBACK_TOLERANCE, Plan

MOST_RIVALS = 100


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


def map_setback(problem: Problem, D: float) -> float:
    """A setback on the flat map that surely keeps D on the ground, unless D is beyond the map's largest."""
    if D == 0 or len(problem.protected) == 0:
        return 0.0
    return min(D + map_margin(problem), float(land_of(problem).clearances[0]))


def loose_setback(problem: Problem, D: float) -> float:
    """A setback on the flat map that every site keeps if it keeps D on the ground."""
    return min(D * problem.shrink, map_setback(problem, D))


def settled_plan(problem: Problem, flat: Floats, D: float) -> Plan:
    """The plan for a solver's sites, each tested anew against the region and the protected points.

    A site that fails moves to the nearest allowed Voronoi point or, on the earth within the map's distortion
    of the largest possible D, to the remotest point of all.
    """
    land = land_of(problem)
    inside = nudged_inside(land.region, flat, land.grain, land.finder)
    if np.isfinite(inside).all() and (plan := measured_plan(problem, problem.to_ground(inside), D)).keeps(D):
        return plan
    peaks = allowed_peaks(land, map_setback(problem, D))
    sites = np.repeat(_remotest_site(problem)[1], len(flat), axis=0)
    for better in (peaks[KDTree(peaks).query(flat)[1]], inside):
        rows = np.flatnonzero(np.isfinite(better[:, 0]))
        ground = problem.to_ground(better[rows])
        clear = nearest_protected(problem, ground, better[rows])[1] >= D * (1 - SETBACK_TOLERANCE)
        sites[rows[clear]] = ground[clear]
    return measured_plan(problem, sites, checked_setback(problem, D))


def _remotest_site(problem: Problem) -> tuple[float, Floats]:
    def find() -> tuple[float, Floats]:
        land = land_of(problem)
        if len(problem.protected) == 0:
            return math.inf, problem.to_ground(land.peaks[:1])
        rivals = np.flatnonzero(land.clearances >= land.clearances[0] * problem.shrink)
        on_ground = nearest_protected(problem, problem.to_ground(land.peaks[rivals]), land.peaks[rivals])[1]
        rivals = rivals[np.argsort(-on_ground, kind="stable")[:MOST_RIVALS]]
        moved = ground_peaks(problem, land.peaks[rivals], land.clearances[rivals])[0]
        flat = np.vstack([land.peaks[rivals], nudged_inside(land.region, moved, land.grain, land.finder)])
        flat = flat[np.isfinite(flat[:, 0])]
        clearances = nearest_protected(problem, problem.to_ground(flat), flat)[1]
        return float(clearances.max()), problem.to_ground(flat[[clearances.argmax()]])

    return derived(("remotest", problem.land_digest), find)

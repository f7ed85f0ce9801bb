"""The setback on the ground and on the map."""

import math

import numpy as np

from frontier.land.clearance import nearest_protected
from frontier.land.fitting import ground_peaks, map_margin
from frontier.land.land import land_of, nudged_inside
from frontier.land.rim import ROUNDING
from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.checks import amount
from frontier.model.derived import derived
from frontier.model.errors import NoPlanError
from frontier.model.problem import Problem, checked_problem

MOST_RIVALS = 100


def largest_setback(problem: Problem) -> float:
    """The largest possible D: the greatest clearance on allowed land. Infinite if nothing is protected."""
    return remotest_site(checked_problem(problem))[0]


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


def remotest_site(problem: Problem) -> tuple[float, Floats]:
    """The largest possible D, and a site in ground coordinates that keeps it."""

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

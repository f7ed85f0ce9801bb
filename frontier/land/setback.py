"""The setback on the ground and on the map."""

import math
from typing import NamedTuple

import numpy as np

from frontier.land.clearance import signed_clearances
from frontier.land.fitting import edge_bend, ground_voronoi_points, sure_distance
from frontier.land.free_boundary import ROUNDING
from frontier.land.land import Land, land_of, nudged_inside
from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.checks import amount
from frontier.model.errors import NoPlanError
from frontier.model.memo import memoize
from frontier.model.problem import Problem, checked_problem
from frontier.model.projection import DEEPEST_DIP
from frontier.model.results import SETBACK_TOLERANCE

MOST_MEASURED, MOST_RIVALS = 20_000, 100


class ProofLand(NamedTuple):
    """Any allowed site is within `margin` of this land's region, and `setback` from its protected points."""

    land: Land
    margin: float
    setback: float


def largest_setback(problem: Problem) -> float:
    """The largest possible D: the greatest clearance on allowed land. Infinite if nothing is protected."""
    return max(remotest_site(checked_problem(problem))[0], 0.0)


def setback_ceiling(problem: Problem) -> float:
    """A setback that surely no site exceeds, anywhere on the true land."""
    if len(problem.protected) == 0 or (problem.candidates and problem.candidates.parcels is None):
        return largest_setback(problem) * (1 + 2 * SETBACK_TOLERANCE)
    return float(ceilings(problem, land_of(problem, outer=True).clearances[:1])[0])


def ceilings(problem: Problem, clearances: Floats) -> Floats:
    """Setbacks that no site exceeds where the land of a proof has at most these clearances on the map."""
    land = land_of(problem, outer=True)
    on_map = clearances + problem.margin + edge_bend(problem) + land.merge_radius + 1e-7 * land.size
    return np.maximum(on_map / problem.shrink / (1 - _dip(problem)) - problem.site_radius, 0.0)


def is_possible(problem: Problem, D: float) -> bool:
    """Whether some site keeps the setback D."""
    return largest_setback(problem) >= D * (1 - ROUNDING)


def checked_setback(problem: Problem, D: float) -> float:
    """D as a number, if some plan keeps it."""
    D = amount(D, "The setback D")
    largest = largest_setback(problem)
    if not is_possible(problem, D):
        who = "candidate" if problem.candidates else "site"
        where = f" in {problem.region_label}" if problem.is_trimmed else ""
        asked = wording.with_unit(f"{D:.10g}", problem.units)
        raise NoPlanError(
            f"No {who}{where} can keep a setback of {asked}: the largest "
            f"possible D is {wording.with_unit(wording.typed(wording.down(largest, 6)), problem.units)}."
        )
    return D


def map_setback(problem: Problem, D: float) -> float:
    """A distance from the land's protected points that surely keeps D, unless it is the most that any has."""
    distance = D + problem.site_radius
    if len(problem.protected) == 0 or (distance == 0 and not problem.setback_rules):
        return 0.0
    return memoize(
        ("map setback", problem.land_digest, D),
        lambda: min(sure_distance(problem, distance), float(land_of(problem).clearances[0])),
    )


def loose_setback(problem: Problem, D: float) -> float:
    """A setback on the map that every site keeps if it keeps D on the ground."""
    return min((D + problem.site_radius) * problem.shrink, map_setback(problem, D))


def proof_distance(problem: Problem, D: float) -> float:
    """A ground distance that every allowed site's centre keeps from all of the land's protected points."""
    distance = (D + problem.site_radius) * (1 - SETBACK_TOLERANCE - _dip(problem))
    return max(distance - edge_bend(problem) / problem.shrink, 0.0)


def proof_land(problem: Problem, D: float) -> ProofLand:
    """What a proof must cover on the map."""
    setback = proof_distance(problem, D) * problem.shrink
    return ProofLand(land_of(problem, outer=True), problem.margin, setback)


def remotest_site(problem: Problem) -> tuple[float, Floats]:
    """The greatest signed clearance, and a site in ground coordinates that has it."""
    if problem.candidates:
        best = int(problem.candidates.clearances.argmax())
        return float(problem.candidates.clearances[best]), problem.candidates.places.lonlat[[best]]
    return memoize(("remotest", problem.land_digest), lambda: _remotest(problem))


def _dip(problem: Problem) -> float:
    """Protected shapes, unlike protected points, may lie outside the disc that the map is made for."""
    return DEEPEST_DIP if problem.projection and problem.setback_rules else 0.0


def _remotest(problem: Problem) -> tuple[float, Floats]:
    land = land_of(problem)
    if len(problem.protected) == 0:
        return math.inf, problem.unproject(land.voronoi_points[:1])

    def measured(projected: Floats) -> Floats:
        return signed_clearances(problem, problem.unproject(projected), projected)[1]

    least = (
        min(float(measured(land.voronoi_points[:1])[0]) + problem.site_radius, land.clearances[0])
        * problem.shrink
    )
    rivals = np.flatnonzero(land.clearances >= least)[:MOST_MEASURED]
    rivals = rivals[np.argsort(-measured(land.voronoi_points[rivals]), kind="stable")[:MOST_RIVALS]]
    moved = ground_voronoi_points(problem, land.voronoi_points[rivals], land.clearances[rivals])[0]
    projected = np.vstack(
        [land.voronoi_points[rivals], nudged_inside(land.region, moved, land.grain, land.finder)]
    )
    projected = projected[np.isfinite(projected[:, 0])]
    clearances = measured(projected)
    return float(clearances.max()), problem.unproject(projected[[clearances.argmax()]])

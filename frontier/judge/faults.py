"""Judge sites that a planner chose."""

import numpy as np
import shapely
from numpy.typing import ArrayLike

from frontier.judge.measure import measured_plan
from frontier.land.clearance import nearest_protected
from frontier.land.land import covers, land_of
from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.checks import amount, site_count
from frontier.model.errors import InputError
from frontier.model.layers import Points
from frontier.model.problem import Problem
from frontier.model.results import Plan, keeps
from frontier.model.settings import NO_PRICES, Prices


def assess(
    problem: Problem, sites: ArrayLike, D: float, *, prices: Prices = NO_PRICES
) -> tuple[Plan, list[str]]:
    """The plan with one's own sites, and a sentence for each rule that they break at the setback D.

    The plan's own D is lowered to the setback that the sites do keep.
    """
    ground, D = ground_sites(problem, sites), amount(D, "The setback D")
    site_count(len(ground))
    plan = measured_plan(problem, ground, D)
    if not plan.keeps(D):
        plan = measured_plan(problem, ground, plan.clearance)
    return plan.priced(prices), broken_rules(problem, ground, D)


def ground_sites(problem: Problem, sites: ArrayLike) -> Floats:
    """Checked rows of longitude and latitude, or of x and y on a bare plane."""
    ground = Points(sites).xy
    if problem.frame:
        sound = (np.abs(ground) <= (360, 90)).all(axis=1) & np.isfinite(problem.to_flat(ground)).all(axis=1)
        if not sound.all():
            raise InputError(
                f"Site {np.argmin(sound) + 1} is nowhere near the study area: give its longitude first."
            )
    return ground


def on_allowed_land(problem: Problem, flat: Floats) -> list[bool]:
    """Which points are in the region, up to the rounding of a change of coordinates."""
    land = land_of(problem, outer=True)
    slack = 1e-8 * land.size if problem.frame else land.grain
    return [
        bool(inside or problem.region.distance(shapely.Point(xy)) <= slack)
        for inside, xy in zip(covers(land.region, flat), flat, strict=True)
    ]


def broken_rules(problem: Problem, sites: Floats, D: float) -> list[str]:
    """A sentence for each site that is off the allowed land or too close to a protected point."""
    flat = problem.to_flat(sites)
    nearest, distance = nearest_protected(problem, sites, flat)
    faults = []
    for k, allowed in enumerate(on_allowed_land(problem, flat)):
        if not allowed:
            excluded = problem.excluded.intersects(shapely.Point(flat[k]))
            faults.append(
                f"Site {k + 1} is {'in an excluded area' if excluded else f'outside {problem.region_label}'}."
            )
        if not keeps(distance[k], D):
            apart = wording.with_unit(wording.down(distance[k]), problem.units)
            name = problem.protected.given.name(int(nearest[k]))
            faults.append(f"Site {k + 1} is only {apart} from {name}, closer than the setback.")
    return faults

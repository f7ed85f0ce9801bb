"""Strike out the land round some places, and keep all else that was worked out for a problem."""

from dataclasses import replace

import numpy as np
import shapely

from frontier.assembly.rules import point_rule, with_rule
from frontier.earth.discs import circles
from frontier.model.arrays import Floats
from frontier.model.errors import InputError, NoPlanError
from frontier.model.layers import DEGREES, Areas
from frontier.model.problem import Problem
from frontier.model.units import METRES

CORNERS = 64  # of the polygon that stands for a disc


def without_discs(problem: Problem, lonlat: Floats, radius: float) -> Problem:
    """The problem in which no site's centre is nearer than `radius` to any of these places.

    Candidates that drop out are left out, so the others get new numbers and keep their `listed` rows. Raises
    NoPlanError if nothing is left.
    """
    if len(lonlat) == 0 or radius == 0:
        return problem
    rule = point_rule(problem.projection, lonlat, radius - problem.site_radius, "the places struck out")
    try:
        narrower = with_rule(problem, replace(rule, origin="struck"), "are struck out", explain=False)
    except InputError as error:
        raise NoPlanError("No allowed land is left for a site outside the places struck out.") from error
    return replace(narrower, notices=problem.notices)


def disc_layer(problem: Problem, lonlat: Floats, radius: float, label: str) -> Areas:
    """A layer to exclude, with a polygon just round the disc of this radius at each place."""
    outer = radius / np.cos(np.pi / CORNERS)
    if problem.units:
        corners = circles(lonlat, outer * METRES[problem.units], CORNERS)
    else:
        angles = np.linspace(0, 2 * np.pi, CORNERS, endpoint=False)
        corners = lonlat[:, None] + outer * np.column_stack([np.sin(angles), np.cos(angles)])
    return Areas(tuple(shapely.polygons(corners)), DEGREES if problem.units else None, label)

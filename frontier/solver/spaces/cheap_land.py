"""Locations on cheap land. Site costs are piecewise constant, so a sample or a pattern search can miss it."""

import math

import numpy as np

from frontier.land.cost_field import cheap_places, cheaper_places
from frontier.model.arrays import Floats
from frontier.solver.spaces.space import Space

REACH = 4.0  # times the radius of a pattern search


def sample_with_cheap(space: Space, most: int) -> Floats:
    """`Space.sample`, and up to half as many locations in the cheapest zones."""
    sample = space.sample(most)
    if space.problem.site_costs is None or space.has_fixed_points:
        return sample
    return _with_snapped(space, sample, cheap_places(space.problem, most // 2), math.inf)


def neighbours_with_cheaper(space: Space, sites: Floats, radius: float) -> Floats:
    """`Space.neighbours`, and the nearest locations in cheaper zones."""
    neighbours = space.neighbours(sites, radius)
    if space.problem.site_costs is None or space.has_fixed_points:
        return neighbours
    cheaper = [cheaper_places(space.problem, site, REACH * radius) for site in sites[:, :2]]
    return _with_snapped(space, neighbours, np.vstack(cheaper), radius)


def _with_snapped(space: Space, locations: Floats, points: Floats, step: float) -> Floats:
    return np.vstack([locations, space.snap_roughly(points, step)]) if len(points) else locations

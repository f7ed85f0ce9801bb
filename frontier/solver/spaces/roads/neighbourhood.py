"""The neighbourhood of a location by road, for pattern search (Hooke and Jeeves, 1961).

Gates slide along their links and step onto the roads beside them, and each takes its nearest site. That site
is the best for every community, unless a rise, a site's own cost or another site stands against it. Only then
do sites move too.
"""

import math

import numpy as np
from scipy.spatial.distance import pdist

from frontier.land.cost_field import cost_range
from frontier.model.arrays import Bools, Floats
from frontier.solver.spaces.roads.frontage import frontage_of
from frontier.solver.spaces.roads.locations import (
    MILEPOST,
    TRACK,
    at_gates,
    in_reach,
    of_pairs,
    owners_of,
)
from frontier.solver.spaces.roads.placement import SitePlacement
from frontier.solver.spaces.roads.sampling import Pool
from frontier.travel.roads.gates import moved_gates
from frontier.travel.tracks.gradient import rise_lengths
from frontier.travel.tracks.routing import CAREFUL

POOLED = 12  # nearest gates of the pool
TURNS = np.exp(2j * np.pi * np.arange(8) / 8)
RINGS = np.concatenate([TURNS, 0.6 * TURNS * np.exp(1j * np.pi / 8), 0.3 * TURNS]).view(float).reshape(-1, 2)

SHORT_STEP = 0.05  # of the longest stretch: the pool has nothing new to offer at such a radius


def neighbours_of(placement: SitePlacement, pool: Pool, locations: Floats, radius: float) -> Floats:
    """The locations, followed by their neighbours."""
    mileposts = moved_gates(placement.network, locations[:, MILEPOST], radius)
    is_new = np.isfinite(mileposts)
    parents = np.nonzero(is_new)[0]
    moved = at_gates(placement, mileposts[is_new], owners_of(locations)[parents], CAREFUL)
    found = [locations, moved]
    if radius > SHORT_STEP * frontage_of(placement).longest and len(pool.locations):
        gates = placement.network.flat_at(locations[:, MILEPOST])
        on_rings = pool.tree.query(gates[:, None] + radius * RINGS)[1]
        nearest = pool.tree.query(gates, min(POOLED, len(pool.locations)))[1]
        found.append(pool.take(placement, np.union1d(on_rings, nearest)))
    if not placement.has_fixed_points:
        is_free = are_free(
            placement, locations, moved[np.searchsorted(parents, np.arange(len(locations)))], radius
        )
        if is_free.any():
            found.append(_site_moves(placement, locations[is_free], mileposts[is_free], radius))
    return in_reach(np.vstack(found))


def are_free(placement: SitePlacement, locations: Floats, nearest: Floats, radius: float) -> Bools:
    """Which sites might do better than to stand nearest to their gates, as those of `nearest` do."""
    problem, sites = placement.problem, locations[:, :2]
    is_free = ~(np.hypot(*(sites - nearest[:, :2]).T) <= placement.network.grain)
    if problem.terrain:
        rises = rise_lengths(problem, placement.network.flat_at(locations[:, MILEPOST]), sites)
        is_free |= rises + radius >= locations[:, TRACK]
    if problem.site_costs:
        least, greatest = cost_range(problem, np.hstack([sites - radius, sites + radius]))
        is_free |= least < greatest
    separation = 2 * problem.site_radius + problem.spacing
    if separation and (is_near := pdist(sites) < separation + min(radius, separation)).any():
        is_free[np.array(np.triu_indices(len(sites), 1))[:, is_near]] = True
    return np.asarray(is_free)


def _site_moves(placement: SitePlacement, locations: Floats, mileposts: Floats, radius: float) -> Floats:
    """Each gate move with the site fixed, a ring of sites with the gate fixed, and some moves of both."""
    count, owners = len(locations), owners_of(locations)
    cosine, sine = math.cos(math.log(radius)), math.sin(math.log(radius))  # turns anew at each radius
    ring = radius * RINGS[: 2 * len(TURNS)] @ np.array([[cosine, sine], [-sine, cosine]])
    sites = placement.nearest_sites(
        (locations[:, None, :2] + ring).reshape(-1, 2), np.repeat(owners, len(ring))
    )
    sites = np.concatenate([locations[:, None, :2], sites.reshape(count, -1, 2)], axis=1)
    is_tried = np.zeros((sites.shape[1], mileposts.shape[1]), bool)
    is_tried[0, 1:] = is_tried[1:, 0] = is_tried[1:, 1:3] = True
    row, site, gate = np.nonzero(is_tried & np.isfinite(mileposts)[:, None])
    return of_pairs(placement, sites[row, site], owners[row], mileposts[row, gate], CAREFUL)

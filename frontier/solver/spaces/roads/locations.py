"""Locations by road, as rows of a site's x and y, its owner, its gate's milepost, and its track.

The track is what it counts as on the ground, or a little more. It is infinite where none is within reach.
"""

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.solver.spaces.roads.placement import SitePlacement
from frontier.travel.roads.access import closest_mileposts, counted_lengths, track_lengths
from frontier.travel.tracks.routing import Effort
from frontier.travel.tracks.search import LENGTH

OWNER, MILEPOST, TRACK = 2, 3, 4


def owners_of(rows: Floats) -> Ints:
    """The owner of each location or cell."""
    return rows[:, OWNER].astype(np.int64)


def in_reach(locations: Floats) -> Floats:
    """The locations that have a track."""
    return locations[np.isfinite(locations[:, TRACK])]


def at_gates(
    placement: SitePlacement, mileposts: Floats, owners: Ints, effort: Effort, boxes: Floats | None = None
) -> Floats:
    """Each gate with the site that is nearest to it, within any `boxes`."""
    problem, network, reach = placement.problem, placement.network, placement.reach
    gates = network.flat_at(mileposts)
    found = placement.tracks(gates, owners, boxes, reach + network.grain, effort)
    tracks = counted_lengths(problem, network, gates, found[:, :LENGTH], found[:, LENGTH], reach)
    return np.column_stack([found[:, :LENGTH], owners, mileposts, tracks])


def of_pairs(
    placement: SitePlacement, sites: Floats, owners: Ints, mileposts: Floats, effort: Effort
) -> Floats:
    """Allowed sites with these gates."""
    problem, network = placement.problem, placement.network
    tracks = track_lengths(problem, network, network.flat_at(mileposts), sites, placement.reach, effort)
    return np.column_stack([sites, owners, mileposts, tracks])


def at_sites(placement: SitePlacement, sites: Floats, owners: Ints, effort: Effort) -> Floats:
    """Allowed sites with their nearest gates."""
    problem, network, reach = placement.problem, placement.network, placement.reach
    mileposts = closest_mileposts(problem, network, sites, reach * placement.stretch + network.grain, effort)
    rows = np.flatnonzero(np.isfinite(mileposts))
    tracks, gates = np.full(len(sites), np.inf), network.flat_at(mileposts[rows])
    is_plain = placement.mesh is None and problem.terrain is None  # a rule of the land keeps these in reach
    tracks[rows] = track_lengths(problem, network, gates, sites[rows], np.inf if is_plain else reach, effort)
    return np.column_stack([sites, owners, mileposts, tracks])

"""Lower bounds on the access track from every gate along a stretch of road.

Where a road crosses no barrier, a track's length changes no faster than its gate moves. A stretch gets a
straight line that lies below the track at all of its gates. Each drive is concave along a stretch, so drive
and line together are at least a convex combination of their values at its two ends.
"""

import numpy as np

from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.travel.roads.access import barrier_mesh, cut_at, site_boxes, spans_near
from frontier.travel.roads.network import Network
from frontier.travel.tracks.gradient import run_ranges
from frontier.travel.tracks.routing import Effort, anywhere, route
from frontier.travel.tracks.search import BOUND

GRAZING = 5  # clearances: what a track that touched the barriers might save
STRETCHES_IN_REACH, EFFORT = 100, Effort(1_000, 1.0)  # for the gates of one site
TINY = np.finfo(float).tiny


def map_stretch(problem: Problem, reach: float) -> float:
    """The greatest ratio of a track's length on the map to that on the ground."""
    return problem.projection.stretch(reach) if problem.projection else 1.0


def tangent_bounds(tracks: Floats, lengths: Floats, chords: Floats) -> Floats:
    """For each stretch, both ends of a line below the straight distance from its gates to some land.

    `tracks` are at most the distances from its ends, which are `chords` apart. It is at most `lengths` long.

    The worst case is one site that is as near to both ends as `tracks` allow. Along the chord the distance to
    it is a hyperbola. The line is the tangent to that which is parallel to the line through `tracks`, less
    the farthest that the road can stray from its chord.
    """
    tracks = np.maximum(tracks, tracks[:, ::-1] - chords[:, None])
    near, far = tracks.T
    lengths = np.maximum(lengths, chords)
    slope = np.clip((far - near) / np.maximum(chords, TINY), -1.0, 1.0)
    along = (chords - slope * (near + far)) / 2
    aside = np.sqrt(np.maximum(near**2 - along**2, 0.0))
    sag = near + slope * along - aside * np.sqrt(1 - slope**2)
    stray = np.sqrt(lengths**2 - chords**2) / 2
    tangents = tracks - np.where(near + far > chords, sag + stray, np.inf)[:, None]
    return higher(tangents, _lipschitz_bounds(tracks, lengths))


def straight_bounds(problem: Problem, spans: Floats, ends: Floats, tracks: Floats, reach: float) -> Floats:
    """The line for each stretch, on the ground, if land is at least `tracks` from its `ends` on the map."""
    stretch, chords = map_stretch(problem, reach), np.hypot(*(ends[:, 1] - ends[:, 0]).T)
    bounds = tangent_bounds(tracks, (spans[:, 1] - spans[:, 0]) * stretch, chords)
    return higher((bounds - _allowance(problem)) / stretch, np.zeros_like(bounds))


def winding_bounds(problem: Problem, spans: Floats, tracks: Floats, reach: float) -> Floats:
    """Likewise, if the ways round the barriers from its ends are at least `tracks` long."""
    stretch = map_stretch(problem, reach)
    return (_lipschitz_bounds(tracks, (spans[:, 1] - spans[:, 0]) * stretch) - _allowance(problem)) / stretch


def stretch_boxes(problem: Problem, spans: Floats, ends: Floats, reach: float) -> Floats:
    """A box on the map round each stretch, whose two gates are at `ends`."""
    lengths = (spans[:, 1] - spans[:, 0]) * map_stretch(problem, reach) / problem.shrink
    offsets = ends[:, 1] - ends[:, 0]
    # The stretch lies in an ellipse with its gates as foci.
    halves = np.sqrt(np.maximum(lengths[:, None] ** 2 - offsets[:, ::-1] ** 2, offsets**2)) / 2
    return np.hstack([ends.mean(axis=1) - halves, ends.mean(axis=1) + halves])


def least_rises(gates: Floats, sites: Floats) -> Floats:
    """A level line at the gap between two `run_ranges`. Infinite if no height is known in either."""
    with np.errstate(invalid="ignore"):
        gaps = np.maximum(np.maximum(gates[:, 0] - sites[:, 1], sites[:, 0] - gates[:, 1]), 0.0)
    return np.repeat(np.where(np.isnan(gaps), np.inf, gaps)[:, None], 2, axis=1)


def entrance_bounds(
    problem: Problem, network: Network, site: Floats, reach: float, cuts: Floats
) -> tuple[Floats, Floats]:
    """Gates with tracks so short that no true gate of a site gives any community a shorter trip than they do.

    Stretches also end at the mileposts `cuts`.
    """

    def build() -> tuple[Floats, Floats]:
        limit = reach * map_stretch(problem, reach) + network.grain
        spans = cut_at(spans_near(problem, network, site, limit, limit / STRETCHES_IN_REACH), cuts)
        gates = network.flat_at(spans.ravel())
        ends, boxes = gates.reshape(-1, 2, 2), np.tile(site_boxes(network, site[None]), (len(gates), 1))
        straight = np.hypot(*(gates - site).T).reshape(-1, 2)
        winding = route(barrier_mesh(problem, network), anywhere(), gates, boxes, 2 * limit, EFFORT)[:, BOUND]
        bounds = straight_bounds(problem, spans, ends, straight, reach)
        bounds = higher(bounds, winding_bounds(problem, spans, winding.reshape(-1, 2), reach))
        if problem.terrain:
            along_road = run_ranges(problem, stretch_boxes(problem, spans, ends, reach))
            rises = least_rises(along_road, run_ranges(problem, boxes[:1]))
            bounds = higher(bounds, rises)
        in_reach = bounds.min(axis=1) <= reach + network.grain
        return spans[in_reach].ravel(), bounds[in_reach].ravel()

    return memoize(("entrance bounds", problem.unpriced_digest, site.tobytes()), build)


def _allowance(problem: Problem) -> float:
    return problem.margin + (GRAZING * problem.barriers.clearance if problem.barriers else 0.0)


def _lipschitz_bounds(tracks: Floats, lengths: Floats) -> Floats:
    """The line through the lowest point that a track can reach if it shortens as fast as its gate moves."""
    tracks = np.maximum(tracks, tracks[:, ::-1] - lengths[:, None])
    sag = (lengths**2 - (tracks[:, 1] - tracks[:, 0]) ** 2) / np.maximum(2 * lengths, TINY)
    return np.asarray(tracks - sag[:, None])


def higher(first: Floats, second: Floats) -> Floats:
    """Of two lines for each stretch, the one that is higher in the middle, or else 0. None is negative."""
    first, second = (np.where(line.min(axis=1, keepdims=True) > 0, line, 0.0) for line in (first, second))
    return np.where((first.sum(axis=1) >= second.sum(axis=1))[:, None], first, second)

"""Fit sites to the setback as it is on the ground.

The search uses circles of one radius, but the map's scale varies, so the true circles differ a little. Close
to a site each of them is again a circle on the map, with the radius that a geodesic gives.
"""

import math

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.land.boxtree import leaf_items, next_branch, next_leaf
from frontier.land.land import land_of
from frontier.land.queries import Outline, is_inside, nearest_on_segment
from frontier.model.arrays import Bools, Floats
from frontier.model.layers import DEGREES
from frontier.model.problem import Problem
from frontier.model.units import METRES

ROUND_TRIP = 1e-4  # metres that a site may move between the map and longitude and latitude
OTHER_DATUM = 0.01  # and on its way into the user's own system
CIRCLES = 10
MOST_STEPS = 8
REACH = 30  # times the map's error in the setback: a site in a sharp corner slides that much farther


def map_margin(problem: Problem) -> float:
    """What is added to a setback so that it survives every change of coordinates."""
    if problem.frame is None:
        return 0.0
    return (ROUND_TRIP if problem.demand.given.crs == DEGREES else OTHER_DATUM) / METRES[problem.frame.units]


def fitted(problem: Problem, flat: Floats, setbacks: Floats) -> tuple[Floats, Bools]:
    """Each site moved the least that keeps its setback on the ground, and whether a short move was enough."""
    assert problem.frame
    land, margin = land_of(problem), map_margin(problem)
    sites, k = np.array(flat, order="C"), min(CIRCLES, len(land.protected))
    reach = REACH * (problem.frame.distortion * setbacks + margin)
    moves = np.full(len(sites), np.inf)
    for _ in range(MOST_STEPS):
        moving = np.flatnonzero(moves > margin / 10)
        if len(moving) == 0:
            break
        apart, nearest = land.finder.query(sites[moving], np.arange(1, k + 1))
        centres = land.protected[nearest]
        ground = problem.to_ground(np.vstack([centres.reshape(-1, 2), sites[moving]]))
        true = problem.frame.distances(ground[: apart.size], np.repeat(ground[apart.size :], k, axis=0))
        scale = np.where(true > margin, apart.ravel() / np.maximum(true, margin), 1.0).reshape(apart.shape)
        circles = np.dstack([centres, (setbacks[moving, None] + margin) * scale])
        moved = sites[moving]
        _move_clear(land.outline, circles, reach[moving], margin / 100, moved)
        moves[moving] = np.hypot(*(moved - sites[moving]).T)
        sites[moving] = moved
    sound = moves <= margin / 10
    return np.where(sound[:, None], sites, flat), sound


def ground_peaks(problem: Problem, peaks: Floats, clearances: Floats) -> tuple[Floats, Floats]:
    """Where some Voronoi points of the map are on the ground, and the largest setbacks that they keep."""
    if problem.frame is None:
        return peaks, clearances
    low, high = clearances - map_margin(problem), clearances / problem.shrink
    while (high - low > 1e-7 * high + map_margin(problem)).any():
        middle = (low + high) / 2
        peaks, sound = fitted(problem, peaks, middle)
        low, high = np.where(sound, middle, low), np.where(sound, high, middle)
    return peaks, low


@kernel
def _move_clear(outline: Outline, circles: Floats, reach: Floats, slack: float, sites: Floats) -> None:
    """Move each site to the nearest point of the region outside its circles, or to NaN if none is in reach.

    That point is the site itself, or lies on one or two circles, on an edge, or on a circle and an edge.
    """
    for s in range(len(sites)):
        x, y, rows = sites[s, 0], sites[s, 1], circles[s]
        best = (math.nan, math.nan, reach[s] ** 2)
        if is_inside(outline, x, y):
            best = _nearer(rows, slack, x, y, x, y, best)
        for a in range(len(rows)):
            for b in range(a + 1):
                for side in (-1.0, 1.0):
                    px, py = _on_circles(rows, a, b, side, x, y)
                    found = _nearer(rows, slack, x, y, px, py, best)
                    if found[2] < best[2] and is_inside(outline, px, py):
                        best = found
        leaf = next_leaf(outline.tree, 1, x, y, best[2])
        while leaf:
            for e in leaf_items(outline.tree, leaf, len(outline.edges)):
                px, py = nearest_on_segment(outline.edges, e, x, y)
                best = _nearer(rows, slack, x, y, px, py, best)
                for a in range(len(rows)):
                    for side in (-1.0, 1.0):
                        px, py = _on_edge(outline.edges, e, rows, a, side)
                        best = _nearer(rows, slack, x, y, px, py, best)
            leaf = next_leaf(outline.tree, next_branch(leaf), x, y, best[2])
        sites[s, 0], sites[s, 1] = best[0], best[1]


@kernel
def _nearer(
    circles: Floats, slack: float, x: float, y: float, px: float, py: float, best: tuple[float, float, float]
) -> tuple[float, float, float]:
    """(px, py) and its squared distance from (x, y), if it is clear and beats `best`. NaN never does."""
    distance2 = (px - x) ** 2 + (py - y) ** 2
    if not distance2 < best[2]:
        return best
    for k in range(len(circles)):
        if math.hypot(px - circles[k, 0], py - circles[k, 1]) < circles[k, 2] - slack:
            return best
    return px, py, distance2


@kernel
def _on_circles(circles: Floats, a: int, b: int, side: float, x: float, y: float) -> tuple[float, float]:
    """A crossing of circles a and b, or NaN. If they are one, its point towards or away from (x, y)."""
    cx, cy, radius = circles[a, 0], circles[a, 1], circles[a, 2]
    dx, dy = (x - cx, y - cy) if a == b else (circles[b, 0] - cx, circles[b, 1] - cy)
    apart = math.hypot(dx, dy)
    along = side * radius if a == b else (apart**2 + radius**2 - circles[b, 2] ** 2) / (2 * apart)
    aside = side * np.sqrt(radius**2 - along**2)
    return cx + (along * dx - aside * dy) / apart, cy + (along * dy + aside * dx) / apart


@kernel
def _on_edge(edges: Floats, e: int, circles: Floats, a: int, side: float) -> tuple[float, float]:
    """A crossing of an edge and a circle, or NaN."""
    dx, dy = edges[e, 2] - edges[e, 0], edges[e, 3] - edges[e, 1]
    cx, cy, length2 = circles[a, 0] - edges[e, 0], circles[a, 1] - edges[e, 1], dx * dx + dy * dy
    share = (
        cx * dx + cy * dy + side * np.sqrt(length2 * circles[a, 2] ** 2 - (cx * dy - cy * dx) ** 2)
    ) / length2
    if not 0 <= share <= 1:
        return math.nan, math.nan
    return edges[e, 0] + share * dx, edges[e, 1] + share * dy

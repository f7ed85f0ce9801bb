"""Fit sites to the setback as it is on the ground, from the true shapes.

The search uses circles of one radius, but the map's scale varies, so the true circles differ a little. Close
to a site each of them is again a circle on the map, with the radius that a geodesic gives. An edge is kept
clear by one more circle at each step, around its point that is nearest to the site.
"""

import math

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.land.boxtree import leaf_items, next_branch, next_leaf
from frontier.land.clearance import signed_clearances
from frontier.land.land import land_of
from frontier.land.point_location import Outline, is_inside, nearest_on_segment
from frontier.land.region import sliver_width
from frontier.land.samples import samples_of
from frontier.land.signed_distances import nearest_edges
from frontier.model.arrays import Bools, Floats
from frontier.model.problem import Problem
from frontier.model.units import METRES

ROUND_TRIP = 1e-4  # metres that a site may move between the map and longitude and latitude
OTHER_DATUM = 0.01  # and on its way into the user's own system
CIRCLES = 10
MOST_STEPS, MOST_STEPS_WITH_EDGES = 8, 16
LONGEST_MOVE = 30  # times the map's error in the setback: a site in a sharp corner slides that far
OFF_EDGE = np.array([0.6, 0.8])  # the way off an edge for a site exactly on it


def map_margin(problem: Problem) -> float:
    """What is added to a setback so that it survives every change of coordinates."""
    if problem.projection is None:
        return sliver_width(problem) if problem.setback_rules else 0.0
    metres = ROUND_TRIP if problem.is_in_degrees else OTHER_DATUM
    return metres / METRES[problem.projection.units] + 1.2 * edge_bend(problem)


def edge_bend(problem: Problem) -> float:
    """The farthest that an edge which D is measured from lies, on the map, from the true one."""
    return max((rule.margin for rule in problem.setback_rules), default=0.0)


def sure_distance(problem: Problem, distance: float) -> float:
    """A map distance from the land's protected points that surely keeps a ground distance from the shapes."""
    if problem.projection and problem.setback_rules:
        distance *= problem.projection.stretch(distance)
    return samples_of(problem).sure(distance + map_margin(problem))


def fitted(problem: Problem, projected: Floats, setbacks: Floats) -> tuple[Floats, Bools]:
    """Each site moved the least that keeps its setback on the ground, and whether a short move was enough."""
    margin, has_edges = map_margin(problem), bool(problem.setback_rules)
    if margin == 0 or len(problem.protected) == 0:
        return projected, np.ones(len(projected), bool)
    land, sites, distances = land_of(problem), np.array(projected, order="C"), setbacks + problem.site_radius
    errors = distances * (1 / problem.shrink - 1) + margin
    if has_edges:
        distinct, back = np.unique(distances, return_inverse=True)
        errors += (np.array([sure_distance(problem, each) for each in distinct]) - distinct)[back]
    feet = np.full((len(sites), MOST_STEPS_WITH_EDGES if has_edges else 0, 2), np.nan)
    moves = np.where(has_edges | (distances > 0), np.inf, 0.0)
    for step in range(MOST_STEPS_WITH_EDGES if has_edges else MOST_STEPS):
        moving = np.flatnonzero(moves > margin / 10)
        if len(moving) == 0:
            break
        moved = sites[moving]
        if has_edges:
            moved, feet[moving, step] = _beside_edges(problem, moved, margin)
        nearest = land.finder.query(moved, np.arange(1, min(CIRCLES, len(land.protected)) + 1))[1]
        centres = np.hstack([land.protected[nearest], feet[moving, : step + 1]])
        relevant = distances[moving] + (LONGEST_MOVE + 2) * errors[moving]
        radii = (distances[moving, None] + margin) * _scales(problem, moved, centres, relevant, margin)
        radii[distances[moving] == 0, : nearest.shape[1]] = 0.0
        _move_clear(
            land.outline, np.dstack([centres, radii]), LONGEST_MOVE * errors[moving], margin / 100, moved
        )
        moves[moving] = np.hypot(*(moved - sites[moving]).T)
        sites[moving] = moved
    sound = moves <= margin / 10
    return np.where(sound[:, None], sites, projected), sound


def ground_voronoi_points(
    problem: Problem, voronoi_points: Floats, clearances: Floats
) -> tuple[Floats, Floats]:
    """Where some Voronoi points of the map are on the ground, and the largest setbacks that they keep."""
    margin = map_margin(problem)
    low, high = clearances - margin - problem.site_radius, clearances / problem.shrink - problem.site_radius
    if problem.setback_rules:
        low = signed_clearances(problem, problem.unproject(voronoi_points), voronoi_points)[1] - margin
    voronoi_points = voronoi_points.copy()
    while len(rows := np.flatnonzero(high - low > 1e-7 * np.abs(high) + margin)):
        middle = (low[rows] + high[rows]) / 2
        voronoi_points[rows], sound = fitted(
            problem, voronoi_points[rows], middle.clip(min=-problem.site_radius)
        )
        low[rows[sound]], high[rows[~sound]] = middle[sound], middle[~sound]
    return voronoi_points, low


def _beside_edges(problem: Problem, sites: Floats, margin: float) -> tuple[Floats, Floats]:
    """The sites, put just outside any shape that they are on or in, and the nearest point of an edge."""
    edges = [nearest_edges(problem, rule, sites) for rule in problem.setback_rules]
    nearest, every = np.argmin([each.distances for each in edges], axis=0), np.arange(len(sites))
    distances = np.array([each.distances for each in edges])[nearest, every]
    feet = np.array([each.feet for each in edges])[nearest, every]
    on_edge = np.abs(distances) < margin / 100
    outwards = np.where(on_edge[:, None], OFF_EDGE, feet - sites)
    beside = feet + margin / 2 * outwards / np.hypot(*outwards.T)[:, None]
    return np.where((on_edge | (distances < 0))[:, None], beside, sites), feet


def _scales(problem: Problem, sites: Floats, centres: Floats, limits: Floats, margin: float) -> Floats:
    """The ratio of the map distance to the true one, from each site to its centres within a limit. Else 1."""
    scales = np.ones(centres.shape[:2])
    if problem.projection is None:
        return scales
    apart = np.hypot(*(centres - sites[:, None]).transpose(2, 0, 1))
    rows, columns = np.nonzero((apart <= limits[:, None]) & (apart > 10 * margin))
    lonlat = problem.unproject(np.vstack([centres[rows, columns], sites]))
    true = problem.projection.distances(lonlat[: len(rows)], lonlat[len(rows) + rows])
    scales[rows, columns] = apart[rows, columns] / true
    return scales


@kernel
def _move_clear(outline: Outline, circles: Floats, limits: Floats, slack: float, sites: Floats) -> None:
    """Move each site to the nearest point of the region outside its circles, or to NaN beyond its limit.

    That point is the site itself, or lies on one or two circles, on an edge, or on a circle and an edge.
    """
    for s in range(len(sites)):
        x, y, rows = sites[s, 0], sites[s, 1], circles[s]
        best = (math.nan, math.nan, limits[s] ** 2)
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

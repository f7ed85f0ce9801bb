"""Tracks on the flat map from many starts to a target: straight where that is clear, and else by a search."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.land.boxtree import FAR, build_tree, hilbert_order, segment_tree
from frontier.land.point_location import AllowedLand, Outline, is_clear, proposed_point
from frontier.model.arrays import Floats
from frontier.travel.tracks.clipping import MOST_SIDES, nearest_within
from frontier.travel.tracks.mesh import NO_TRIANGLE, Mesh, is_visible, triangle_at
from frontier.travel.tracks.search import (
    BOUND,
    LENGTH,
    SPARE,
    Search,
    Target,
    X,
    Y,
    corners_of,
    new_search,
    shortest_path,
)

EVERYWHERE = np.array([-FAR, -FAR, FAR, FAR])  # the box that leaves out nothing
MORE_STEPS = 8
ROOM = 1e-6  # of the limit, for rounding


class Effort(NamedTuple):
    """The most `steps` of a search, and the `weight` of its potentials, which must be 1 for a bound."""

    steps: int
    weight: float


STRAIGHT = Effort(0, 1.0)
HASTY = Effort(600, 1.3)  # where thousands of tracks are tried
CAREFUL = Effort(3_000, 1.0)
THOROUGH = Effort(30_000, 1.0)


def target_of(land: AllowedLand, mesh: Mesh | None = None, horizon: float = 0.0) -> Target:
    """The land as a target. With a `mesh`, distances to it of up to `horizon` guide the search."""
    return Target(land, np.zeros(0 if mesh is None else len(mesh.xy)), horizon)


def lines_as_land(segments: Floats, outline: Floats) -> AllowedLand:
    """Land whose rim is these rows of (x0, y0, x1, y1), and whose inside is what `outline` encloses."""
    segments, nothing = segments[hilbert_order(segments[:, :2] + segments[:, 2:])], np.empty((0, 2))
    pieces, outline = np.pad(segments, ((0, 0), (0, 3))), np.array(outline, np.float64)
    return AllowedLand(
        Outline(outline, segment_tree(outline)),
        nothing,
        build_tree(nothing, nothing),
        pieces,
        segment_tree(segments),
        0.0,
    )


@cache
def anywhere() -> Target:
    """The target that only a box narrows."""
    return target_of(lines_as_land(np.empty((0, 4)), np.array([[FAR, -FAR, FAR, FAR]])))


def route(
    mesh: Mesh | None, target: Target, starts: Floats, boxes: Floats, limit: float, effort: Effort
) -> Floats:
    """For each start and box: the X, Y and LENGTH of the best track found, and a BOUND on every track.

    Where none under `limit` is found, X and Y are NaN and the length is infinite.
    """
    starts, boxes, found = np.array(starts, order="C"), np.array(boxes, order="C"), np.empty((len(starts), 4))
    go_straight(target.land, starts, boxes, limit, np.empty((MOST_SIDES, 3)), found)
    if mesh is not None:
        go_round(mesh, target, starts, boxes, limit, new_search(mesh, *effort), found)
    return found


def path_to(mesh: Mesh | None, target: Target, start: Floats, box: Floats, limit: float) -> Floats | None:
    """The points of the shortest track, or None if it is not under `limit`."""
    starts, boxes, steps = np.array([start]), np.array([box]), THOROUGH.steps
    straight = route(None, target, starts, boxes, limit, STRAIGHT)
    found, corners = straight, np.empty((0, 2))
    while mesh is not None:
        found, search = straight.copy(), new_search(mesh, steps, 1.0)
        searched = go_round(mesh, target, starts, boxes, limit, search, found)
        if not found[0, BOUND] < min(found[0, LENGTH], limit):
            corners = corners_of(search) if searched and found[0, LENGTH] < limit else corners
            break
        steps *= MORE_STEPS
    return np.vstack([start, corners, found[0, :LENGTH]]) if found[0, LENGTH] < limit else None


@kernel
def _keep(land: AllowedLand, x: float, y: float, length: float, bound: float, found: Floats, k: int) -> None:
    """The rim only proposes an end, which is kept if it is clear of all protected points too."""
    is_sound = not math.isnan(x) and is_clear(land, x, y, land.setback)
    found[k, X], found[k, Y], found[k, LENGTH] = (
        (x, y, length) if is_sound else (math.nan, math.nan, math.inf)
    )
    found[k, BOUND] = bound


@kernel
def go_straight(
    land: AllowedLand, starts: Floats, boxes: Floats, limit: float, sides: Floats, found: Floats
) -> None:
    """Fill `found` with straight tracks. Each point of the land that is met limits the next search."""
    last_x = last_y = math.nan
    for k in range(len(starts)):
        x, y, box = starts[k, 0], starts[k, 1], (boxes[k, 0], boxes[k, 1], boxes[k, 2], boxes[k, 3])
        known = math.sqrt((last_x - x) ** 2 + (last_y - y) ** 2) + ROOM * limit
        px, py = proposed_point(land, x, y, known if known < limit else limit)
        if math.isnan(px) and known < limit:
            px, py = proposed_point(land, x, y, limit)
        last_x, last_y = px, py
        if px < box[0] or py < box[1] or px > box[2] or py > box[3]:
            bounds = (
                max(box[0], x - limit),
                max(box[1], y - limit),
                min(box[2], x + limit),
                min(box[3], y + limit),
            )
            dx, dy, distance = nearest_within(land, x, y, sides, 0, bounds, box, limit)
            px, py = (x + dx, y + dy) if distance < limit else (math.nan, math.nan)
        length = limit if math.isnan(px) else math.hypot(px - x, py - y)
        _keep(land, px, py, length, length, found, k)


@kernel
def go_round(
    mesh: Mesh, target: Target, starts: Floats, boxes: Floats, limit: float, search: Search, found: Floats
) -> int:
    """Replace the straight tracks that are barred, and count the searches."""
    searched, best = 0, search.best
    for k in range(len(starts)):
        if found[k, BOUND] >= limit:
            continue
        x, y, box = starts[k, 0], starts[k, 1], (boxes[k, 0], boxes[k, 1], boxes[k, 2], boxes[k, 3])
        triangle = triangle_at(mesh, x, y)
        if triangle == NO_TRIANGLE:
            _keep(target.land, math.nan, math.nan, limit, limit, found, k)
        elif is_visible(mesh, triangle, x, y, found[k, X], found[k, Y]):
            continue
        elif len(search.keys) == SPARE:
            _keep(target.land, math.nan, math.nan, limit, found[k, BOUND], found, k)
        else:
            shortest_path(mesh, target, box, triangle, x, y, limit, search)
            _keep(target.land, best[X], best[Y], best[LENGTH], max(best[BOUND], found[k, BOUND]), found, k)
            searched += 1
    return searched

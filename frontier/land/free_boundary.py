"""The exact boundary of a polygon less a union of equal discs: the allowed land at one setback.

Within a Voronoi cell only the cell's own disc matters. So an edge is cut by one circle in each cell that it
crosses, and a circle only by its Delaunay neighbours.
"""

import math

import numpy as np
import shapely
from scipy.spatial import KDTree

from frontier.compiled.kernels import kernel
from frontier.earth.shapes import segments_of
from frontier.land.boxtree import build_tree, hilbert_order
from frontier.land.land import Land
from frontier.land.point_location import AllowedLand, Outline, is_inside
from frontier.land.voronoi import VoronoiCells
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize

ROUNDING = 1e-10  # the share of the setback that a point may lack, a tenth of what a plan may
TURN = 2 * math.pi
LEAST_CORNER = math.radians(0.1)  # an edge that was subdivided for the map turns by less


def allowed_land(land: Land, setback: float) -> AllowedLand:
    """The land that is at least `setback` from every protected point."""
    setback = setback if len(land.protected) else 0.0
    return memoize(("free boundary", land.key, setback), lambda: _build(land, setback))


def feasible_voronoi_points(land: Land, setback: float) -> Floats:
    """The Voronoi points that keep the setback."""
    return land.voronoi_points[: np.searchsorted(-land.clearances, -setback * (1 - ROUNDING), side="right")]


def published_voronoi_points(land: Land, setback: float) -> Floats:
    """The Voronoi points as the paper counts them: without the vertices that only subdivide an edge."""
    voronoi_points = feasible_voronoi_points(land, setback)
    edges = segments_of(shapely.get_parts(land.region))[0]
    headings = np.arctan2(edges[:, 3] - edges[:, 1], edges[:, 2] - edges[:, 0])
    turns = np.abs((np.diff(headings) + math.pi) % TURN - math.pi)
    joints = edges[1:, :2][(turns < LEAST_CORNER) & (edges[1:, :2] == edges[:-1, 2:]).all(axis=1)]
    is_joint = KDTree(joints).query(voronoi_points)[0] <= 64 * land.grain
    if len(land.protected) > 1:
        first, second = land.finder.query(voronoi_points, 2)[0].T
        is_joint &= second > first * (1 + ROUNDING)
    is_joint[:1] = False
    return np.compress(~is_joint, voronoi_points, axis=0)


def _build(land: Land, setback: float) -> AllowedLand:
    radius = setback * (1 + ROUNDING / 10) + land.grain + land.merge_radius if setback else 0.0
    edges, cuts, cut_owners = _free_edges(land, radius)
    voronoi_points = feasible_voronoi_points(land, setback)
    is_tiny = land.clearances[: len(voronoi_points)] < radius * (1 + 1e-6)
    tiny_pockets = voronoi_points[is_tiny]  # pockets too small to have a boundary
    straight = np.vstack([edges, np.hstack([tiny_pockets, tiny_pockets])])
    pieces = np.vstack([np.pad(straight, ((0, 0), (0, 3))), _free_arcs(land, radius, cuts, cut_owners)])
    pieces = pieces[hilbert_order(pieces[:, :2] + pieces[:, 2:4])]
    starts, ends, radii = pieces[:, :2], pieces[:, 2:4], pieces[:, 6:]
    half_chords2 = ((ends - starts) ** 2).sum(axis=1, keepdims=True) / 4
    bulge = radii - np.sqrt(np.maximum(radii**2 - half_chords2, 0.0))
    tree = build_tree(np.minimum(starts, ends) - bulge, np.maximum(starts, ends) + bulge)
    return AllowedLand(
        land.outline, land.protected, land.protected_tree, pieces, tree, setback * (1 - ROUNDING)
    )


def _free_edges(land: Land, radius: float) -> tuple[Floats, Floats, Ints]:
    """The outline outside all circles, and the angle and circle of each crossing."""
    slack = 1e-9 * radius + land.grain  # a needless cut is harmless, a missed one is not
    may_be_free = land.part_distances >= radius - 4 * slack
    parts, owners = land.parts[may_be_free], land.owners[may_be_free]
    starts, ends, centres = parts[:, :2], parts[:, 2:], land.cells.points[owners]
    length = np.maximum(np.hypot(*(ends - starts).T), 1e-300)
    direction = (ends - starts) / length[:, None]
    east, north = (centres - starts).T
    along = east * direction[:, 0] + north * direction[:, 1]
    aside = east * direction[:, 1] - north * direction[:, 0]
    half = np.sqrt(np.maximum(radius**2 - aside**2, 0.0))
    enter, leave = along - half, along + half
    hit = (half > 0) & (leave > 0) & (enter < length)
    entries, exits = starts + direction * enter[:, None], starts + direction * leave[:, None]
    before, after = hit & (enter >= 0), hit & (leave <= length)
    edges = [parts[~hit], np.hstack([starts, entries])[before], np.hstack([exits, ends])[after]]
    cut = np.tile(half > 0, 2) & (
        np.abs(np.concatenate([enter, leave]) - np.tile(length / 2, 2)) <= np.tile(length / 2 + slack, 2)
    )
    offsets = np.vstack([entries - centres, exits - centres])[cut]
    owners = np.tile(owners, 2)[cut]
    order = np.argsort(owners, kind="stable")
    return np.vstack(edges), np.arctan2(offsets[:, 1], offsets[:, 0])[order], owners[order]


def _free_arcs(land: Land, radius: float, cuts: Floats, cut_owners: Ints) -> Floats:
    if radius == 0:
        return np.empty((0, 7))
    cells = land.cells
    first_cut = np.searchsorted(cut_owners, np.arange(len(cells.first)))
    most = (2 * np.diff(cells.first) + np.diff(first_cut) + 3)[cells.radii >= radius]
    arcs = np.empty((most.sum(), 7))
    size = _trace_arcs(cells, land.outline, radius, cuts, first_cut, np.empty((most.max(initial=0), 2)), arcs)
    return arcs[:size]


@kernel
def _trace_arcs(
    cells: VoronoiCells,
    outline: Outline,
    radius: float,
    cuts: Floats,
    first_cut: Ints,
    events: Floats,
    arcs: Floats,
) -> int:
    """Go round each circle, counting the neighbours' circles that cover it, and write the free stretches."""
    size = 0
    for i in range(len(cells.points)):
        if cells.radii[i] < radius:
            continue
        cx, cy = cells.points[i, 0], cells.points[i, 1]
        count, covered = _overlaps(cells, i, radius, events)
        for k in range(first_cut[i], first_cut[i + 1]):
            count = _insert(events, count, cuts[k] % TURN, 0.0)
        for third in range(1, 4):
            count = _insert(events, count, TURN * third / 3, 0.0)
        start = 0.0
        for k in range(count):
            end = events[k, 0]
            middle = (start + end) / 2
            free = covered == 0 and end > start
            if free and is_inside(outline, cx + radius * math.cos(middle), cy + radius * math.sin(middle)):
                arcs[size, 0], arcs[size, 1] = cx + radius * math.cos(start), cy + radius * math.sin(start)
                arcs[size, 2], arcs[size, 3] = cx + radius * math.cos(end), cy + radius * math.sin(end)
                arcs[size, 4], arcs[size, 5], arcs[size, 6] = cx, cy, radius
                size += 1
            start, covered = end, covered + events[k, 1]
    return size


@kernel
def _overlaps(cells: VoronoiCells, i: int, radius: float, events: Floats) -> tuple[int, float]:
    """List the angles at which circle i enters (+1) and leaves (-1) its neighbours' circles.

    Returns their number, and how many circles cover the angle 0.
    """
    count, covered = 0, 0.0
    for k in range(cells.first[i], cells.first[i + 1]):
        other = cells.neighbours[k]
        dx, dy = cells.points[other, 0] - cells.points[i, 0], cells.points[other, 1] - cells.points[i, 1]
        distance = math.sqrt(dx * dx + dy * dy)
        if distance < 2 * radius:
            towards, half = math.atan2(dy, dx), math.acos(distance / (2 * radius))
            enter, leave = (towards - half) % TURN, (towards + half) % TURN
            count = _insert(events, _insert(events, count, enter, 1.0), leave, -1.0)
            covered += enter > leave
    return count, covered


@kernel
def _insert(events: Floats, count: int, angle: float, change: float) -> int:
    """Add an event to the first `count`, which are in order of angle."""
    k = count
    while k > 0 and events[k - 1, 0] > angle:
        events[k, 0], events[k, 1] = events[k - 1, 0], events[k - 1, 1]
        k -= 1
    events[k, 0], events[k, 1] = angle, change
    return count + 1

"""Access tracks on the ground: where gates may open, how a track runs, and how long it counts as.

A track is the shortest way round the barriers from the gate to the site's centre, and counts as
    max(its length, RUN_PER_RISE x the difference in height between its ends).
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
import shapely

from frontier.land.region import study_bounds
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.travel.roads.gates import nearest_mileposts, road_finder
from frontier.travel.roads.network import Network
from frontier.travel.tracks.gradient import rise_lengths
from frontier.travel.tracks.mesh import Mesh, are_free, mesh_of, walls_of
from frontier.travel.tracks.routing import (
    EVERYWHERE,
    STRAIGHT,
    THOROUGH,
    Effort,
    anywhere,
    lines_as_land,
    path_to,
    route,
    target_of,
)
from frontier.travel.tracks.search import BOUND, LENGTH

LEEWAY = 10  # grains: a gate keeps so far from a wall, and a track that comes so near has reached its site
GATEWAY = 100_000  # grains, or 10 m: the roads of a junction may lie so near to a gate
DETOUR = 2.0  # times the reach: how much longer than a straight line a track is still measured


def barrier_mesh(problem: Problem, network: Network) -> Mesh | None:
    """The mesh round the problem's barriers. None without any."""
    barriers = problem.barriers
    if barriers is None or len(barriers.projected) == 0:
        return None

    def build() -> Mesh:
        roads = np.concatenate([network.points.min(axis=0), network.points.max(axis=0)])
        return mesh_of(barriers.projected, barriers.clearance, np.array([roads, study_bounds(problem)]))

    return memoize(("barrier mesh", _mesh_key(problem, network)), build)


def open_spans(problem: Problem, network: Network) -> Floats:
    """The first and last milepost of each part of a link where gates may open, in order."""
    mesh, spans = barrier_mesh(problem, network), network.spans[network.takes_gates]
    if mesh is None:
        return np.asarray(spans)

    def build() -> Floats:
        crossings, leeway = _crossings(network, walls_of(mesh)), LEEWAY * network.grain
        starts = np.append(spans[:, 0], crossings + leeway)[np.argsort(np.append(spans[:, 0], crossings))]
        ends = np.append(spans[:, 1], crossings - leeway)[np.argsort(np.append(spans[:, 1], crossings))]
        parts = np.column_stack([starts, ends])[starts <= ends]
        return np.asarray(parts[are_free(mesh, network.flat_at(parts.mean(axis=1)))])

    return memoize(("open spans", _mesh_key(problem, network)), build)


def cut_evenly(spans: Floats, parts: Ints) -> tuple[Floats, Ints]:
    """Each span in so many equal parts, which leave no crack, and the span of each."""
    whole = np.repeat(np.arange(len(spans)), parts)
    place = np.arange(len(whole)) - (np.cumsum(parts) - parts)[whole]
    shares = (place[:, None] + np.arange(2)) / parts[whole, None]
    low, high = spans[whole, :1], spans[whole, 1:]
    return np.where(shares == 1, high, np.minimum(low + shares * (high - low), high)), whole


def cut_at(spans: Floats, mileposts: Floats) -> Floats:
    """Spans that are in order, cut at those of the mileposts that lie inside them."""
    rows = np.searchsorted(spans[:, 0], mileposts) - 1
    cuts = np.unique(mileposts[(rows >= 0) & (mileposts < spans[rows, 1])]) if len(spans) else mileposts[:0]
    return np.sort(np.vstack([spans, np.column_stack([cuts, cuts])]), axis=0)


def spans_near(problem: Problem, network: Network, site: Floats, reach: float, longest: float) -> Floats:
    """Spans up to `longest` that hold every open gate within the map distance `reach` of a point."""
    spans = open_spans(problem, network)
    for limit in (np.inf, reach, longest):
        spans = cut_evenly(spans, np.ceil(np.ptp(spans, axis=1) / limit).clip(min=1).astype(np.int64))[0]
        apart = np.hypot(*(network.flat_at(spans.mean(axis=1)) - site).T)
        spans = spans[apart <= reach + np.ptp(spans, axis=1)]
    return spans


def site_boxes(network: Network, sites: Floats) -> Floats:
    """The box in which a track reaches each site."""
    return np.hstack([sites - LEEWAY * network.grain, sites + LEEWAY * network.grain])


def tracks_between(
    problem: Problem, network: Network, gates: Floats, sites: Floats, reach: float
) -> list[Floats]:
    """The points on the map of the track from each gate to its site. Straight where barriers leave none."""
    tracks = list(np.stack([gates, sites], axis=1))
    mesh, boxes = barrier_mesh(problem, network), site_boxes(network, sites)
    if mesh is None:
        return tracks

    def detour(k: int) -> Floats:
        limit = float(np.hypot(*(sites[k] - gates[k]))) + DETOUR * reach
        path = path_to(mesh, anywhere(), gates[k], boxes[k], limit)
        return np.array([gates[k], sites[k]]) if path is None else np.vstack([path[:-1], sites[k]])

    straight = route(mesh, anywhere(), gates, boxes, np.inf, STRAIGHT)
    for k in np.flatnonzero(np.isinf(straight[:, LENGTH])).tolist():
        key = ("track", _mesh_key(problem, network), reach, gates[k].tobytes(), sites[k].tobytes())
        tracks[k] = memoize(key, partial(detour, k))
    return tracks


def crosses_roads(network: Network, tracks: Sequence[Floats]) -> Bools:
    """Which tracks on the map meet a road beyond their gates, other than at a bridge or a tunnel."""
    roads = memoize(
        ("gate roads", network.digest), lambda: shapely.STRtree(network.lines()[network.takes_gates])
    )
    lines = np.array([shapely.LineString(track) for track in tracks], dtype=object)
    beyond = shapely.difference(lines, shapely.buffer(shapely.get_point(lines, 0), GATEWAY * network.grain))
    return np.isin(np.arange(len(tracks)), roads.query(beyond, "intersects")[0])


def track_margin(problem: Problem, network: Network) -> float:
    """How much longer than a search's track the judge's may be, as it ends anywhere in `site_boxes`."""
    return 3 * LEEWAY * network.grain if problem.barriers else 0.0


def counted_lengths(
    problem: Problem, network: Network, gates: Floats, sites: Floats, on_map: Floats, reach: float
) -> Floats:
    """At least what tracks that are so long on the map count as. Infinite where that is beyond `reach`."""
    lengths = on_map / problem.shrink
    if problem.barriers:
        lengths += np.minimum(lengths, track_margin(problem, network))
    if problem.terrain:
        rows = np.flatnonzero(lengths <= reach)
        lengths[rows] = np.maximum(lengths[rows], rise_lengths(problem, gates[rows], sites[rows]))
    return np.where(lengths <= reach, lengths, np.inf)


def track_lengths(
    problem: Problem, network: Network, gates: Floats, sites: Floats, reach: float, effort: Effort = THOROUGH
) -> Floats:
    """The `counted_lengths` of the tracks found from gates to their sites."""
    lengths = np.hypot(*(sites - gates).T)
    if effort is not STRAIGHT and (mesh := barrier_mesh(problem, network)) is not None:
        found = route(mesh, anywhere(), gates, site_boxes(network, sites), reach + network.grain, effort)
        lengths = np.maximum(lengths, found[:, LENGTH])
    return counted_lengths(problem, network, gates, sites, lengths, reach)


def closest_mileposts(
    problem: Problem, network: Network, sites: Floats, reach: float, effort: Effort = THOROUGH
) -> Floats:
    """The gate nearest to each site round the barriers, or NaN if none is within `reach` on the map."""
    mesh, spans = barrier_mesh(problem, network), open_spans(problem, network)
    if mesh is None:
        return nearest_mileposts(network, sites)
    key = ("roads as a target", _mesh_key(problem, network), reach)
    nothing = np.empty((0, 4))
    roads = memoize(key, lambda: target_of(lines_as_land(road_finder(network).pieces, nothing), mesh, reach))
    found = route(mesh, roads, sites, np.tile(EVERYWHERE, (len(sites), 1)), reach, effort)
    for k in (
        np.flatnonzero(found[:, BOUND] < np.minimum(found[:, LENGTH], reach)) if effort is THOROUGH else ()
    ):
        path = path_to(mesh, roads, sites[k], EVERYWHERE, reach)
        found[k, :LENGTH] = np.nan if path is None else path[-1]
    mileposts, rows = np.full(len(sites), np.nan), np.flatnonzero(np.isfinite(found[:, 0]) & (len(spans) > 0))
    mileposts[rows] = _onto(spans, nearest_mileposts(network, found[rows, :LENGTH]))
    return mileposts


def _mesh_key(problem: Problem, network: Network) -> tuple[str, ...]:
    assert problem.barriers
    return problem.barriers.digest, network.digest, problem.outline.digest


def _onto(spans: Floats, mileposts: Floats) -> Floats:
    """The nearest milepost in any of these spans."""
    rows = np.searchsorted((spans[:-1, 1] + spans[1:, 0]) / 2, mileposts)
    return np.asarray(np.clip(mileposts, *spans[rows].T))


def _crossings(network: Network, walls: Floats) -> Floats:
    """The mileposts at which roads that take gates cross walls."""
    pieces, _, numbers = road_finder(network)
    roads = shapely.STRtree(shapely.linestrings(pieces.reshape(-1, 2, 2)))
    wall, piece = roads.query(shapely.linestrings(walls.reshape(-1, 2, 2)))
    (a, b), (c, d) = pieces[piece].view(complex).T, walls[wall].view(complex).T
    with np.errstate(divide="ignore", invalid="ignore"):
        along_road, along_wall = np.imag(np.conj(c - a) * [d - c, b - a]) / np.imag(np.conj(b - a) * (d - c))
    crosses = (np.abs(along_road - 0.5) <= 0.5 + 1e-9) & (np.abs(along_wall - 0.5) <= 0.5 + 1e-9)
    before, after = network.mileposts[numbers[piece[crosses]] + np.arange(2)[:, None]]
    return np.asarray(np.clip(before + along_road[crosses] * (after - before), before, after))

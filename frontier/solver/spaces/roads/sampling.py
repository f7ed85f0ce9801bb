"""The pool of locations that searches start from, with lazy evaluation of tracks.

It has every gate of the frontage with its nearest site. Where a rise, a site's own cost or another site can
make that a poor choice, it also has points of the land with the gates that suit them. A straight track is a
lower bound, so the way round the barriers is found only for the locations that it makes look best.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from frontier.land.cost_field import cheap_places, costs_at
from frontier.land.locations import thinned
from frontier.model.arrays import Bools, Floats, Ints
from frontier.solver.spaces.roads.frontage import Frontage, frontage_of
from frontier.solver.spaces.roads.locations import (
    MILEPOST,
    OWNER,
    TRACK,
    at_gates,
    at_sites,
    in_reach,
    of_pairs,
    owners_of,
)
from frontier.solver.spaces.roads.placement import SitePlacement
from frontier.travel.roads.entrances import shortest_entrance
from frontier.travel.tracks.gradient import runs_at
from frontier.travel.tracks.routing import HASTY, STRAIGHT, THOROUGH

FEET_SHARE = 0.25  # of a sample, for gates where the heaviest communities join the roads
LAZY_ROUNDS = 3
LAND_POINTS, GATES_TRIED = 600, 32  # of each kind, and for each of them
LIGHT_LOAD = 0.1  # of all weight: a site with this load is taken to share out its own cost


@dataclass(frozen=True, eq=False)
class Pool:
    """`locations` in order of owner and milepost, with their gates' `detours` and a `tree` of those gates.

    Those that `are_straight` ignore the barriers. `routed` has their true rows, once `is_routed` says so.
    """

    locations: Floats
    detours: Floats
    tree: KDTree
    are_straight: Bools
    routed: Floats
    is_routed: Bools

    def take(self, placement: SitePlacement, rows: Ints) -> Floats:
        """These locations with true tracks. Threads that meet here write the same rows."""
        new = np.unique(rows[self.are_straight[rows] & ~self.is_routed[rows]])
        if len(new):
            straight = self.locations[new]
            self.routed[new] = at_gates(placement, straight[:, MILEPOST], owners_of(straight), HASTY)
            self.is_routed[new] = True
        return self.routed[rows]

    def sample(self, placement: SitePlacement, most: int) -> Floats:
        """The best of each run of neighbours and of each owner, and those nearest to heavy communities."""
        problem, count = placement.problem, len(self.locations)
        if count <= most:
            return _with_every_owner(placement, in_reach(self.take(placement, np.arange(count))))
        heaviest = np.argsort(-problem.weights, kind="stable")[: int(FEET_SHARE * most)]
        chosen = [self.tree.query(problem.demand.projected[heaviest])[1]]
        scores = [self.detours]
        if problem.site_costs:
            costs = problem.rates.site * costs_at(problem, self.locations[:, :2])
            scores.append(self.detours + costs / (LIGHT_LOAD * problem.total_weight))
        runs = np.arange(count) * ((most - len(heaviest)) // len(scores)) // count
        opens = (np.diff(runs, prepend=-1) > 0) | (np.diff(self.locations[:, OWNER], prepend=-np.inf) > 0)
        chosen += [self._best_of_runs(placement, opens, each) for each in scores]
        return _with_every_owner(placement, in_reach(self.take(placement, np.unique(np.concatenate(chosen)))))

    def _best_of_runs(self, placement: SitePlacement, opens: Bools, scores: Floats) -> Ints:
        runs, pace = np.cumsum(opens), placement.network.off_road_pace
        tracks, is_true = self.locations[:, TRACK].copy(), ~self.are_straight
        for _ in range(0 if is_true.all() else LAZY_ROUNDS):
            best = np.lexsort((scores + pace * tracks, runs))[opens]
            tracks[best], is_true[best] = self.take(placement, best)[:, TRACK], True
        return np.asarray(np.lexsort((np.where(is_true, scores + pace * tracks, np.inf), runs))[opens])


def pool_of(placement: SitePlacement) -> Pool:
    """The pool at the placement's setback."""
    frontage = frontage_of(placement)
    gates = np.flatnonzero(placement.is_usable(frontage.gate_owners))
    nearest = at_gates(placement, frontage.gate_mileposts[gates], frontage.gate_owners[gates], STRAIGHT)
    is_near = np.isfinite(nearest[:, TRACK])
    locations, detours = nearest[is_near], frontage.detours[gates[is_near]]
    are_straight = np.full(len(locations), placement.mesh is not None)
    if placement.problem.candidates is None:
        inland, inland_detours = _from_the_land(placement, frontage, nearest)
        locations, detours = np.vstack([locations, inland]), np.append(detours, inland_detours)
    order = np.lexsort((locations[:, MILEPOST], locations[:, OWNER]))
    locations, are_straight = (
        locations[order],
        np.pad(are_straight, (0, len(order) - len(are_straight)))[order],
    )
    tree = KDTree(placement.network.flat_at(locations[:, MILEPOST]), balanced_tree=False, compact_nodes=False)
    return Pool(locations, detours[order], tree, are_straight, locations.copy(), np.zeros(len(order), bool))


def _from_the_land(placement: SitePlacement, frontage: Frontage, nearest: Floats) -> tuple[Floats, Floats]:
    """Locations for points of the land, and their gates' detours. `nearest` has each gate's nearest site."""
    problem, sites = placement.problem, nearest[np.isfinite(nearest[:, 0]), :2]
    is_scarce = len(sites) < LAND_POINTS
    points = [cheap_places(problem, LAND_POINTS)] if problem.site_costs else []
    if problem.terrain:
        points.append(thinned(sites, LAND_POINTS))
    if problem.spacing or (is_scarce and problem.site_radius):
        low, high = np.reshape(problem.region.bounds, (2, 2))
        across = np.linspace(low, high, math.isqrt(LAND_POINTS))
        points.append(np.stack(np.meshgrid(*across.T), axis=-1).reshape(-1, 2))
    found, detours = [np.empty((0, nearest.shape[1]))], [np.empty(0)]
    if points and len(frontage.gate_points):
        points = [np.vstack(points)]
        owners = placement.owners_near(points[0])
        sites = placement.nearest_sites(points[0], owners)
        gates = _suitable_gates(placement, frontage, sites)
        found.append(of_pairs(placement, sites, owners, frontage.gate_mileposts[gates], HASTY))
        detours.append(frontage.detours[gates])
    if is_scarce:  # land may be in reach of no stretch's end
        found.append(at_sites(placement, *placement.anchors(), HASTY))
        detours.append(np.full(len(found[-1]), frontage.detours.max(initial=0.0)))
    locations = np.vstack(found)
    return in_reach(locations), np.concatenate(detours)[np.isfinite(locations[:, TRACK])]


def _suitable_gates(placement: SitePlacement, frontage: Frontage, sites: Floats) -> Ints:
    """Of the gates near each site, the one whose detour and straight track with its rise are least."""
    problem, count = placement.problem, min(GATES_TRIED, len(frontage.gate_points))
    tracks, gates = KDTree(frontage.gate_points, balanced_tree=False).query(sites, np.arange(1, count + 1))
    if problem.terrain:
        distinct, back = np.unique(gates, return_inverse=True)
        rises = runs_at(problem, frontage.gate_points[distinct])[back] - runs_at(problem, sites)[:, None]
        tracks = np.maximum(tracks, np.abs(rises))
    scores = frontage.detours[gates] + placement.network.off_road_pace * tracks
    return np.asarray(
        gates[np.arange(len(sites)), np.where(tracks <= placement.reach, scores, np.inf).argmin(axis=1)]
    )


def _with_every_owner(placement: SitePlacement, locations: Floats) -> Floats:
    """These locations, and one for each owner that has none, if a thorough search finds it."""
    if placement.problem.candidates is None and len(locations):
        return locations
    sites, owners = placement.anchors()
    missing = ~np.isin(owners, locations[:, OWNER])
    found = at_sites(placement, sites[missing], owners[missing], THOROUGH)
    problem, network = placement.problem, placement.network
    for row in found if problem.terrain and problem.candidates else ():
        if np.isinf(row[TRACK]):
            row[MILEPOST], row[TRACK] = shortest_entrance(problem, network, row[:2], placement.reach)
    return np.vstack([locations, in_reach(found)])

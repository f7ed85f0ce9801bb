"""The pool of locations that searches start from, with lazy evaluation of tracks.

It has every gate of the frontage with its nearest site. Where a rise, a site's own cost or another site can
make that a poor choice, it has other sites too. A straight track is a lower bound, so the way round the
barriers is found only for the locations that it makes look best.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from frontier.model.arrays import Bools, Floats, Ints
from frontier.solver.spaces.roads.better_sites import better_sites, cost_shares
from frontier.solver.spaces.roads.frontage import frontage_of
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
from frontier.travel.tracks.routing import HASTY, STRAIGHT, THOROUGH

FEET_SHARE = 0.25  # of a sample, for gates where the heaviest communities join the roads
LAZY_ROUNDS = 3
SCARCE = 600  # gates with land in reach
NEAREST, PAIR, ROUTED = range(3)  # a gate with its nearest site, or with another, or with a true track


@dataclass(frozen=True, eq=False)
class Pool:
    """`locations` in order of owner and milepost, with their `gates` on the map and those gates' `detours`.

    Only those of the kind ROUTED heed the barriers. `routed` has the true rows, once `is_routed` says so.
    """

    locations: Floats
    detours: Floats
    gates: Floats
    kinds: Ints
    routed: Floats
    is_routed: Bools

    @cached_property
    def tree(self) -> KDTree:
        """Finds locations by their gates."""
        return KDTree(self.gates, balanced_tree=False, compact_nodes=False)

    def take(self, placement: SitePlacement, rows: Ints) -> Floats:
        """These locations with true tracks. Threads that meet here write the same rows."""
        new = rows[~self.is_routed[rows]]
        if len(own := new[self.kinds[new] == NEAREST]):
            given = self.locations[own]
            self.routed[own] = at_gates(placement, given[:, MILEPOST], owners_of(given), HASTY)
        if len(own := new[self.kinds[new] == PAIR]):
            given = self.locations[own]
            self.routed[own] = of_pairs(placement, given[:, :2], owners_of(given), given[:, MILEPOST], HASTY)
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
            scores.append(self.detours + cost_shares(problem, self.locations[:, :2]))
        runs = np.arange(count) * ((most - len(heaviest)) // len(scores)) // count
        opens = (np.diff(runs, prepend=-1) > 0) | (np.diff(self.locations[:, OWNER], prepend=-np.inf) > 0)
        chosen += [self._best_of_runs(placement, opens, each) for each in scores]
        return _with_every_owner(placement, in_reach(self.take(placement, np.unique(np.concatenate(chosen)))))

    def _best_of_runs(self, placement: SitePlacement, opens: Bools, scores: Floats) -> Ints:
        runs, pace = np.cumsum(opens), placement.network.off_road_pace
        tracks, is_true = self.locations[:, TRACK].copy(), self.kinds == ROUTED
        for _ in range(0 if is_true.all() else LAZY_ROUNDS):
            best = np.lexsort((scores + pace * tracks, runs))[opens]
            tracks[best], is_true[best] = self.take(placement, best)[:, TRACK], True
        return np.asarray(np.lexsort((np.where(is_true, scores + pace * tracks, np.inf), runs))[opens])


def pool_of(placement: SitePlacement) -> Pool:
    """The pool at the placement's setback."""
    frontage, problem = frontage_of(placement), placement.problem
    usable = np.flatnonzero(placement.is_usable(frontage.gate_owners))
    mileposts, owners = frontage.gate_mileposts[usable], frontage.gate_owners[usable]
    nearest = at_gates(placement, mileposts, owners, STRAIGHT)
    parts = [(nearest, frontage.detours[usable], NEAREST)]
    if problem.candidates is None:
        rows = np.flatnonzero(np.isfinite(nearest[:, 0]))
        if problem.terrain or problem.site_costs:
            better, sites = better_sites(placement, frontage.gate_points[rows], nearest[rows, :2])
            pairs = of_pairs(placement, sites, owners[rows[better]], mileposts[rows[better]], STRAIGHT)
            parts.append((pairs, frontage.detours[rows[better]], PAIR))
        if len(rows) < SCARCE or problem.spacing:
            inland = at_sites(placement, *_inland_sites(placement), HASTY)
            parts.append((inland, np.full(len(inland), frontage.detours.max(initial=0.0)), ROUTED))
    locations, detours = np.vstack([part[0] for part in parts]), np.concatenate([part[1] for part in parts])
    kinds = np.concatenate(
        [np.full(len(rows), kind if placement.mesh else ROUTED) for rows, _, kind in parts]
    )
    order = np.flatnonzero(np.isfinite(locations[:, TRACK]))
    order = order[np.lexsort((locations[order, MILEPOST], locations[order, OWNER]))]
    locations = locations[order]
    gates = placement.network.flat_at(locations[:, MILEPOST])
    return Pool(locations, detours[order], gates, kinds[order], locations.copy(), kinds[order] == ROUTED)


def _inland_sites(placement: SitePlacement) -> tuple[Floats, Ints]:
    """Sites in pockets that no stretch's end may reach and, where sites keep apart, all over the land."""
    problem, sites = placement.problem, placement.anchors()[0]
    if problem.spacing or problem.site_radius:
        low, high = np.reshape(problem.region.bounds, (2, 2))
        across = np.linspace(low, high, math.isqrt(SCARCE))
        lattice = np.stack(np.meshgrid(*across.T), axis=-1).reshape(-1, 2)
        sites = np.vstack([sites, placement.nearest_sites(lattice, placement.owners_near(lattice))])
    return sites, placement.owners_near(sites)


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

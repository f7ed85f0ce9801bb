"""Locations by road: a gate, and the site that is nearest to it."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from frontier.model.arrays import Floats, Ints
from frontier.solver.spaces.roads.frontage import Frontage
from frontier.solver.spaces.roads.landing import Landing
from frontier.travel.roads.gates import nearest_mileposts

OWNER, MILEPOST, TRACK = 2, 3, 4  # after the site's x and y. The track is never shorter than on the ground.
FEET_SHARE = 0.25  # of a spread, for gates where the heaviest communities join the roads


@dataclass(frozen=True, eq=False)
class Pool:
    """All `locations` at the ends of stretches, in order of owner and milepost. `tree` finds them by their
    gates.

    A low `score` promises short trips.
    """

    locations: Floats
    scores: Floats
    tree: KDTree

    def sample(self, most: int, homes: Floats) -> Floats:
        """The best of each run of neighbours and of each owner, and those nearest to the first of `homes`."""
        if len(self.locations) <= most:
            return self.locations
        feet = self.tree.query(homes[: int(FEET_SHARE * most)])[1]
        runs = np.arange(len(self.locations)) * (most - len(feet)) // len(self.locations)
        opens = (np.diff(runs, prepend=-1) > 0) | (np.diff(self.locations[:, OWNER], prepend=-np.inf) > 0)
        best = np.lexsort((self.scores, np.cumsum(opens)))[opens]
        return self.locations[np.union1d(best, feet)]


def owners_of(rows: Floats) -> Ints:
    """The owner of each location or cell."""
    return rows[:, OWNER].astype(np.int64)


def pool_of(frontage: Frontage, landing: Landing) -> Pool:
    """The pool at the landing's setback, with locations for land that is in reach of no stretch's end."""
    network, gates = landing.network, np.flatnonzero(landing.is_usable(frontage.gate_owners))
    locations = locations_at(
        landing, frontage.gate_mileposts[gates], frontage.gate_owners[gates], landing.reach
    )
    in_reach = locations[:, TRACK] <= landing.reach
    locations = np.vstack([locations[in_reach], locations_for(landing, *landing.anchors())])
    detours = frontage.detours[gates[in_reach]]
    detours = np.pad(
        detours, (0, len(locations) - len(detours)), constant_values=frontage.detours.max(initial=0.0)
    )
    order = np.lexsort((locations[:, MILEPOST], locations[:, OWNER]))
    locations, scores = locations[order], (detours + network.off_road_pace * locations[:, TRACK])[order]
    return Pool(locations, scores, KDTree(network.flat_at(locations[:, MILEPOST]), balanced_tree=False))


def locations_at(landing: Landing, mileposts: Floats, owners: Ints, reach: float) -> Floats:
    """The locations with these gates. Where the track would be longer than `reach`, it may be NaN."""
    gates = landing.network.flat_at(mileposts)
    sites = landing.sites(gates, owners, reach)
    return np.column_stack([sites, owners, mileposts, np.hypot(*(sites - gates).T) / landing.problem.shrink])


def locations_for(landing: Landing, sites: Floats, owners: Ints) -> Floats:
    """The locations with the gates nearest to allowed sites. A rule of the land keeps those within reach."""
    return locations_at(landing, nearest_mileposts(landing.network, sites), owners, np.inf)


def locations_near(landing: Landing, mileposts: Floats, owners: Ints, points: Floats) -> Floats:
    """The locations with these gates or, where no site is in reach, those for the land nearest to
    `points`."""
    locations = locations_at(landing, mileposts, owners, landing.reach)
    far = np.flatnonzero(~(locations[:, TRACK] <= landing.reach))
    if len(far):
        locations[far] = locations_for(landing, landing.sites(points[far], owners[far], np.inf), owners[far])
    return locations

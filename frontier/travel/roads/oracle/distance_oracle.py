"""A distance oracle: a table of all nodes where that is small, and otherwise a contraction hierarchy.

A community joins the roads at a node, so it enters a gate's link by one of its two ends:
    trip = leg + min over both ends of (cost to the end + cost along the link) + track.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.travel.roads.network import Network
from frontier.travel.roads.oracle.hierarchy import Hierarchy, hierarchy_of
from frontier.travel.roads.oracle.phast import Targets, many_to_many

MOST_TABLED = 12_000_000  # nodes x communities


@dataclass(frozen=True, eq=False)
class DistanceOracle:
    """`index` is a table of nodes x communities, or a hierarchy."""

    index: Floats | Hierarchy

    def trips(
        self,
        network: Network,
        mileposts: Floats,
        tracks: Floats,
        communities: Ints,
        first: Ints | None = None,
    ) -> Floats:
        """A row of trips for each gate with its track, or the least for each run that `first` begins."""
        first = np.arange(len(tracks) + 1) if first is None else first
        targets = Targets(2 * first, np.empty(2 * len(tracks), np.int64), np.empty(2 * len(tracks)))
        links, last_legs = network.links_at(mileposts), network.off_road_pace * tracks
        _fill_targets(network.spans, network.ends, network.paces, links, mileposts.copy(), last_legs, targets)
        trips = np.empty((len(first) - 1, len(communities)))
        if isinstance(self.index, Hierarchy):
            many_to_many(self.index, targets, network.feet[communities], trips)
        else:
            _look_up(self.index, targets, np.array(communities, np.int64), trips)
        trips += network.off_road_pace * network.legs[communities]
        return trips


def oracle_of(network: Network) -> DistanceOracle:
    """The oracle that suits the network's size."""

    def build() -> DistanceOracle:
        if network.node_count * len(network.feet) <= MOST_TABLED or network.node_count == 1:
            return DistanceOracle(np.ascontiguousarray(costs_from(network, network.feet).T))
        return DistanceOracle(hierarchy_of(network.node_count, *network.arcs()[:3]))

    return memoize(("distance oracle", network.digest), build)


def costs_from(network: Network, nodes: Ints) -> Floats:
    """A row for each of these nodes, of the cost from it to every node."""
    tails, heads, costs, _ = network.arcs()
    graph = csr_array((costs, (tails, heads)), shape=(network.node_count,) * 2)
    distinct, back = np.unique(nodes, return_inverse=True)
    return np.asarray(dijkstra(graph, indices=distinct)[back])


@kernel
def _fill_targets(
    spans: Floats, ends: Ints, paces: Floats, links: Ints, mileposts: Floats, extras: Floats, targets: Targets
) -> None:
    """Each gate is reached from either end of its link."""
    for k in range(len(links)):
        for side in range(2):
            length = abs(mileposts[k] - spans[links[k], side])
            targets.nodes[2 * k + side] = ends[links[k], side]
            targets.costs[2 * k + side] = extras[k] + (length * paces[links[k], side] if length else 0.0)


@kernel
def _look_up(table: Floats, targets: Targets, communities: Ints, trips: Floats) -> None:
    for row in range(len(trips)):
        for i in range(len(communities)):
            trips[row, i] = np.inf
        for k in range(targets.first[row], targets.first[row + 1]):
            node, further = targets.nodes[k], targets.costs[k]
            for i in range(len(communities)):
                trips[row, i] = min(trips[row, i], table[node, communities[i]] + further)

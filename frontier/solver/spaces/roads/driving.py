"""The search's trips to gates: from a table of all nodes where that is small, else through a hierarchy."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.solver.spaces.roads.hierarchy import Hierarchy, hierarchy_of
from frontier.solver.spaces.roads.sweeping import Targets, sweep
from frontier.travel.roads.network import Network

MOST_TABLED = 12_000_000  # nodes x communities


@dataclass(frozen=True, eq=False)
class Driving:
    """`ways` is a table with a row for each node and a column for each community, or a hierarchy."""

    ways: Floats | Hierarchy

    def trips(
        self, network: Network, first: Ints, mileposts: Floats, tracks: Floats, communities: Ints
    ) -> Floats:
        """Row r has the least trips by the gates `first[r]` up to `first[r + 1]`, with their tracks."""
        targets = Targets(2 * first, np.empty(2 * len(tracks), np.int64), np.empty(2 * len(tracks)))
        ends = network.off_road_pace * tracks
        _aim(
            network.spans,
            network.ends,
            network.paces,
            network.links_at(mileposts),
            mileposts.copy(),
            ends,
            targets,
        )
        trips = np.empty((len(first) - 1, len(communities)))
        if isinstance(self.ways, Hierarchy):
            sweep(self.ways, targets, network.feet[communities], trips)
        else:
            _look_up(self.ways, targets, np.array(communities, np.int64), trips)
        trips += network.off_road_pace * network.legs[communities]
        return trips


def driving_on(network: Network) -> Driving:
    """The way to measure trips that suits the network's size."""

    def build() -> Driving:
        if network.node_count * len(network.feet) <= MOST_TABLED or network.node_count == 1:
            return Driving(np.ascontiguousarray(costs_from(network, network.feet).T))
        return Driving(hierarchy_of(network.node_count, *network.arcs()[:3]))

    return memoize(("driving", network.digest), build)


def costs_from(network: Network, nodes: Ints) -> Floats:
    """A row for each of these nodes, of the cost from it to every node."""
    tails, heads, costs, _ = network.arcs()
    graph = csr_array((costs, (tails, heads)), shape=(network.node_count,) * 2)
    distinct, back = np.unique(nodes, return_inverse=True)
    return np.asarray(dijkstra(graph, indices=distinct)[back])


@kernel
def _aim(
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

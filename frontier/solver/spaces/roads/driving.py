"""The search's trips to gates: from a table of all nodes where that is small, else through a hierarchy."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.derived import derived
from frontier.solver.spaces.roads.hierarchy import Arcs, Hierarchy, hierarchy_of
from frontier.travel.roads.network import Network

MOST_TABLED = 12_000_000  # nodes x communities
LANES = 16  # rows that pass through a hierarchy together


class Targets(NamedTuple):
    """Row r is reached from any of the `nodes` from `first[r]` up to `first[r + 1]`, at further `costs`."""

    first: Ints
    nodes: Ints
    costs: Floats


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
            _through_hierarchy(self.ways, targets, network.feet[communities], trips)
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

    return derived(("driving", network.digest), build)


def costs_from(network: Network, nodes: Ints) -> Floats:
    """A row for each of these nodes, of the cost from it to every node."""
    tails, heads, costs, _ = network.arcs()
    graph = csr_array((costs, (tails, heads)), shape=(network.node_count,) * 2)
    distinct, back = np.unique(nodes, return_inverse=True)
    return np.asarray(dijkstra(graph, indices=distinct)[back])


def _through_hierarchy(hierarchy: Hierarchy, targets: Targets, feet: Ints, trips: Floats) -> None:
    ranks, up, down = hierarchy
    feet, above = ranks[feet], np.zeros(len(ranks), bool)
    above[feet] = True
    _mark_above(up, above)
    targets = targets._replace(nodes=ranks[targets.nodes])
    wanted, costs = np.flatnonzero(above)[::-1].copy(), np.empty((len(ranks), LANES))
    _sweep(up, down, targets, wanted, feet, costs, np.empty(len(ranks), bool), trips)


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


@kernel
def _mark_above(up: Arcs, marked: Bools) -> None:
    for node in range(len(marked)):
        for a in range(up.first[node], up.first[node + 1] if marked[node] else 0):
            marked[up.others[a]] = True


@kernel
def _sweep(
    up: Arcs, down: Arcs, targets: Targets, wanted: Ints, feet: Ints, costs: Floats, met: Bools, trips: Floats
) -> None:
    """Carry costs from the targets up the ranks, and then down the `wanted` nodes to the feet."""
    for start in range(0, len(trips), LANES):
        lanes = min(LANES, len(trips) - start)
        for node in range(len(met)):
            met[node] = False
        for lane in range(lanes):
            for k in range(targets.first[start + lane], targets.first[start + lane + 1]):
                node = targets.nodes[k]
                _meet(costs, met, node)
                costs[node, lane] = min(costs[node, lane], targets.costs[k])
        for node in range(len(met)):
            if met[node]:
                for a in range(down.first[node], down.first[node + 1]):
                    _meet(costs, met, down.others[a])
                    _lower(costs, down.others[a], node, down.costs[a])
        for node in wanted:
            _meet(costs, met, node)
            for a in range(up.first[node], up.first[node + 1]):
                _lower(costs, node, up.others[a], up.costs[a])
        for i in range(len(feet)):
            for lane in range(lanes):
                trips[start + lane, i] = costs[feet[i], lane]


@inlined_kernel
def _meet(costs: Floats, met: Bools, node: int) -> None:
    if not met[node]:
        met[node] = True
        for lane in range(LANES):
            costs[node, lane] = np.inf


@inlined_kernel
def _lower(costs: Floats, node: int, onward: int, cost: float) -> None:
    for lane in range(LANES):
        costs[node, lane] = min(costs[node, lane], costs[onward, lane] + cost)

"""The judge's shortest paths: SciPy's Dijkstra, run backwards from the gates."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.travel.roads.network import Network


@dataclass(frozen=True, eq=False)
class Approaches:
    """For each facility, the two `nodes` at the ends of its gate's link, and the `costs` from them to it.

    `last_legs` are the part of those costs that lies beyond the gate.
    """

    mileposts: Floats
    nodes: Ints
    costs: Floats
    last_legs: Floats

    def only(self, facility: int) -> "Approaches":
        """The approaches to one facility."""
        row = slice(facility, facility + 1)
        return Approaches(self.mileposts[row], self.nodes[row], self.costs[row], self.last_legs[row])


@dataclass(frozen=True, eq=False)
class Paths:
    """For each node: the `cost` to its nearest `facility`, and its `successor` on the way.

    The last node of a path has as successor the number of nodes plus the facility's.
    """

    cost: Floats
    facility: Ints
    successor: Ints


def approaches_to(network: Network, mileposts: Floats, tracks: Floats) -> Approaches:
    """The ways into facilities that lie the lengths `tracks` from their gates."""
    last_legs = network.off_road_pace * tracks
    costs = network.costs_from_ends(mileposts) + last_legs[:, None]
    return Approaches(mileposts, network.ends[network.links_at(mileposts)], costs, last_legs)


def shortest_paths(network: Network, approaches: Approaches, limit: float = math.inf) -> Paths:
    """Paths from all nodes within `limit`. Of facilities in one place, the first gets them."""
    backwards, size, count = _backwards(network), network.node_count, len(approaches.nodes)
    nodes, costs = approaches.nodes.ravel(), approaches.costs.ravel()
    order = np.argsort(costs, kind="stable")
    best = np.sort(order[np.unique(nodes[order], return_index=True)[1]])
    best = best[np.isfinite(costs[best])]
    row_ends = backwards.nnz + np.cumsum(np.bincount(best // 2, minlength=count))
    graph = csr_array(
        (
            np.concatenate([backwards.data, costs[best]]),
            np.concatenate([backwards.indices, nodes[best]], dtype=np.int32),
            np.concatenate([backwards.indptr, row_ends], dtype=np.int32),
        ),
        shape=(size + count, size + count),
    )
    cost, successor, source = dijkstra(
        graph, indices=size + np.arange(count), min_only=True, return_predecessors=True, limit=limit
    )
    return Paths(cost[:size], source[:size].astype(np.int64) - size, successor[:size].astype(np.int64))


def nearest_facilities(
    network: Network, approaches: Approaches, paths: Paths, mileposts: Floats
) -> tuple[Ints, Floats]:
    """The facility nearest to each place, and the cost: by either end of its link, or along that link."""
    links, gate_links = network.links_at(mileposts), network.links_at(approaches.mileposts)
    costs = network.costs_to_ends(mileposts) + paths.cost[network.ends[links]]
    nearest, least = paths.facility[network.ends[links, costs.argmin(axis=1)]], costs.min(axis=1)
    for facility in np.flatnonzero(np.isin(gate_links, links)):
        rows = np.flatnonzero(links == gate_links[facility])
        ahead = approaches.mileposts[facility] - mileposts[rows]
        paces = np.where(ahead == 0, 0.0, network.paces[gate_links[facility], (ahead < 0).astype(np.int64)])
        direct = np.abs(ahead) * paces + approaches.last_legs[facility]
        nearest[rows[direct < least[rows]]] = facility
        least[rows] = np.minimum(least[rows], direct)
    return nearest, least


def links_between(network: Network, tails: Ints, heads: Ints) -> Ints:
    """The link that a shortest path takes from each of these nodes to the next."""
    all_tails, all_heads, _, links = _arcs(network)
    size = network.node_count
    return links[np.searchsorted(all_heads * size + all_tails, heads * size + tails)]


def _arcs(network: Network) -> tuple[Ints, Ints, Floats, Ints]:
    return memoize(("road arcs", network.digest), network.arcs)


def _backwards(network: Network) -> csr_array:
    def build() -> csr_array:
        tails, heads, costs, _ = _arcs(network)
        size = network.node_count
        return csr_array((costs, tails, np.searchsorted(heads, np.arange(size + 1))), shape=(size, size))

    return memoize(("roads backwards", network.digest), build)

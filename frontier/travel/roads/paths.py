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
    """For each facility, the two `nodes` at the ends of its gate's link, and the `costs` from them to it."""

    mileposts: Floats
    nodes: Ints
    costs: Floats

    def only(self, facility: int) -> "Approaches":
        """The approaches to one facility."""
        row = slice(facility, facility + 1)
        return Approaches(self.mileposts[row], self.nodes[row], self.costs[row])


@dataclass(frozen=True, eq=False)
class Paths:
    """For each node: the `cost` to its nearest `facility`, and the `onward` node.

    From the last node of a path, `onward` is the number of nodes plus the facility's.
    """

    cost: Floats
    facility: Ints
    onward: Ints


def approaches_to(network: Network, mileposts: Floats, tracks: Floats) -> Approaches:
    """The ways into facilities that lie the lengths `tracks` from their gates.

    A gate at a node can be entered from that node, whichever way its link runs.
    """
    links = network.links_at(mileposts)
    lengths = np.abs(mileposts[:, None] - network.spans[links])
    along = lengths * np.where(lengths > 0, network.paces[links], 0.0)
    return Approaches(mileposts, network.ends[links], along + network.off_road_pace * tracks[:, None])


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
    cost, onward, source = dijkstra(
        graph, indices=size + np.arange(count), min_only=True, return_predecessors=True, limit=limit
    )
    return Paths(cost[:size], source[:size].astype(np.int64) - size, onward[:size].astype(np.int64))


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

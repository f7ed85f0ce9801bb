"""The judge's shortest paths: Dijkstra's algorithm (1959), run backwards from all gates at once."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.travel.heap import pop, push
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


class Paths(NamedTuple):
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
    size, (first, tails, costs) = network.node_count, _backwards(network)
    paths = Paths(np.full(size, np.inf), np.full(size, -1), np.full(size, -1))
    room = len(tails) + approaches.nodes.size + 1
    seeds = np.array(approaches.nodes, order="C"), np.array(approaches.costs, order="C")
    _search(first, tails, costs, *seeds, limit, paths, np.empty(room), np.empty(room, np.int64))
    return paths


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


def _backwards(network: Network) -> tuple[Ints, Ints, Floats]:
    """Where each node's incoming arcs begin, and their tails and costs."""

    def build() -> tuple[Ints, Ints, Floats]:
        tails, heads, costs, _ = _arcs(network)
        return np.searchsorted(heads, np.arange(network.node_count + 1)), tails, costs

    return memoize(("roads backwards", network.digest), build)


@kernel
def _search(
    first: Ints,
    tails: Ints,
    costs: Floats,
    seeds: Ints,
    entries: Floats,
    limit: float,
    paths: Paths,
    keys: Floats,
    nodes: Ints,
) -> None:
    (cost, facility, successor), size = paths, 0
    for k in range(len(seeds)):
        for side in range(2):
            node = seeds[k, side]
            if entries[k, side] < cost[node]:
                cost[node], facility[node], successor[node] = entries[k, side], k, len(cost) + k
                size = push(keys, nodes, size, cost[node], node)
    while size and keys[1] <= limit:
        key, node = keys[1], nodes[1]
        size = pop(keys, nodes, size)
        for arc in range(first[node], first[node + 1] if key == cost[node] else 0):
            tail = tails[arc]
            if key + costs[arc] < cost[tail]:
                cost[tail], facility[tail], successor[tail] = key + costs[arc], facility[node], node
                size = push(keys, nodes, size, cost[tail], tail)

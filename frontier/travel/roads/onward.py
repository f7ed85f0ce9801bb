"""Onward trips by road: down the track, along the roads to the point nearest to a plant, and straight on."""

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.travel.roads.network import Network
from frontier.travel.roads.paths import Approaches, Paths, links_between, nearest_facilities, shortest_paths


def onward_drives(network: Network, exits: Approaches, mileposts: Floats) -> tuple[Ints, Floats]:
    """The plant that is nearest to each gate, and the cost from the gate to it."""
    return nearest_facilities(network, exits, _paths(network, exits), mileposts)


def onward_way(network: Network, exits: Approaches, milepost: float, plant: int) -> Floats:
    """The points on the roads from a gate to the exit for a plant."""
    own, start = exits.only(plant), np.array([milepost])
    paths, link, end = _paths(network, own), network.links_at(start)[0], own.mileposts[0]
    by_ends = network.costs_to_ends(start)[0] + paths.cost[network.ends[link]]
    if nearest_facilities(network, own, paths, start)[1][0] < by_ends.min():
        return network.points_between(milepost, end)
    side = int(by_ends.argmin())
    nodes = [int(network.ends[link, side])]
    while paths.successor[nodes[-1]] < network.node_count:
        nodes.append(int(paths.successor[nodes[-1]]))
    legs, chain = [(milepost, network.spans[link, side])], np.array(nodes)
    for node, passed in zip(nodes, links_between(network, chain[:-1], chain[1:]), strict=False):
        first, last = network.spans[passed]
        legs.append((first, last) if network.ends[passed, 0] == node else (last, first))
    last_side = np.where(own.nodes[0] == nodes[-1], own.costs[0], np.inf).argmin()
    legs.append((network.spans[network.links_at(own.mileposts)[0], last_side], end))
    return np.vstack([network.points_between(*leg) for leg in legs])


def _paths(network: Network, exits: Approaches) -> Paths:
    key = ("onward paths", network.digest, exits.mileposts.tobytes(), exits.last_legs.tobytes())
    return memoize(key, lambda: shortest_paths(network, exits))

"""Where on the network a gate is."""

import numpy as np

from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.travel.roads.finder import Finder, finder_of, nearest_pieces
from frontier.travel.roads.network import Network


def nearest_mileposts(network: Network, projected: Floats, *, any_road: bool = False) -> Floats:
    """The place nearest to each point where a gate may open, or on `any_road` at all."""
    rows, shares = nearest_pieces(road_finder(network, any_road=any_road), projected)
    before, after = network.mileposts[rows], network.mileposts[rows + 1]
    mileposts = np.minimum(before + shares * (after - before), after)
    for node in network.spans[network.links_at(mileposts)].T:
        mileposts = np.where(np.abs(mileposts - node) <= network.grain, node, mileposts)
    return mileposts


def road_finder(network: Network, *, any_road: bool = False) -> Finder:
    """Finds the pieces of road that take gates, each by the row of its first point."""

    def build() -> Finder:
        links = network.point_links()
        rows = np.flatnonzero((links[1:] == links[:-1]) & (network.takes_gates[links[1:]] | any_road))
        return finder_of(network.points[rows], network.points[rows + 1], rows)

    return memoize(("road finder", network.digest, any_road), build)

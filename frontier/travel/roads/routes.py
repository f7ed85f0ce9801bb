"""The ways that trips take, and the load on each."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.model.service import Service
from frontier.model.travel import Routes
from frontier.travel.roads.network import Network
from frontier.travel.roads.paths import Approaches, links_between, shortest_paths

SLACK = 1 + 1e-9  # on the longest trip, where the search for routes may stop


def routes_of(
    problem: Problem, network: Network, tracks: list[Floats], approaches: Approaches, service: Service
) -> Routes:
    """Every leg of every trip to facilities with these `tracks`. A line ends where its load changes."""
    flows = service.flows(problem.weights)
    node_points = np.empty((network.node_count, 2))
    node_points[network.ends] = network.points[np.column_stack([network.first[:-1], network.first[1:] - 1])]
    found: list[tuple[Floats, float, int]] = []
    for facility in np.unique(service.facility[flows > 0]).tolist():
        rows = np.flatnonzero((service.facility == facility) & (flows > 0))
        homes, loads = service.community[rows], flows[rows]
        feet, own = network.feet[homes], approaches.only(facility)
        legs = np.stack([problem.demand.projected[homes], node_points[feet]], axis=1)
        successors = shortest_paths(network, own, SLACK * service.trip[rows].max()).successor
        roads = _on_roads(network, own, successors, feet, loads)
        for xy, load in [*zip(legs, loads, strict=True), *roads, (tracks[facility], loads.sum())]:
            found.append((xy, load, facility))
    found = [route for route in found if np.ptp(route[0], axis=0).max() > network.grain]
    lines: list[Geometry] = [shapely.linestrings(xy) for xy, _, _ in found]
    return Routes(
        lines=tuple(lines),
        loads=np.array([load for _, load, _ in found], np.float64),
        facilities=np.array([facility for _, _, facility in found], np.int64),
    )


def _on_roads(
    network: Network, approaches: Approaches, successors: Ints, feet: Ints, loads: Floats
) -> Iterator[tuple[Floats, float]]:
    """The points and load of each stretch of the tree that leads from the feet to one gate."""
    branches = _branches(successors, feet)
    carried = np.bincount(feet, loads, len(successors) + 1)
    for branch in reversed(branches):  # a later branch joins an earlier one
        carried[branch] = np.cumsum(carried[branch])
        carried[successors[branch[-1]]] += carried[branch[-1]]
    nodes = np.concatenate(branches)
    leaving = _stretches(network, approaches, nodes, successors[nodes])
    starts = np.flatnonzero((successors[nodes[:-1]] != nodes[1:]) | (np.diff(carried[nodes]) != 0)) + 1
    for first, last in zip([0, *starts], [*starts, len(nodes)], strict=True):
        rest = [points[1:] for points in leaving[first + 1 : last]]
        yield np.vstack([leaving[first], *rest]), float(carried[nodes[first]])


def _branches(successors: Ints, feet: Ints) -> list[list[int]]:
    """The nodes from each foot up to the gate, or up to a node of an earlier branch."""
    seen, branches = {len(successors)}, []
    for node in feet.tolist():
        branch = []
        while node not in seen:
            seen.add(node)
            branch.append(node)
            node = int(successors[node])
        if branch:
            branches.append(branch)
    return branches


def _stretches(network: Network, approaches: Approaches, nodes: Ints, successors: Ints) -> list[Floats]:
    """The points from each node to the next, or to the gate."""
    at_gate = successors == network.node_count
    links = np.repeat(network.links_at(approaches.mileposts), len(nodes))
    links[~at_gate] = links_between(network, nodes[~at_gate], successors[~at_gate])
    stretches = []
    for node, link, last in zip(nodes.tolist(), links.tolist(), at_gate.tolist(), strict=True):
        rows = slice(network.first[link], network.first[link + 1])
        points = network.points[rows]
        if last:
            side = np.where(approaches.nodes[0] == node, approaches.costs[0], np.inf).argmin()
            beyond = network.mileposts[rows] - approaches.mileposts
            passed = points[beyond > 0][::-1] if side else points[beyond < 0]
            stretches.append(np.vstack([passed, network.flat_at(approaches.mileposts)]))
        else:
            stretches.append(points if network.ends[link, 0] == node else points[::-1])
    return stretches

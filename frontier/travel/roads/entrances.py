"""The gates that a site which already stands can use."""

from collections.abc import Callable

import numpy as np

from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.problem import Problem
from frontier.travel.roads.access import closest_mileposts, spans_near, track_lengths
from frontier.travel.roads.network import Network
from frontier.travel.tracks.gradient import rise_lengths

STRETCHES_IN_REACH = 25
FINALISTS, ZOOMS = 8, 9
SLIDES = np.linspace(-1, 1, 9)
ROUTED_AT_ONCE = 16

Rank = Callable[[Floats, Floats], Ints]


def best_entrance(
    problem: Problem, network: Network, site: Floats, reach: float, rank: Rank
) -> tuple[float, float]:
    """The milepost and track of the best gate found for a site. The track is infinite if none is in reach.

    `rank(mileposts, tracks)` orders gates from the best, and never prefers a longer track from the same gate.
    Gates are tried along all roads, and then ever closer to the best few.
    """
    step = max(reach / STRETCHES_IN_REACH, network.grain)
    spans = spans_near(problem, network, site, 1.01 * reach + network.grain, step)
    closest = closest_mileposts(problem, network, site[None], 1.01 * reach + network.grain)
    mileposts = np.unique(np.append(spans, closest[np.isfinite(closest)]))
    for _ in range(ZOOMS + 1):
        best, tracks = _finalists(problem, network, site, reach, rank, mileposts)
        if len(best) == 0:
            return np.nan, np.inf
        links = network.spans[network.links_at(best)]
        mileposts = np.unique(np.clip(best[:, None] + step * SLIDES, links[:, :1], links[:, 1:]))
        step /= 4
    return float(best[0]), float(tracks[0])


def are_reachable(problem: Problem, network: Network, sites: Floats, reach: float) -> Bools:
    """Which sites some gate's track reaches."""
    mileposts = closest_mileposts(problem, network, sites, 1.01 * reach + network.grain)
    reachable = np.isfinite(mileposts)
    rows = np.flatnonzero(reachable)
    tracks = track_lengths(
        problem, network, network.flat_at(mileposts[rows]), sites[rows], reach + network.grain
    )
    for k in rows[np.isinf(tracks)]:
        reachable[k] = bool(problem.terrain) and np.isfinite(
            shortest_entrance(problem, network, sites[k], reach)[1]
        )
    return reachable


def shortest_entrance(problem: Problem, network: Network, site: Floats, reach: float) -> tuple[float, float]:
    """The `best_entrance` by what its track counts as."""
    return best_entrance(problem, network, site, reach, lambda _, tracks: np.argsort(tracks, kind="stable"))


def _finalists(
    problem: Problem, network: Network, site: Floats, reach: float, rank: Rank, mileposts: Floats
) -> tuple[Floats, Floats]:
    """The best gates in reach, and their tracks. Only those that rank high are routed."""
    gates, sites = network.flat_at(mileposts), np.tile(site, (len(mileposts), 1))
    straight = problem.distances(problem.unproject(gates), problem.unproject(sites))
    tracks = np.maximum(straight, rise_lengths(problem, gates, sites))
    is_true, at_once = np.full(len(gates), problem.barriers is None), ROUTED_AT_ONCE
    while True:
        rows = np.flatnonzero(tracks <= reach)
        rows = rows[rank(mileposts[rows], tracks[rows])]
        if is_true[rows[:FINALISTS]].all():
            return mileposts[rows[:FINALISTS]], tracks[rows[:FINALISTS]]
        rows, at_once = rows[~is_true[rows]][:at_once], 2 * at_once
        tracks[rows], is_true[rows] = track_lengths(problem, network, gates[rows], sites[rows], reach), True

"""Location-allocation by road (Cooper, 1964), with the whole pattern search in compiled code.

Each gate in turn moves to the neighbour with the least sum_i w[i] min(trip(i), elsewhere[i]), and takes its
nearest site. A neighbour is priced with ever better bounds on its track, and most fail on the first.

This relaxes the rise and the separation, so its result stands only if neither binds.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.spaces.roads.locations import MILEPOST, TRACK
from frontier.solver.spaces.roads.neighbourhood import are_free
from frontier.solver.spaces.roads.placement import OnOpenLand
from frontier.solver.spaces.roads.sampling import Pool
from frontier.travel.roads.access import track_margin
from frontier.travel.roads.finder import Finder
from frontier.travel.roads.gates import MOVES, move_gate, road_finder
from frontier.travel.roads.network import Links, link_at, point_at
from frontier.travel.tracks.clipping import MOST_SIDES
from frontier.travel.tracks.mesh import Mesh
from frontier.travel.tracks.routing import CAREFUL, EVERYWHERE, go_round, go_straight
from frontier.travel.tracks.search import LENGTH, Search, Target, X, Y, new_search

SHRINK, LONG_MOVE, MOST_ROUNDS = 4.0, 0.6, 40  # as in `pattern_search`
LEAST_SAVING = 1e-11  # of the cost
MOST_WORK = 20_000_000  # sites x sites x communities


class _Demand(NamedTuple):
    """The `table` of nodes x all communities, and for some `communities` their weights, first legs, costs at
    existing facilities, costs at each site, least costs at all sites but one, and drives to one gate."""

    table: Floats
    communities: Ints
    weights: Floats
    legs: Floats
    existing: Floats
    paid: Floats
    elsewhere: Floats
    drives: Floats


class _Tracks(NamedTuple):
    """How a track is paid for and limited, and the arrays in which one is found."""

    pace: float
    reach: float
    shrink: float
    margin: float
    gate: Floats
    box: Floats
    sides: Floats
    found: Floats


def descended(
    placement: OnOpenLand,
    pool: Pool,
    table: Floats,
    sites: Floats,
    demand: tuple[Ints, Floats, Floats],
    radii: tuple[float, float],
) -> Floats | None:
    """The sites after moves at radii that fall from the first to the second, or None if this does not apply.

    `demand` has communities, their weights, and their trips to existing facilities.
    """
    network, target, mesh, count = placement.network, placement.inner, placement.mesh, len(demand[0])
    if target is None or len(sites) ** 2 * count > MOST_WORK:
        return None
    communities, weights, existing = demand[0].copy(), demand[1].copy(), demand[2].copy()
    legs, paid = network.off_road_pace * network.legs[communities], np.empty((len(sites), count))
    customers = _Demand(table, communities, weights, legs, existing, paid, np.empty(count), np.empty(count))
    tracks = _Tracks(
        pace=network.off_road_pace,
        reach=placement.reach,
        shrink=placement.problem.shrink,
        margin=track_margin(placement.problem, network),
        gate=np.empty((1, 2)),
        box=np.array([EVERYWHERE]),
        sides=np.empty((MOST_SIDES, 3)),
        found=np.empty((1, 4)),
    )
    sites, search = np.array(sites, order="C"), mesh and new_search(mesh, *CAREFUL)
    roads = (network.links, road_finder(network), pool.gates, pool.locations)
    _descend(
        *roads,
        mesh,
        search,
        target,
        tracks,
        customers,
        sites,
        float(radii[0]),
        float(radii[1]),
        np.empty(MOVES),
    )
    return None if are_free(placement, sites, sites, radii[1]).any() else sites


@kernel
def _descend(
    links: Links,
    finder: Finder,
    gates: Floats,
    pooled: Floats,
    mesh: Mesh | None,
    search: Search | None,
    target: Target,
    tracks: _Tracks,
    demand: _Demand,
    sites: Floats,
    radius: float,
    least_radius: float,
    moves: Floats,
) -> None:
    """A gate's neighbours are its `moves`, and the `pooled` locations whose `gates` are within the radius."""
    for s in range(len(sites)):
        _pay(links, tracks, demand, sites, s)
    is_wide = True
    for _ in range(MOST_ROUNDS):
        farthest, met = 0.0, 0
        for s in range(len(sites)):
            least = _leave_out(demand, s) * (1 - LEAST_SAVING)
            (x, y), site_x, site_y = point_at(links, sites[s, MILEPOST]), sites[s, X], sites[s, Y]
            move_gate(links, finder, sites[s, MILEPOST], radius, moves)
            for k in range(len(moves) + len(gates) * is_wide):
                row = k - len(moves)
                if row < 0 and not math.isnan(moves[k]):
                    milepost, bound = moves[k], 0.0
                elif row >= 0 and (gates[row, 0] - x) ** 2 + (gates[row, 1] - y) ** 2 <= radius * radius:
                    milepost, bound, met = pooled[row, MILEPOST], pooled[row, TRACK], met + 1
                else:
                    continue
                least = _try_gate(
                    links, mesh, search, target, tracks, demand, milepost, bound, least, sites[s]
                )
            _pay(links, tracks, demand, sites, s)
            new_x, new_y = point_at(links, sites[s, MILEPOST])
            moved = max(
                math.hypot(new_x - x, new_y - y), math.hypot(sites[s, X] - site_x, sites[s, Y] - site_y)
            )
            farthest = max(farthest, moved)
        is_wide = met > len(sites)
        if farthest < LONG_MOVE * radius:
            radius /= SHRINK
            if radius < least_radius:
                break


@kernel
def _drive(links: Links, demand: _Demand, milepost: float) -> None:
    """Fill in each community's cost as far as a gate."""
    link, start, end = link_at(links, milepost)
    by_start, by_end = demand.table[links.ends[link, 0]], demand.table[links.ends[link, 1]]
    from_start = (milepost - start) * links.paces[link, 0] if milepost > start else 0.0
    from_end = (end - milepost) * links.paces[link, 1] if milepost < end else 0.0
    for i, community in enumerate(demand.communities):
        demand.drives[i] = demand.legs[i] + min(
            by_start[community] + from_start, by_end[community] + from_end
        )


@kernel
def _pay(links: Links, tracks: _Tracks, demand: _Demand, sites: Floats, s: int) -> None:
    _drive(links, demand, sites[s, MILEPOST])
    for i in range(len(demand.drives)):
        demand.paid[s, i] = demand.drives[i] + tracks.pace * sites[s, TRACK]


@kernel
def _leave_out(demand: _Demand, site: int) -> float:
    """Fill in what each community pays without a site, and return the cost with it."""
    total = 0.0
    for i in range(len(demand.weights)):
        least = demand.existing[i]
        for s in range(len(demand.paid)):
            least = least if s == site else min(least, demand.paid[s, i])
        demand.elsewhere[i] = least
        total += demand.weights[i] * min(least, demand.paid[site, i])
    return total


@kernel
def _total(demand: _Demand, last_leg: float) -> float:
    total = 0.0
    for i in range(len(demand.weights)):
        total += demand.weights[i] * min(demand.drives[i] + last_leg, demand.elsewhere[i])
    return total


@kernel
def _try_gate(
    links: Links,
    mesh: Mesh | None,
    search: Search | None,
    target: Target,
    tracks: _Tracks,
    demand: _Demand,
    milepost: float,
    bound: float,
    least: float,
    site: Floats,
) -> float:
    """Move a site to a gate whose track is at least `bound`, if that costs under `least`. Return the cost."""
    _drive(links, demand, milepost)
    if _total(demand, tracks.pace * bound) >= least:
        return least
    gate, found = tracks.gate, tracks.found
    gate[0, X], gate[0, Y] = point_at(links, milepost)
    go_straight(target.land, gate, tracks.box, tracks.reach + links.grain, tracks.sides, found)
    if mesh is not None and search is not None:  # noqa: SIM102
        if _total(demand, tracks.pace * found[0, LENGTH]) < least:
            go_round(mesh, target, gate, tracks.box, tracks.reach + links.grain, search, found)
    track = found[0, LENGTH] / tracks.shrink
    track += min(track, tracks.margin)
    total = _total(demand, tracks.pace * track)
    if track > tracks.reach or total >= least:
        return least
    site[X], site[Y], site[MILEPOST], site[TRACK] = found[0, X], found[0, Y], milepost, track
    return total * (1 - LEAST_SAVING)

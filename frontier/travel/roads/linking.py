"""Chain the segments of the main network into links, so that a search meets only the vertices that matter.

Segment s has two *halves*: 2s sets out from its first end, and 2s + 1 from its second.
"""

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.land.boxtree import hilbert_order
from frontier.model.arrays import Bools, Ints
from frontier.model.problem import Problem
from frontier.travel.roads.finder import nearest_pieces
from frontier.travel.roads.network import Network
from frontier.travel.roads.segments import Segments, with_vertices

NO_HALF = -1


def network_of(segments: Segments, problem: Problem, *, off_road_pace: float, grain: float) -> Network:
    """The network of connected segments, with a node at the point nearest to each community."""
    segments, feet = with_vertices(
        segments, *nearest_pieces(segments.finder(), problem.demand.projected), grain
    )
    halves, opens = _chains(segments, feet)
    leaves, reaches = segments.ends.ravel()[halves], segments.ends.ravel()[halves ^ 1]
    closes = np.roll(opens, -1)
    nodes, ends = np.unique(np.column_stack([leaves[opens], reaches[closes]]), return_inverse=True)
    lonlat = problem.unproject(segments.xy)
    steps = problem.distances(lonlat[leaves], lonlat[reaches])
    openings = np.flatnonzero(opens)
    gap = steps.mean()
    return Network(
        points=segments.xy[np.insert(reaches, openings, leaves[opens])],
        mileposts=np.cumsum(np.insert(steps, openings, gap)),
        first=np.append(openings, len(halves)) + np.arange(len(openings) + 1),
        ends=ends.reshape(-1, 2),
        paces=segments.paces.ravel()[np.column_stack([halves[opens], halves[opens] ^ 1])],
        takes_gates=segments.takes_gates[halves[opens] // 2],
        feet=np.searchsorted(nodes, feet),
        legs=problem.distances(problem.demand.lonlat, lonlat[feet]),
        off_road_pace=off_road_pace,
        grain=grain,
    )


def _chains(segments: Segments, feet: Ints) -> tuple[Ints, Bools]:
    """One half of each segment, link after link, and which of them open a link."""
    partners = _partners(segments, feet)
    origins = np.flatnonzero(partners == NO_HALF)
    origins = origins[hilbert_order(segments.xy[segments.ends.ravel()[origins]])]
    halves = np.empty(len(segments), np.int64)
    _follow(partners, origins, np.zeros(len(segments), bool), halves)
    return halves, partners[halves] == NO_HALF


def _partners(segments: Segments, feet: Ints) -> Ints:
    """For each half that sets out from a plain vertex, the other half that does."""
    vertices, paces = segments.ends.ravel(), segments.paces.ravel()
    plain = segments.degrees == 2
    plain[feet] = False
    halves = np.flatnonzero(plain[vertices])
    one, other = halves[np.argsort(vertices[halves], kind="stable")].reshape(-1, 2).T
    alike = (paces[one] == paces[other ^ 1]) & (paces[other] == paces[one ^ 1])
    alike &= segments.takes_gates[one // 2] == segments.takes_gates[other // 2]
    partners = np.full(len(vertices), NO_HALF)
    partners[one[alike]], partners[other[alike]] = other[alike], one[alike]
    return partners


@kernel
def _follow(partners: Ints, origins: Ints, used: Bools, halves: Ints) -> None:
    count = 0
    for half in origins:
        while half != NO_HALF and not used[half // 2]:
            used[half // 2] = True
            halves[count] = half
            count += 1
            half = partners[half ^ 1]

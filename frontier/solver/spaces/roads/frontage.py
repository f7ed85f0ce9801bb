"""The roads on which gates may open, cut into short stretches. None of this depends on the setback.

A stretch lies within one link, crosses no barrier, and has no exit for onward haul inside it. So every drive
to or from a gate is concave along it, and a track changes no faster than its gate moves.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from frontier.model.arrays import Floats, Ints
from frontier.model.errors import InputError
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.service import NO_CANDIDATE
from frontier.solver.spaces.roads.placement import SitePlacement
from frontier.travel.roads.access import cut_at, cut_evenly, open_spans
from frontier.travel.roads.network import Network
from frontier.travel.roads.oracle import costs_from

FEWEST_STRETCHES = 2_000
STRETCHES_IN_REACH, PARTS_ON_HILLS = 20, 4  # with terrain, only a short stretch may be level with a site
MAX_PAIRS = 5_000_000  # of a candidate and a stretch within its reach
SAMPLED = 16  # communities by whose trips detours are judged


@dataclass(frozen=True, eq=False, kw_only=True)
class Frontage:
    """Stretches that may serve their `owners`, in order of owner and milepost, and the gates at their ends.

    Each stretch `spans` two mileposts, and none is over `longest`. Each gate has a milepost, a point on the
    map and an owner. Its `detour` is how much longer trips to it are than its position suggests.
    """

    owners: Ints
    spans: Floats
    longest: float
    gate_mileposts: Floats
    gate_points: Floats
    gate_owners: Ints
    detours: Floats


def frontage_of(placement: SitePlacement) -> Frontage:
    """The stretches within reach of each candidate, or of the study area."""
    return memoize(("frontage", placement.key), lambda: _build(placement))


def _build(placement: SitePlacement) -> Frontage:
    problem, network, bounds = placement.problem, placement.network, placement.bounds()
    spans = _stretches(placement)
    longest = float(np.ptp(spans, axis=1).max())
    beyond = (
        placement.reach * placement.stretch + 2 * problem.margin + network.grain + longest / problem.shrink
    )
    low, high = bounds[:, :2], bounds[:, 2:]
    radii = np.hypot(*(high - low).T) / 2 + beyond
    owners, rows = _pairs(network.flat_at(spans.mean(axis=1)), (low + high) / 2, radii)
    places = _places(network, spans)
    first = np.sort(np.unique(owners[:, None] * (places.max() + 1) + places[rows], return_index=True)[1])
    mileposts = spans[rows].ravel()[first]
    owners = np.full(len(rows), NO_CANDIDATE) if problem.candidates is None else owners
    distinct, back = np.unique(mileposts, return_inverse=True)
    return Frontage(
        owners=owners,
        spans=spans[rows],
        longest=longest,
        gate_mileposts=mileposts,
        gate_points=network.flat_at(mileposts),
        gate_owners=owners[first // 2],
        detours=_detours(problem, network, distinct)[back],
    )


def _stretches(placement: SitePlacement) -> Floats:
    spans, exits = open_spans(placement.problem, placement.network), placement.roads.exits
    spans = spans if exits is None else cut_at(spans, exits.mileposts)
    lengths = np.ptp(spans, axis=1)
    longest = lengths.sum() / max(len(spans), FEWEST_STRETCHES)
    if placement.problem.terrain:
        longest = min(longest, max(placement.reach / STRETCHES_IN_REACH, longest / PARTS_ON_HILLS))
    return cut_evenly(spans, np.ceil(lengths / longest).clip(min=1).astype(np.int64))[0]


def _places(network: Network, spans: Floats) -> Ints:
    """A number for each end of each stretch, which is the same for all that meet at one place."""
    links = network.links_at(spans[:, 0])
    inner = network.node_count + np.unique(spans, return_inverse=True)[1].reshape(-1, 2)
    return np.where(spans == network.spans[links], network.ends[links], inner)


def _pairs(middles: Floats, centres: Floats, radii: Floats) -> tuple[Ints, Ints]:
    """Each disc and each of the points in it."""
    tree = KDTree(middles)
    counts = tree.query_ball_point(centres, radii, return_length=True)
    if counts.sum() > MAX_PAIRS:
        raise InputError(
            f"The candidates have {counts.sum():,} stretches of road within reach, and the limit is "
            f"{MAX_PAIRS:,}: shorten the list, or allow a shorter access track (--max-access)."
        )
    found = tree.query_ball_point(centres, radii, return_sorted=True)
    return np.repeat(np.arange(len(centres)), counts), np.concatenate(found).astype(np.int64)


def _detours(problem: Problem, network: Network, mileposts: Floats) -> Floats:
    """The mean trip from some communities, less what their straight distances account for."""
    shares = (np.arange(SAMPLED) + 0.5) / SAMPLED
    sampled = np.searchsorted(np.cumsum(problem.weights), shares * problem.total_weight)
    nodes, along = network.ends[network.links_at(mileposts)], network.costs_from_ends(mileposts)
    by_road = sum((costs[nodes] + along).min(axis=1) for costs in costs_from(network, network.feet[sampled]))
    straight = cdist(problem.demand.projected[sampled], network.flat_at(mileposts)).sum(axis=0)
    return np.asarray((by_road - straight * np.sum(by_road) / (straight.sum() or 1.0)) / SAMPLED)

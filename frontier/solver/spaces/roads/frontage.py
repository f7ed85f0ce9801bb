"""The roads on which gates may open, cut into short stretches. None of this depends on the setback."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from frontier.model.arrays import Floats, Ints
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.service import NO_CANDIDATE
from frontier.solver.spaces.roads.driving import costs_from
from frontier.travel.roads.network import Network

FEWEST_STRETCHES = 2_000
MAX_PAIRS = 5_000_000  # of a candidate and a stretch within its reach
WITNESSES = 16  # communities by whose trips detours are judged


@dataclass(frozen=True, eq=False, kw_only=True)
class Frontage:
    """Stretches that may serve their `owners`, in order of owner and milepost.

    Each stretch `spans` two mileposts, and has a gate at both `ends`. Each gate has a milepost, a point on
    the map and an owner. Its `detour` is how much longer trips to it are than its position suggests.
    """

    owners: Ints
    spans: Floats
    ends: Ints
    gate_mileposts: Floats
    gate_points: Floats
    gate_owners: Ints
    detours: Floats


def frontage_of(problem: Problem, network: Network, centres: Floats, radii: Floats) -> Frontage:
    """The stretches that touch some discs on the map: one for each candidate, or one for all open land."""
    links, spans = _stretches(network)
    half = float(np.ptp(spans, axis=1).max()) / problem.shrink
    owners, rows = _pairs(network.flat_at(spans.mean(axis=1)), centres, radii + half)
    at_node = spans == network.spans[links]
    inner = network.node_count + np.arange(len(spans))[:, None] + np.arange(2)
    places = np.where(at_node, network.ends[links], inner)
    keys = owners[:, None] * (inner.max() + 1) + places[rows]
    _, first, ends = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(first)
    first, mileposts = first[order], spans[rows].ravel()[first[order]]
    owners = np.full(len(rows), NO_CANDIDATE) if problem.candidates is None else owners
    distinct, back = np.unique(mileposts, return_inverse=True)
    return Frontage(
        owners=owners,
        spans=spans[rows],
        ends=np.argsort(order)[ends].reshape(-1, 2),
        gate_mileposts=mileposts,
        gate_points=network.flat_at(mileposts),
        gate_owners=owners[first // 2],
        detours=_detours(problem, network, distinct)[back],
    )


def cut_evenly(spans: Floats, parts: Ints) -> tuple[Floats, Ints]:
    """Each span in so many equal parts, which leave no crack, and the span of each."""
    whole = np.repeat(np.arange(len(spans)), parts)
    place = np.arange(len(whole)) - (np.cumsum(parts) - parts)[whole]
    shares = (place[:, None] + np.arange(2)) / parts[whole, None]
    low, high = spans[whole, :1], spans[whole, 1:]
    return np.where(shares == 1, high, np.minimum(low + shares * (high - low), high)), whole


def _stretches(network: Network) -> tuple[Ints, Floats]:
    links = np.flatnonzero(network.takes_gates)
    lengths = network.lengths[links]
    longest = lengths.sum() / max(len(links), FEWEST_STRETCHES)
    spans, whole = cut_evenly(network.spans[links], np.ceil(lengths / longest).clip(min=1).astype(np.int64))
    return links[whole], spans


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
    shares = (np.arange(WITNESSES) + 0.5) / WITNESSES
    witnesses = np.searchsorted(np.cumsum(problem.weights), shares * problem.total_weight)
    links, points = network.links_at(mileposts), network.flat_at(mileposts)
    lengths = np.abs(mileposts[:, None] - network.spans[links])
    onward = lengths * np.where(lengths > 0, network.paces[links], 0.0)
    by_road, straight = np.zeros(len(links)), np.zeros(len(links))
    for costs, home in zip(
        costs_from(network, network.feet[witnesses]), problem.demand.projected[witnesses], strict=True
    ):
        by_road += np.minimum(*(costs[network.ends[links]] + onward).T)
        straight += cdist(home[None], points)[0]
    return np.asarray((by_road - straight * by_road.sum() / (straight.sum() or 1.0)) / WITNESSES)

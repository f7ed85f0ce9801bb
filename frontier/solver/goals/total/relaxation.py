"""The relaxation in which spots hold shares of sites, and its Lagrangian dual.

Let each community i make an offer u(i), and let the gain of a spot j be the sum of max(0, u(i) - cost(i, j)).
Then no p spots cost less than the sum of the offers less the p best gains, whatever the offers.

Offers and shares are tuned against each other. An offer rises while less than a whole site lies within it,
and a share grows by a factor while its spot gains more than others. Growth by a factor is not slowed by spots
that are nearly alike, and steps in proportion to the offers are not slowed by uneven weights.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frontier.compiled.kernels import inlined_kernel, kernel, vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.goals.cells import best_gains
from frontier.solver.goals.total.table import PENALTY, Singles, Table, Tariff

Keys = NDArray[np.uint64]

LEAST_SHARE = 1e-7  # from which a spot can still come back
LEAST_STEP = 0.2  # an offer moves as if it were larger by this share of the mean offer
FIRST_PACE = 0.3
TOLL_ROUNDS = 4
OLD_GAIN, GAIN, STIFFNESS = range(3)
HELD, GIVE = range(2)


class Relaxation(NamedTuple):
    """An offer for each community, and each spot's share of a site and its gain."""

    offers: Floats
    shares: Floats
    gains: Floats


def relaxed(table: Table, tariff: Tariff, p: int, steps: int) -> Relaxation:
    """The relaxation after so many steps from equal shares, and from offers that just reach a whole site."""
    keys = _ranked(table)
    bits = keys[:, min(len(table) // p, len(table) - 1)] >> np.uint64(32)
    offers = np.minimum(bits.astype(np.uint32).view(np.float32), tariff.weights * tariff.penalty / PENALTY)
    paces = np.geomspace(FIRST_PACE, 1 / steps, steps)
    return _tuned(table, keys, offers, np.full(len(table), p / len(table)), p, paces)


def retuned(table: Table, offers: Floats, shares: Floats, p: int, paces: Floats) -> Relaxation:
    """The relaxation after a step at each pace, which is the most that an offer moves, as a share of it."""
    return _tuned(table, _ranked(table), offers.copy(), shares.copy(), p, paces)


def gains(table: Table, offers: Floats) -> Floats:
    """The gain of each spot."""
    out = np.zeros(len(table))
    _add_gains(table.costs, offers, out)
    return out


def table_bound(table: Table, relaxation: Relaxation, p: int) -> float:
    """No p spots of the table cost less."""
    return float(relaxation.offers.sum() - best_gains(relaxation.gains, table.groups, p).sum())


def _ranked(table: Table) -> Keys:
    """Each community's spots, cheapest first. A key is the bits of a cost, and below them the spot."""
    keys = np.empty(table.costs.shape, np.uint64)
    _pack(table.costs.view(np.uint32), keys)
    keys.sort(axis=1)
    return keys


def _tuned(table: Table, keys: Keys, offers: Floats, shares: Floats, p: int, paces: Floats) -> Relaxation:
    spots, groups = np.zeros((len(table), 3)), np.zeros((table.groups.max() + 1, 2))
    spots[:, GAIN] = gains(table, offers)
    most = 1.0 if table.is_shortlist else float(p)
    _tune(keys, table.groups, p, most, paces, offers, shares, spots, groups)
    return Relaxation(offers, shares, spots[:, GAIN].copy())


@kernel
def _pack(bits: NDArray[np.uint32], keys: Keys) -> None:
    for i in range(keys.shape[0]):
        for j in range(keys.shape[1]):
            keys[i, j] = np.uint64(bits[i, j]) << np.uint64(32) | np.uint64(j)


@vector_kernel
def _add_gains(costs: Singles, offers: Floats, out: Floats) -> None:
    for i in range(len(offers)):
        offer = offers[i]
        for j in range(len(out)):
            out[j] += max(offer - costs[i, j], 0.0)


@vector_kernel
def _tune(
    keys: Keys,
    group_of: Ints,
    p: int,
    most: float,
    paces: Floats,
    offers: Floats,
    shares: Floats,
    spots: Floats,
    groups: Floats,
) -> None:
    for pace in paces:
        total = 0.0
        for offer in offers:
            total += offer
        if total == 0:
            return
        least = LEAST_STEP * total / len(offers)
        for j in range(len(shares)):
            spots[j, OLD_GAIN], spots[j, GAIN], spots[j, STIFFNESS] = spots[j, GAIN], 0.0, pace * least
        for i in range(len(offers)):
            offers[i] = _move_offer(keys, i, offers[i], pace * (offers[i] + least), shares, spots)
        _move_shares(group_of, p, most, shares, spots, groups)


@inlined_kernel
def _move_offer(keys: Keys, i: int, offer: float, step: float, shares: Floats, spots: Floats) -> float:
    """Raise an offer by the step times the part of a site that the new offer lacks, and count it."""
    offer += step
    cost, count = 0.0, 0
    for k in range(keys.shape[1]):
        cost, j = _unpacked(keys[i, k])
        if offer <= cost:
            break
        offer, count = max(offer - step * shares[j], cost), k + 1
    offer = min(offer, cost)
    for k in range(count):
        cost, j = _unpacked(keys[i, k])
        spots[j, GAIN] += offer - cost
        spots[j, STIFFNESS] += step
    return offer


@inlined_kernel
def _move_shares(group_of: Ints, p: int, most: float, shares: Floats, spots: Floats, groups: Floats) -> None:
    """Grow each share by its foreseen gain less a toll, which keeps the sum at p and a group's at `most`.

    At the toll t a group would have about HELD - t x GIVE.
    """
    for g in range(len(groups)):
        groups[g, HELD], groups[g, GIVE] = 0.0, 0.0
    for j in range(len(shares)):
        give = shares[j] / spots[j, STIFFNESS]
        groups[group_of[j], HELD] += shares[j] + give * (2 * spots[j, GAIN] - spots[j, OLD_GAIN])
        groups[group_of[j], GIVE] += give
    toll = 0.0
    for attempt in range(TOLL_ROUNDS):
        held = give = 0.0
        for g in range(len(groups)):
            is_full = attempt > 0 and groups[g, HELD] - toll * groups[g, GIVE] > most
            held += most if is_full else groups[g, HELD]
            give += 0.0 if is_full else groups[g, GIVE]
        if give > 0:
            toll = max((held - p) / give, 0.0)
    for j in range(len(shares)):
        own_toll = max(toll, (groups[group_of[j], HELD] - most) / groups[group_of[j], GIVE])
        growth = (2 * spots[j, GAIN] - spots[j, OLD_GAIN] - own_toll) / spots[j, STIFFNESS]
        shares[j] = max(shares[j] * math.exp(min(max(growth, -1.0), 1.0)), LEAST_SHARE)


@inlined_kernel
def _unpacked(key: np.uint64) -> tuple[float, np.uint64]:
    return np.float64(np.uint32(key >> np.uint64(32)).view(np.float32)), key & np.uint64(0xFFFFFFFF)

"""The cheapest flows from communities to facilities of limited capacity.

Each facility has a price, and each community goes where its cost plus the price is least. While a facility is
overloaded, weight moves along the cheapest chain of facilities to one with room, and prices rise behind it.
Any prices will do to begin with, and those of a similar plan leave little to move.

Two additions make every case balance: a last facility takes whoever nobody else can, at a fine, and a last
community, which costs nothing anywhere, fills the unused capacity.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.errors import InputError

MOST_PAIRS = 25_000_000  # of a community and a facility, at 28 bytes each
ROUNDING = 1e-12  # of all the weight
SAMPLED_FROM, SAMPLE_STEP = 2_000, 6  # so many communities get first prices from a sample
UNKNOWN = -1


class Flows(NamedTuple):
    """A row for each `amount` of a `community` at a `facility`. The one after the last is the fine.

    `prices` has an entry for each facility and for the fine, and `cost` includes the fines.
    """

    facility: Ints
    community: Ints
    amount: Floats
    prices: Floats
    cost: float


class Ledger(NamedTuple):
    """The solver's arrays. `costs` has a row for each community, and the others one for each facility.

    Of a facility's `members`, `movers[j, k]` is the one that goes from j to k most cheaply, for `steps[j,
    k]`.
    """

    costs: Floats
    weights: Floats
    capacities: Floats
    prices: Floats
    rooms: Floats
    counts: Ints
    members: NDArray[np.int32]
    amounts: Floats
    movers: Ints
    steps: Floats
    distances: Floats
    sources: Ints
    carried: Ints
    reached: Bools


def check_size(communities: int, facilities: int) -> None:
    """Refuse flows that would take too much memory."""
    if communities * facilities > MOST_PAIRS:
        raise InputError(
            f"With capacities, communities times facilities may be at most {MOST_PAIRS:,}, and there are "
            f"{communities:,} and {facilities:,}. Merge the communities, or use fewer facilities."
        )


def cheapest_flows(
    costs: Floats, weights: Floats, capacities: Floats, fine: float, prices: Floats | None = None
) -> Flows:
    """`costs` has a row for each facility, is finite, and is for a unit of weight. Weights are positive."""
    if prices is None and len(weights) > SAMPLED_FROM:
        sample, shares = _sample(weights)
        prices = cheapest_flows(costs[:, sample], shares, capacities, fine).prices
    ledger = new_ledger(costs, weights, capacities, fine, prices)
    cost = balance(ledger, math.inf)
    facility, community = np.nonzero(ledger.amounts[:, :-1])
    return Flows(facility, community, ledger.amounts[facility, community], ledger.prices, cost)


def new_ledger(
    costs: Floats, weights: Floats, capacities: Floats, fine: float, prices: Floats | None
) -> Ledger:
    """A ledger with no flows yet."""
    m, n = len(costs) + 1, len(weights) + 1
    padded = np.empty((n, m))
    padded[:-1, :-1], padded[:-1, -1], padded[-1] = costs.T, fine, 0.0
    return Ledger(
        costs=padded,
        weights=np.append(weights, 0.0),
        capacities=np.append(capacities, math.inf),
        prices=np.zeros(m) if prices is None else prices.copy(),
        rooms=np.empty(m),
        counts=np.zeros(m, np.int64),
        members=np.empty((m, n), np.int32),
        amounts=np.zeros((m, n)),
        movers=np.empty((m, m), np.int64),
        steps=np.empty((m, m)),
        distances=np.empty(m),
        sources=np.empty(m, np.int64),
        carried=np.empty(m, np.int64),
        reached=np.empty(m, np.bool_),
    )


def _sample(weights: Floats) -> tuple[Ints, Floats]:
    """Communities at even steps of weight, each with the weight of its steps."""
    ends, count = np.cumsum(weights), len(weights) // SAMPLE_STEP
    rows, hits = np.unique(
        np.searchsorted(ends, (np.arange(count) + 0.5) * ends[-1] / count), return_counts=True
    )
    return rows, hits * ends[-1] / count


@kernel
def balance(ledger: Ledger, ceiling: float) -> float:
    """The least cost, with its flows and prices in the ledger. Infinite as soon as it must exceed
    `ceiling`."""
    costs, prices, rooms = ledger.costs, ledger.prices, ledger.rooms
    floor, total = _assign(ledger)
    for source in range(len(rooms)):
        while rooms[source] < -ROUNDING * total:
            target = _cheapest_chain(ledger, source, ROUNDING * total / len(rooms))
            if target == UNKNOWN:
                break
            for j in range(len(rooms)):
                if ledger.reached[j]:
                    rise = ledger.distances[target] - ledger.distances[j]
                    prices[j] += rise
                    floor -= rise * rooms[j]
            if floor > ceiling:
                return math.inf
            _shift(ledger, source, target)
    cost, least = 0.0, prices[len(rooms) - 1]
    for j in range(len(rooms)):
        prices[j] = max(prices[j] - least, 0.0)
        for place in range(ledger.counts[j]):
            i = ledger.members[j, place]
            cost += ledger.amounts[j, i] * costs[i, j]
    return cost


@kernel
def _assign(ledger: Ledger) -> tuple[float, float]:
    """Send everybody where it is cheapest. Returns the bound that the prices prove, and all the weight."""
    costs, weights, prices, rooms = ledger.costs, ledger.weights, ledger.prices, ledger.rooms
    spare, m = len(weights) - 1, len(rooms)
    total = floor = unused = 0.0
    for i in range(spare):
        total += weights[i]
    prices[m - 1] = 0.0
    for j in range(m):
        for place in range(ledger.counts[j]):
            ledger.amounts[j, ledger.members[j, place]] = 0.0
        for k in range(m):
            ledger.movers[j, k] = UNKNOWN
        ledger.counts[j], rooms[j] = 0, min(ledger.capacities[j], 2 * total)
        floor -= prices[j] * rooms[j]
        unused += rooms[j]
    for i in range(spare):
        best, least = 0, math.inf
        for j in range(m):
            paid = costs[i, j] + prices[j]
            if paid < least or (paid == least and rooms[j] > rooms[best]):
                best, least = j, paid
        _join(ledger, best, i, weights[i])
        floor += weights[i] * least
    unused -= total
    for j in range(m):
        amount = unused if j == m - 1 else min(rooms[j], unused - total)
        if prices[j] == 0 and amount > 0:
            _join(ledger, j, spare, amount)
            unused -= amount
    return floor, total


@kernel
def _cheapest_chain(ledger: Ledger, source: int, least_room: float) -> int:
    """Dijkstra's search from an overloaded facility, as far as the first with room."""
    costs, prices, distances, reached = ledger.costs, ledger.prices, ledger.distances, ledger.reached
    for k in range(len(prices)):
        distances[k], reached[k] = math.inf, False
    j, distances[source] = source, 0.0
    while j != UNKNOWN and ledger.rooms[j] <= least_room:
        reached[j], nearest, shortest = True, UNKNOWN, math.inf
        for k in range(len(prices)):
            if reached[k]:
                continue
            if ledger.movers[j, k] == UNKNOWN:
                mover, step = UNKNOWN, math.inf
                for place in range(ledger.counts[j]):
                    i = ledger.members[j, place]
                    if costs[i, k] - costs[i, j] < step:
                        mover, step = i, costs[i, k] - costs[i, j]
                ledger.movers[j, k], ledger.steps[j, k] = mover, step
            distance = distances[j] + max(ledger.steps[j, k] + prices[k] - prices[j], 0.0)
            if distance < distances[k]:
                distances[k], ledger.sources[k], ledger.carried[k] = distance, j, ledger.movers[j, k]
            if distances[k] < shortest:
                nearest, shortest = k, distances[k]
        j = nearest
    return j


@kernel
def _shift(ledger: Ledger, source: int, target: int) -> None:
    """Move as much weight along the chain as its narrowest link allows."""
    amount, k = min(-ledger.rooms[source], ledger.rooms[target]), target
    while k != source:
        amount, k = min(amount, ledger.amounts[ledger.sources[k], ledger.carried[k]]), ledger.sources[k]
    k = target
    while k != source:
        j, i = ledger.sources[k], ledger.carried[k]
        _join(ledger, k, i, amount)
        ledger.amounts[j, i] -= amount
        ledger.rooms[j] += amount
        has_left = ledger.amounts[j, i] == 0
        for other in range(len(ledger.rooms)):
            step = ledger.costs[i, other] - ledger.costs[i, k]
            if ledger.movers[k, other] != UNKNOWN and step < ledger.steps[k, other]:
                ledger.movers[k, other], ledger.steps[k, other] = i, step
            if has_left and ledger.movers[j, other] == i:
                ledger.movers[j, other] = UNKNOWN
        if has_left:
            ledger.counts[j] -= 1
            for place in range(ledger.counts[j]):
                if ledger.members[j, place] == i:
                    ledger.members[j, place] = ledger.members[j, ledger.counts[j]]
                    break
        k = j


@inlined_kernel
def _join(ledger: Ledger, j: int, i: int, amount: float) -> None:
    if ledger.amounts[j, i] == 0:
        ledger.members[j, ledger.counts[j]] = i
        ledger.counts[j] += 1
    ledger.amounts[j, i] += amount
    ledger.rooms[j] -= amount

"""The bound that given offers prove for every allowed place, in double precision and from floors alone.

Whatever the offers, up to what a community pays at an existing facility, a plan costs at least their sum less
the gains of its sites. All else here only chooses the offers and the cells.
"""

from functools import partial

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.objective import TRIP_TOLERANCE
from frontier.solver.branch_and_bound import best_gains, leaves
from frontier.solver.chunks import chunks
from frontier.solver.p_median.table import Tariff
from frontier.solver.spaces.space import ROWS_PER_CELL

ROUNDING = 1e-10  # of the sums


def proved(
    tariff: Tariff, offers: Floats, level: float, tolerance: float, p: int, most: int
) -> tuple[float, Floats]:
    """A bound on the cost of every plan, and locations that gain more than `level`, which was the most
    expected.

    Cells are split, `most` at a time, until their gains are known to `tolerance`.
    """
    tariff = tariff.on_whole_demand
    is_in_reach = tariff.demand.existing_trips <= _limit(tariff)
    offers = np.minimum(offers, np.where(is_in_reach, tariff.weights * tariff.demand.existing_trips, np.inf))
    prove = _on_open_land if tariff.space.problem.candidates is None else _on_shortlist
    return prove(tariff, offers, level, tolerance, p, most)


def _on_open_land(
    tariff: Tariff, offers: Floats, level: float, tolerance: float, p: int, most: int
) -> tuple[float, Floats]:
    """All p sites may stand where the gain is greatest, so a peak above the level would count p times.

    Lowering the offers around it until it is level costs its height only once.
    """
    space, met = tariff.space, []

    def bar_of(cells: Floats, gains: Floats) -> float:
        high = np.argsort(-gains, kind="stable")[: min(np.count_nonzero(gains > level + tolerance), most)]
        for part in chunks(len(high), len(offers)):
            locations = space.locations_in(cells[high[part]])
            met.append(locations[_levelled(tariff.costs(locations), offers, level)])
        return level + tolerance

    cells, gains = leaves(space, partial(_cell_gains, tariff, offers), bar_of, most)
    as_found = _bound(offers, best_gains(gains, None, p))
    high = cells[np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > level + tolerance)]]
    for part in chunks(len(high), ROWS_PER_CELL * len(offers)):
        _levelled(_floor_costs(tariff, high[part]).reshape(-1, len(offers)), offers, level + tolerance)
    as_levelled = _bound(offers, np.full(p, level + tolerance))
    return max(as_found, as_levelled), np.vstack(met) if met else np.empty((0, 0))


def _on_shortlist(
    tariff: Tariff, offers: Floats, level: float, tolerance: float, p: int, most: int
) -> tuple[float, Floats]:
    """Each candidate counts once, with the greatest gain in it."""
    space, shortlist, met = tariff.space, tariff.space.problem.candidates, {}
    assert shortlist is not None
    known = np.full(len(shortlist.places), level)

    def bar_of(cells: Floats, gains: Floats) -> Floats:
        groups = space.candidates(cells)
        high = np.flatnonzero((gains > known[groups] + tolerance) & space.divisible(cells))
        high = high[np.argsort(-gains[high], kind="stable")[:most]]
        for part in chunks(len(high), len(offers)):
            locations = space.locations_in(cells[high[part]])
            found = np.maximum(offers - tariff.costs(locations), 0).sum(axis=1)
            for location, group, gain in zip(
                locations, np.asarray(space.candidates(locations)), found, strict=True
            ):
                if gain > known[group]:
                    known[group], met[group] = gain, location
        return np.asarray(known[groups] + tolerance)

    cells, gains = leaves(space, partial(_cell_gains, tariff, offers), bar_of, most)
    return _bound(offers, best_gains(gains, space.candidates(cells), p)), np.array(list(met.values()))


def _bound(offers: Floats, gains: Floats) -> float:
    return float(offers.sum() - gains.sum() - ROUNDING * (np.abs(offers).sum() + gains.sum()))


def _cell_gains(tariff: Tariff, offers: Floats, cells: Floats) -> Floats:
    """The gain is convex in the trips and falls as they grow, so some row of floors has the greatest."""
    gains = np.empty(len(cells))
    for part in chunks(len(cells), ROWS_PER_CELL * len(offers)):
        surplus = _floor_costs(tariff, cells[part])
        np.subtract(offers, surplus, out=surplus)
        gains[part] = np.maximum(surplus, 0, out=surplus).sum(axis=2).max(axis=1)
    return gains


def _floor_costs(tariff: Tariff, cells: Floats) -> Floats:
    """The limit shuts a community out of a cell only as a whole, which keeps the gain convex."""
    floors, limit = tariff.space.trip_bounds(cells, tariff.demand.communities), _limit(tariff)
    if np.isfinite(limit):
        floors = np.where(floors.min(axis=1, keepdims=True) > limit, np.inf, floors)
    return floors * tariff.weights


def _limit(tariff: Tariff) -> float:
    return tariff.space.problem.objective.max_trip * (1 + 2 * TRIP_TOLERANCE)


def _levelled(costs: Floats, offers: Floats, level: float) -> Bools:
    """Lower the offers until no row of costs gains more than `level`, and mark the rows that did."""
    order = np.argsort(-np.maximum(offers - costs, 0).sum(axis=1), kind="stable")
    was_high = np.zeros(len(costs), bool)
    _level(np.ascontiguousarray(costs), order, offers, level, was_high)
    return was_high


@kernel
def _level(costs: Floats, order: Ints, offers: Floats, level: float, was_high: Bools) -> None:
    for row in order:
        gain = 0.0
        for i in range(len(offers)):
            gain += max(offers[i] - costs[row, i], 0.0)
        if gain > level:
            was_high[row] = True
            for i in range(len(offers)):
                offers[i] -= (1 - level / gain) * max(offers[i] - costs[row, i], 0.0)

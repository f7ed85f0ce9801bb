"""Lagrangian bound for p-median and facility location problems (Narula, Ogbu and Samuelsson, 1977).

Relaxing "each community is served once" with multipliers v, one for each unit of a community's weight, gives

    bound(v) = sum_i w[i] v[i] - (the existing facilities' gains) - (the p largest gains of new sites)
    gain(x)  = sum_i w[i] max(0, v[i] - c(i, x)) - f(x)

With a capacity, the sum is a continuous knapsack. A candidate counts once among the p, and a place on open
land p times. The separation between sites is relaxed too. Any v gives a true bound.

The gain is convex in c and falls as c grows, so in a cell it is at most its greatest value on the rows of
`AssignmentCosts.bounds_in`. Branch and bound carries that over all allowed land, in double precision.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.service import NO_CANDIDATE
from frontier.solver.branch_and_bound import branch_and_bound
from frontier.solver.chunks import chunks
from frontier.solver.costs import AssignmentCosts
from frontier.solver.knapsack import knapsack
from frontier.solver.spaces.space import ROWS_PER_CELL
from frontier.travel.straight import Straight

MANY_COMMUNITIES, RUN = 5_000, 64
ROUNDING = 1e-9  # of the sums, which is more than the judge lets a load be off
KNAPSACK_TOLERANCE = 1e-7  # of the weighted sum of the multipliers


class Bound(NamedTuple):
    """The `value` that the `multipliers` prove, as the p sites gain at most `gains`, which are in rising
    order.

    The `locations` were met on the way, and gain more than was expected.
    """

    value: float
    multipliers: Floats
    gains: Floats
    locations: Floats


def lagrangian_bound(
    costs: AssignmentCosts, multipliers: Floats, p: int, expected: float, tolerance: float, most_splits: int
) -> Bound:
    """A lower bound on every plan of p sites, for the demand of `costs`.

    Cells that may gain more than `expected` are split, `most_splits` at a time, until their gains are known
    to `tolerance`. Those three only decide how tight the bound is.
    """
    if len(costs.space.problem.existing) and not costs.space.problem.has_capacities:
        multipliers = np.minimum(multipliers, costs.existing[0][0])
    bound = _on_open_land if costs.space.problem.candidates is None else _on_shortlist
    return bound(costs, multipliers.copy(), p, expected, tolerance, most_splits)


def dual_value(costs: AssignmentCosts, multipliers: Floats, site_gains: Floats) -> float:
    """bound(v), given at least the gain of each new site. It allows for rounding."""
    weights, (existing, capacities) = costs.demand.weights, costs.existing
    gains = np.append(site_gains, gross_gains(existing, capacities, multipliers, weights))
    size = weights @ np.abs(multipliers) + np.abs(gains).sum()
    return float(weights @ multipliers - gains.sum() - ROUNDING * size)


def bound_of(costs: AssignmentCosts, multipliers: Floats, gains: Floats, met: Sequence[Floats] = ()) -> Bound:
    """The bound for multipliers at which the p sites gain at most so much."""
    locations = np.vstack(met) if met else np.empty((0, 0))
    return Bound(dual_value(costs, multipliers, gains), multipliers.copy(), gains, locations)


def largest_gains(gains: Floats, candidates: Ints | None, p: int) -> Floats:
    """The most that each of p sites gains among some locations or cells, in rising order."""
    if len(gains) == 0:
        return np.zeros(p)
    if candidates is None or candidates[0] == NO_CANDIDATE:
        return np.full(p, gains.max())
    best = np.full(max(candidates.max() + 1, p), gains.min())
    np.maximum.at(best, candidates, gains)
    return np.sort(best)[-p:]


def gains_at(costs: AssignmentCosts, multipliers: Floats, locations: Floats) -> Floats:
    """The gain of each location."""
    gains, capacities = -costs.fixed_at(locations), costs.capacities(locations)
    for part in chunks(len(locations), len(multipliers)):
        gains[part] += gross_gains(
            costs.at(locations[part]), capacities[part], multipliers, costs.demand.weights
        )
    return gains


def gain_bounds_in(costs: AssignmentCosts, multipliers: Floats, cells: Floats) -> Floats:
    """At least the gain anywhere in each cell.

    A community adds nothing beyond the reach of its multiplier, so a large demand is narrowed for each run of
    neighbouring cells. No straight trip is shorter than its length on the map.
    """
    if not is_narrowed(costs):
        return _gain_bounds(costs, multipliers, cells)
    x, y = costs.space.problem.demand.projected[costs.demand.communities].T.copy()
    gains, boxes = -costs.fixed_bounds_in(cells), costs.space.boxes(cells)
    for first in range(0, len(cells), RUN):
        run = slice(first, first + RUN)
        (west, south), (east, north) = boxes[run, :2].min(axis=0), boxes[run, 2:].max(axis=0)
        squared = (x - x.clip(west, east)) ** 2 + (y - y.clip(south, north)) ** 2
        near = np.flatnonzero(squared < multipliers**2)
        if len(near):
            gains[run] = _gain_bounds(costs.take(near), multipliers[near], cells[run])
    return gains


def is_narrowed(costs: AssignmentCosts) -> bool:
    """Whether a cell's bound needs only the communities near it."""
    return len(costs.demand) > MANY_COMMUNITIES and isinstance(costs.space.problem.travel, Straight)


def _gain_bounds(costs: AssignmentCosts, multipliers: Floats, cells: Floats) -> Floats:
    gains, capacities, cuts = -costs.fixed_bounds_in(cells), costs.capacities(cells), costs.space.cuts(cells)
    for part in chunks(len(cells), ROWS_PER_CELL * len(multipliers)):
        bounds = costs.bounds_in(cells[part])
        rows, each = bounds.reshape(-1, len(multipliers)), np.repeat(capacities[part], bounds.shape[1])
        by_row = gross_gains(rows, each, multipliers, costs.demand.weights).reshape(bounds.shape[:2])
        gains[part] += by_row.max(axis=1) if cuts is None else _greatest_within(by_row, cuts[part])
    return gains


def gross_gains(costs: Floats, capacities: Floats, multipliers: Floats, weights: Floats) -> Floats:
    """At least the gain of each row of costs, before its fixed cost."""
    gains, tolerance = np.empty(len(costs)), KNAPSACK_TOLERANCE * abs(float(weights @ multipliers))
    rows = np.ascontiguousarray(costs, np.float64)
    _gains(rows, capacities, multipliers, weights, tolerance, np.empty(len(weights)), gains)
    return gains


def _on_open_land(
    costs: AssignmentCosts, multipliers: Floats, p: int, expected: float, tolerance: float, most_splits: int
) -> Bound:
    """A peak of the gain above `expected` would count p times. Lowering the multipliers until it is level, as
    dual ascent methods do, costs its height only once. No gain rises by that, so earlier bounds hold."""
    space, met, ceiling = costs.space, [], expected + tolerance

    def cutoffs(cells: Floats, bounds: Floats) -> Floats:
        high = cells[_highest(bounds, bounds > ceiling)[:most_splits]]
        for part in chunks(len(high), len(multipliers)):
            found = space.locations_in(high[part])
            allowances = expected + costs.fixed_at(found)
            met.append(
                found[_lower(costs, costs.at(found), costs.capacities(found), allowances, multipliers)]
            )
        return np.full(len(cells), ceiling)

    leaves, bounds = branch_and_bound(
        space, lambda cells: gain_bounds_in(costs, multipliers, cells), cutoffs, most_splits
    )
    as_found = bound_of(costs, multipliers, largest_gains(bounds, None, p), met)
    high = leaves[_highest(bounds, bounds > ceiling)]
    fixed, capacities = costs.fixed_bounds_in(high), costs.capacities(high)
    ceiling = float(np.max(-fixed, initial=ceiling))  # a site that serves nobody still gains a credit
    for part in chunks(len(high), ROWS_PER_CELL * len(multipliers)):
        rows = costs.bounds_in(high[part])
        each = np.repeat(np.arange(part.start, part.stop), rows.shape[1])
        _lower(costs, rows.reshape(len(each), -1), capacities[each], ceiling + fixed[each], multipliers)
    as_lowered = bound_of(costs, multipliers, np.full(p, ceiling), met)
    return max(as_found, as_lowered, key=lambda bound: bound.value)


def _on_shortlist(
    costs: AssignmentCosts, multipliers: Floats, p: int, expected: float, tolerance: float, most_splits: int
) -> Bound:
    """Each candidate's cells are split until its own greatest gain is known."""
    space, shortlist, met = costs.space, costs.space.problem.candidates, {}
    assert shortlist is not None
    known = np.full(len(shortlist.places), expected)

    def cutoffs(cells: Floats, bounds: Floats) -> Floats:
        candidates = space.candidates(cells)
        high = _highest(bounds, (bounds > known[candidates] + tolerance) & space.divisible(cells))
        if len(high):
            found = space.locations_in(cells[high[:most_splits]])
            gains = gains_at(costs, multipliers, found)
            for location, candidate, gain in zip(
                found, np.asarray(space.candidates(found)), gains, strict=True
            ):
                if gain > known[candidate]:
                    known[candidate], met[candidate] = gain, location
        return np.asarray(known[candidates] + tolerance)

    leaves, bounds = branch_and_bound(
        space, lambda cells: gain_bounds_in(costs, multipliers, cells), cutoffs, most_splits
    )
    return bound_of(
        costs, multipliers, largest_gains(bounds, space.candidates(leaves), p), list(met.values())
    )


def _greatest_within(gains: Floats, cuts: Floats) -> Floats:
    """For each cell, the greatest convex combination of its rows' gains that keeps its cut.

    It is at a row that keeps the cut, or where an edge from such a row to another meets the cut.
    """
    kept, other = cuts[:, :, None], cuts[:, None, :]
    share = np.divide(
        kept, kept - other, out=np.zeros(gains.shape + gains.shape[1:]), where=(kept >= 0) & (other < 0)
    )
    mixed = gains[:, :, None] + share * (gains[:, None, :] - gains[:, :, None])
    return np.asarray(np.where(kept >= 0, mixed, 0.0).max(axis=(1, 2)))


def _highest(values: Floats, marked: Bools) -> Ints:
    """The marked indices by falling value."""
    rows = np.flatnonzero(marked)
    return rows[np.argsort(-values[rows], kind="stable")]


def _lower(
    costs: AssignmentCosts, rows: Floats, capacities: Floats, allowances: Floats, multipliers: Floats
) -> Bools:
    """Lower the multipliers until no row's gross gain exceeds its allowance, and mark the rows that did."""
    weights = costs.demand.weights
    excess = gross_gains(rows, capacities, multipliers, weights) - allowances
    was_high = np.zeros(len(rows), bool)
    order, surplus = _highest(excess, excess > 0), np.empty(len(weights))
    _scale_down(rows, capacities, allowances, order, multipliers, weights, surplus, was_high)
    return was_high


@inlined_kernel
def _fill_surplus(costs: Floats, row: int, multipliers: Floats, surplus: Floats) -> None:
    for i in range(len(surplus)):
        spare = multipliers[i] - costs[row, i]
        surplus[i] = spare if spare > 0 else 0.0


@kernel
def _gains(
    costs: Floats,
    capacities: Floats,
    multipliers: Floats,
    weights: Floats,
    tolerance: float,
    surplus: Floats,
    out: Floats,
) -> None:
    price = 0.0
    for row in range(len(costs)):
        _fill_surplus(costs, row, multipliers, surplus)
        out[row], price = knapsack(surplus, weights, capacities[row], price, tolerance)


@kernel
def _scale_down(
    costs: Floats,
    capacities: Floats,
    allowances: Floats,
    order: Ints,
    multipliers: Floats,
    weights: Floats,
    surplus: Floats,
    was_high: Bools,
) -> None:
    """A gain is proportional to the surpluses, so each loses the same share."""
    price = 0.0
    for row in order:
        _fill_surplus(costs, row, multipliers, surplus)
        gain, price = knapsack(surplus, weights, capacities[row], price, 0.0)
        was_high[row] = gain > allowances[row]
        if was_high[row] and gain > 0:
            share = 1 - max(allowances[row], 0.0) / gain
            for i in range(len(surplus)):
                multipliers[i] -= share * surplus[i]

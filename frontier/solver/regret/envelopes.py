"""The least of many upper bounds on R, and the greatest of many lower ones, at the corners of convex pieces.

    upper(x) = base + sum_i w[i] min(others[i], c(i, x))        for p - 1 other sites
    lower(x) = base + sum_i w[i] min(v[i], c(i, x))             for multipliers v

Each piece takes the one bound that is best at its middle. With its assignment fixed, the upper bound is
linear in c, and the lower one is concave in c. So both can be interpolated between the corners.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, vector_kernel
from frontier.judge.measure import all_facilities, service_of
from frontier.model.arrays import Floats, Ints
from frontier.model.objective import TRIP_TOLERANCE
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.service import NO_CANDIDATE
from frontier.solver.demand import whole_demand
from frontier.solver.spaces.space import separation

HUGE = 1e30  # stands for infinity, which these kernels must not meet


class Pieces(NamedTuple):
    """At corner k of a piece, a trip is `trips[piece, k % rows] + tracks[k]`, and `onward[piece, k]` is added
    to its cost. All of a piece's places lie within `radius` of its one of the `centres`."""

    trips: Floats
    tracks: Floats
    onward: Floats
    centres: Floats
    radius: float


class Completions(NamedTuple):
    """Sets of p - 1 `sites`, on their `candidates`, each of which makes a plan with one site more.

    With capacities, that site takes over the flows of the one that it replaces: they are the `weights`.
    """

    bases: Floats
    others: Floats
    weights: Floats
    sites: Floats
    candidates: Ints


class Duals(NamedTuple):
    """Rows of `multipliers` for the whole demand, and the constant of each one's bound."""

    bases: Floats
    multipliers: Floats


def completions_of(problem: Problem, plan: Plan, dropped: Sequence[int]) -> Completions:
    """The plan without each of the `dropped` sites in turn."""
    demand, old = whole_demand(problem), len(problem.existing)
    trips = problem.travel.trips(problem, all_facilities(problem, plan.placed))
    onward = np.zeros(len(trips)) if plan.onward_trips is None else problem.rates.onward * plan.onward_trips
    costs = np.where(trips <= _limit(problem, 1), trips + onward[:, None], HUGE).clip(max=HUGE)
    own_costs = np.zeros(plan.p) if plan.site_costs is None else problem.rates.site * plan.site_costs
    service, candidates = service_of(problem, plan), plan.candidates
    rows = []
    for site in dropped:
        kept = np.delete(np.arange(plan.p), site)
        base, others = own_costs[kept].sum(), np.delete(costs, old + site, axis=0).min(axis=0, initial=HUGE)
        weights = problem.weights if problem.objective.is_weighted else np.ones(len(others))
        if problem.has_capacities:
            flows, is_own = service.flows(problem.weights), service.facility == old + site
            base += (flows * ~is_own) @ costs[service.facility, service.community]
            others = np.full(len(others), HUGE)
            weights = np.bincount(service.community, flows * is_own).astype(np.float64)
        numbers = np.full(len(kept), NO_CANDIDATE) if candidates is None else candidates[kept]
        rows.append(
            (base, others[demand.communities], weights[demand.communities], plan.projected[kept], numbers)
        )
    return Completions(*map(np.array, zip(*rows, strict=True)))


def upper_bounds(problem: Problem, pieces: Pieces, known: Completions) -> tuple[Floats, Ints]:
    """At least R at each corner, without the site's own cost, and the completion that each piece uses."""
    bounds, chosen = np.empty(pieces.onward.shape), np.empty(len(pieces.trips), np.int64)
    scratch = np.empty((len(pieces.tracks) + 1, pieces.trips.shape[2]))
    clear = separation(problem) and separation(problem) * (1 + 1e-6) + pieces.radius
    _upper(pieces, known, _limit(problem, 0), clear, problem.objective.is_total, scratch, bounds, chosen)
    return bounds, chosen


def lower_bounds(problem: Problem, pieces: Pieces, duals: Duals) -> Floats:
    """At most R at each corner, without the site's own cost."""
    bounds = np.full(pieces.onward.shape, -HUGE)
    if len(duals.bases):
        scratch = np.empty((len(pieces.tracks) + 1, pieces.trips.shape[2]))
        _lower(pieces, duals, whole_demand(problem).weights, _limit(problem, 2), scratch, bounds)
    return bounds


def _limit(problem: Problem, tolerances: int) -> float:
    return min(problem.objective.max_trip * (1 + tolerances * TRIP_TOLERANCE), HUGE / 2)


@vector_kernel
def _fill_costs(pieces: Pieces, piece: int, limit: float, at_every_corner: bool, costs: Floats) -> None:
    """A row of costs for each corner, and last their mean. It is HUGE for those over the limit."""
    trips, corners, mean = pieces.trips[piece], len(pieces.tracks), costs[len(pieces.tracks)]
    for i in range(len(mean)):
        mean[i] = 0.0
    for k in range(corners):
        row, track = trips[k % len(trips)], pieces.tracks[k]
        for i in range(len(mean)):
            costs[k, i] = row[i] + track + pieces.onward[piece, k]
            mean[i] += costs[k, i] / corners
    for i in range(len(mean) if limit < HUGE / 2 else 0):
        over = 0
        for k in range(corners):
            over += trips[k % len(trips), i] + pieces.tracks[k] > limit
        if over >= (corners if at_every_corner else 1):
            for k in range(corners + 1):
                costs[k, i] = HUGE


@inlined_kernel
def _objective(costs: Floats, mean: Floats, others: Floats, weights: Floats, is_total: bool) -> float:
    """Those go to the new site for whom its `mean` cost is less than the other sites'."""
    total = 0.0
    if is_total:
        for i in range(len(costs)):
            total += weights[i] * (costs[i] if mean[i] < others[i] else others[i])
    else:
        for i in range(len(costs)):
            total = max(total, weights[i] * (costs[i] if mean[i] < others[i] else others[i]))
    return total


@vector_kernel
def _capped_sum(costs: Floats, caps: Floats, weights: Floats) -> float:
    total = 0.0
    for i in range(len(costs)):
        total += weights[i] * min(costs[i], caps[i])
    return total


@vector_kernel
def _upper(
    pieces: Pieces,
    known: Completions,
    limit: float,
    clear: float,
    is_total: bool,
    costs: Floats,
    bounds: Floats,
    chosen: Ints,
) -> None:
    mean = costs[len(pieces.tracks)]
    for piece in range(len(bounds)):
        _fill_costs(pieces, piece, limit, False, costs)
        x, y, best, least = pieces.centres[piece, 0], pieces.centres[piece, 1], 0, HUGE
        for k in range(len(known.bases)):
            if is_total:
                value = known.bases[k] + _capped_sum(mean, known.others[k], known.weights[k])
            else:
                value = _objective(mean, mean, known.others[k], known.weights[k], False)
            for s in range(known.sites.shape[1] if value < least else 0):
                if (known.sites[k, s, 0] - x) ** 2 + (known.sites[k, s, 1] - y) ** 2 < clear * clear:
                    value = HUGE
            if value < least:
                best, least = k, value
        chosen[piece] = best
        for corner in range(len(pieces.tracks)):
            value = _objective(costs[corner], mean, known.others[best], known.weights[best], is_total)
            bounds[piece, corner] = known.bases[best] + value if least < HUGE else HUGE


@vector_kernel
def _lower(
    pieces: Pieces, duals: Duals, weights: Floats, limit: float, costs: Floats, bounds: Floats
) -> None:
    for piece in range(len(bounds)):
        _fill_costs(pieces, piece, limit, True, costs)
        best, greatest = 0, -HUGE
        for k in range(len(duals.bases)):
            value = duals.bases[k] + _capped_sum(costs[len(pieces.tracks)], duals.multipliers[k], weights)
            if value > greatest:
                best, greatest = k, value
        for corner in range(len(pieces.tracks)):
            bounds[piece, corner] = duals.bases[best] + _capped_sum(
                costs[corner], duals.multipliers[best], weights
            )

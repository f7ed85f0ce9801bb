"""Bounds on R for each candidate of a shortlist: over its cells from below, and its locations from above."""

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.solver.chunks import chunks
from frontier.solver.demand import whole_demand
from frontier.solver.existing import hauls_on
from frontier.solver.regret.envelopes import HUGE, Completions, Duals, Pieces, lower_bounds, upper_bounds
from frontier.solver.spaces.space import ROWS_PER_CELL, Space

LOCATIONS = 4000


def least_own_cost(space: Space) -> float:
    """At most the fixed cost of any site."""
    return float(space.fixed_cost_bounds(space.cells()).min()) if space.problem.site_costs else 0.0


def candidate_bounds(space: Space, known: Completions, duals: Duals) -> tuple[Ints, Floats, Floats, Floats]:
    """The usable candidates, and for each a lower bound, an upper bound and the location of the latter."""
    locations, cells = space.sample(LOCATIONS), space.cells()
    owners, above = np.asarray(space.candidates(locations)), _upper(space, locations, known)
    order = np.lexsort((above, owners))
    numbers, firsts = np.unique(owners[order], return_index=True)
    below = np.full(max(owners.max(), np.max(np.asarray(space.candidates(cells)))) + 1, HUGE)
    np.minimum.at(below, np.asarray(space.candidates(cells)), _lower(space, cells, duals))
    return numbers, below[numbers], above[order[firsts]], locations[order[firsts]]


def _upper(space: Space, locations: Floats, known: Completions) -> Floats:
    """A completion does not serve a candidate that it uses, or one that is too small for its flows."""
    problem, communities = space.problem, whole_demand(space.problem).communities
    bounds, loads = np.full(len(locations), HUGE), known.weights.sum(axis=1) * (1 - 1e-12)
    for part in chunks(len(locations), len(communities)):
        rows = locations[part]
        onward = problem.rates.onward * space.onward_trips(rows) if hauls_on(problem) else np.zeros(len(rows))
        trips = np.ascontiguousarray(space.trips(rows, communities).clip(max=HUGE)[:, None])
        pieces = Pieces(trips, np.zeros(1), onward[:, None].copy(), rows[:, :2].copy(), 0.0)
        candidates, capacities = np.asarray(space.candidates(rows)), space.capacities(rows)
        for k in range(len(loads)):
            one = Completions._make(column[k : k + 1] for column in known)
            fits = ~np.isin(candidates, one.candidates) & (capacities >= loads[k])
            bounds[part] = np.minimum(
                bounds[part], np.where(fits, upper_bounds(problem, pieces, one)[0][:, 0], HUGE)
            )
    return np.asarray(bounds + space.fixed_costs(locations))


def _lower(space: Space, cells: Floats, duals: Duals) -> Floats:
    problem = space.problem
    communities = whole_demand(space.problem).communities
    bounds = np.empty(len(cells))
    for part in chunks(len(cells), ROWS_PER_CELL * len(communities)):
        trips = np.ascontiguousarray(space.trip_bounds(cells[part], communities).clip(max=HUGE))
        onward = space.onward_bounds(cells[part]) if hauls_on(problem) else np.zeros(trips.shape[:2])
        pieces = Pieces(
            trips, np.zeros(trips.shape[1]), problem.rates.onward * onward, cells[part, :2].copy(), 0.0
        )
        bounds[part] = lower_bounds(problem, pieces, duals).min(axis=1)
    return bounds + space.fixed_cost_bounds(cells)

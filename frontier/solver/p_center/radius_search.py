"""Row generation for the p-center problem (the relaxation algorithm of Chen and Chen, 2009).

For a radius r, location j covers community i if cost(i, j) < r, and p locations must cover everybody. Few
communities decide that. So the set cover is solved for the *active* ones, and those that its solution leaves
uncovered become active. If no p locations cover the active communities, r is a lower bound.
"""

import numpy as np
from numpy.random import Generator

from frontier.model.arrays import Bools, Floats, Ints
from frontier.solver.conflicts import conflicts_among
from frontier.solver.p_center.costs import MinimaxCosts
from frontier.solver.p_center.greedy import Starts, complete, first_sites
from frontier.solver.p_center.location_allocation import StepRange, recentre
from frontier.solver.p_center.maximal_sets import MaximalCoverSets, maximal_cover_sets
from frontier.solver.p_center.params import CoverParams
from frontier.solver.p_center.pool import LocationPool, first_pool
from frontier.solver.p_center.row_weighting import covering_columns
from frontier.solver.p_center.set_cover import Verdict, exact_cover, separated_cover

LEAST_ENUMERATIONS = 8  # before a question is left undecided
NEWLY_SAMPLED = 200
MOST_PAIRS = 50_000_000  # of a sampled community and a location


class RadiusSearch:
    """`sites` is the best plan met, and `worst` its objective. Active communities are columns of the pool."""

    _pool: LocationPool
    _existing_costs: Floats
    _active_costs: Floats

    def __init__(self, costs: MinimaxCosts, p: int, starts: Starts, rng: Generator) -> None:
        self.costs, self.p, self._rng = costs, p, rng
        self.pairs = 0  # of a cell and a community, that enumerations have measured
        self._first = first_pool(costs, p)
        self._active = np.empty(0, np.int64)
        self.sites = first_sites(self._first, starts, p)
        self.worst = costs.worst(self.sites)
        self._use(self._first.prepended(self.sites))

    @property
    def active_count(self) -> int:
        """How many communities are active."""
        return len(self._active)

    def find_cover(self, radius: float, steps: int) -> bool:
        """Look in the pool for a plan below the radius. Each covering may take so many steps."""
        chosen = self._chosen
        while self.worst >= radius:
            covers = (self._active_costs < radius)[self._uncovered(radius)]
            found = covering_columns(covers, self._conflicts, chosen, steps, self._rng)
            if found is None or not self._add_violated_rows(found, radius):
                return False
            chosen = found
        return True

    def centre(self, step_range: StepRange, least_gain: float = 0.0) -> bool:
        """Centre the best plan's sites if that gains more than a share of its value, and say if it did."""
        before = self.worst
        while not self.costs.space.is_finite:
            sampled = self._pool.sampled
            sites = recentre(self._pool.costs, self.sites, step_range)
            nearest, assigned_costs = self.costs.assign(sites)
            if assigned_costs.max() < self.worst * (1 - least_gain):
                self.sites, self.worst = sites, float(assigned_costs.max())
                self._use(self._pool.prepended(sites, dropped=self.p))
            if not self._extend_sample(
                nearest, assigned_costs, np.nextafter(assigned_costs[sampled].max(), np.inf)
            ):
                break
        return self.worst < before

    def zoom(self, step: float) -> None:
        """Fill the pool with the locations around the best plan's sites, and those that it began with."""
        nearby = self._rng.permutation(self.costs.space.neighbours(self.sites, step))
        locations = np.vstack([self.sites, nearby[: MOST_PAIRS // 4 // len(self._pool.sampled)]])
        self._first = self._first.with_rows(self._pool.sampled[len(self._first.sampled) :])
        self._use(self._first.prepended(locations))

    def enumerate_sets(self, high: float, low: float, most_splits: int) -> MaximalCoverSets:
        """Fill the pool with a location for each maximal cover set of the active communities."""
        uncovered = self._active[self._uncovered(low)]
        found = maximal_cover_sets(
            self._pool.costs.take(uncovered), self._pool.locations, high, low, most_splits
        )
        self.pairs += found.pairs
        if not self.costs.space.is_finite:
            # A dominated location may be the only one that keeps clear of the other sites.
            dominated = self._first.locations[: None if self._conflicts.least_chord2 else 0]
            self._use(self._pool.with_locations(np.vstack([self.sites, found.locations.places, dominated])))
        return found

    def decide(self, high: float, low: float, params: CoverParams) -> Verdict | None:
        """Find a plan below `high`, and return None, or try to prove that there is none below `low`."""
        if self.find_cover(high, params.steps):
            return None
        most_pairs = self.pairs + params.pairs
        for _ in range(LEAST_ENUMERATIONS + params.enumerations):
            active, uncovered = self.active_count, self._active[self._uncovered(low)]
            found = self.enumerate_sets(high, low, params.splits)
            if not self.costs.space.is_finite and self.find_cover(high, params.steps):
                return None
            if self.active_count > active and self.pairs < most_pairs:
                continue
            sites = self._exact_cover(found, uncovered, low, params.nodes)
            if isinstance(sites, str):
                return sites
            if not self._adopt(sites, high):
                break
            if self.find_cover(high, params.steps):
                return None
            if self.pairs >= most_pairs:
                break
        return "undecided"

    def _exact_cover(self, found: MaximalCoverSets, rows: Ints, low: float, nodes: int) -> Floats | Verdict:
        """Locations that cover these communities. Maximal sets ignore the separation: a relaxation."""
        space, sets = self.costs.space, found.locations
        covers = np.hstack([sets.members(len(rows)), found.cells.members(len(rows))])
        columns = exact_cover(covers, np.concatenate([sets.groups, found.cells.groups]), self.p, nodes)
        if isinstance(columns, str):
            return columns
        if self._conflicts.least_chord2 and space.is_finite and space.has_fixed_points:
            points = space.cells()
            covers = low > self._pool.costs.take(rows).trip_bounds(points).T
            columns = separated_cover(covers, conflicts_among(space, points), self.p)
            return columns if isinstance(columns, str) else points[columns]
        return "undecided" if (columns >= len(sets)).any() else sets.places[columns]

    def _uncovered(self, radius: float) -> Bools:
        """Which active communities no existing facility serves for less than the radius."""
        return np.asarray(self._existing_costs[self._active] >= radius)

    def _adopt(self, locations: Floats, radius: float) -> bool:
        """Go on from a cover that local search did not find. False if it leads nowhere."""
        sites = complete(self._first, locations, self.p)
        if len(sites) < self.p:
            return False
        self._use(self._pool.prepended(sites))
        return self._add_violated_rows(self._chosen, radius)

    def _add_violated_rows(self, chosen: Ints, radius: float) -> bool:
        """Keep these sites if they are the best, and activate whom they miss. False if none is new."""
        worst = np.minimum(self._pool.matrix[chosen].min(axis=0), self._existing_costs).max()
        sites = self._pool.locations[chosen]
        if worst < self.worst and len(self._existing_costs) < len(self.costs):
            nearest, assigned_costs = self.costs.assign(sites)
            worst = assigned_costs.max()
            self._extend_sample(nearest, assigned_costs, radius)
        if worst < self.worst:
            self.sites, self.worst, self._chosen = sites, float(worst), chosen
        if worst < radius:
            return True
        matrix = self._pool.matrix[chosen]
        new = _worst_of_each(
            matrix.argmin(axis=0), np.minimum(matrix.min(axis=0), self._existing_costs), radius, 1
        )
        new = new[~np.isin(new, self._active)]
        self._active = np.concatenate([self._active, new])
        self._active_costs = np.vstack([self._active_costs, self._pool.matrix[:, new].T])
        return len(new) > 0

    def _extend_sample(self, nearest: Ints, assigned_costs: Floats, radius: float) -> bool:
        """Add the communities that cost most, from the radius up, to the sample. False if none is new."""
        rows = _worst_of_each(nearest, assigned_costs, radius, NEWLY_SAMPLED // self.p + 1)
        rows = np.setdiff1d(rows, self._pool.sampled)
        if len(rows) == 0 or self._pool.matrix.size > MOST_PAIRS:
            return False
        self._pool = self._pool.with_rows(rows)
        self._existing_costs = self._pool.costs.existing_costs
        return True

    def _use(self, pool: LocationPool) -> None:
        """Take a pool whose first p locations are a plan."""
        self._pool, self._chosen, self._existing_costs = pool, np.arange(self.p), pool.costs.existing_costs
        self._conflicts = conflicts_among(self.costs.space, pool.locations)
        self._active_costs = np.ascontiguousarray(pool.matrix[:, self._active].T)


def _worst_of_each(nearest: Ints, assigned_costs: Floats, radius: float, most: int) -> Ints:
    """Of the communities that cost the radius or more, the `most` worst of each site."""
    left_out = np.flatnonzero(assigned_costs >= radius)
    left_out = left_out[np.lexsort((-assigned_costs[left_out], nearest[left_out]))]
    sites = nearest[left_out]
    return left_out[np.arange(len(sites)) - np.searchsorted(sites, sites) < most]

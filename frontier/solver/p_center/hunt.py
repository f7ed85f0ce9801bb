"""The hunt for p locations that serve every community for less than some radius.

Few communities decide that. So the covering is solved for the *active* ones, and those that it leaves out
become active in turn. What is impossible for the active communities is impossible for all.
"""

import numpy as np
from numpy.random import Generator

from frontier.model.arrays import Bools, Floats, Ints
from frontier.solver.p_center.centring import Reaches, centred
from frontier.solver.p_center.costs import Costs
from frontier.solver.p_center.exact import Verdict, exact_cover
from frontier.solver.p_center.pool import Pool, first_pool
from frontier.solver.p_center.schedule import Schedule
from frontier.solver.p_center.starts import Starts, first_sites, made_up
from frontier.solver.p_center.survey import Survey, surveyed
from frontier.solver.p_center.swaps import covering_columns

LEAST_SURVEYS = 8  # before a question is left undecided
NEWLY_WATCHED = 200
MOST_PAIRS = 50_000_000  # of a watched community and a location


class Hunt:
    """`sites` is the best plan met, and `worst` its objective. Active communities are columns of the pool."""

    _pool: Pool
    _caps: Floats
    _near: Floats

    def __init__(self, costs: Costs, p: int, starts: Starts, rng: Generator) -> None:
        self.costs, self.p, self._rng = costs, p, rng
        self.pairs = 0  # that surveys have measured
        self._first = first_pool(costs, p)
        self._active = np.empty(0, np.int64)
        self.sites = first_sites(self._first, starts, p)
        self.worst = costs.worst(self.sites)
        self._use(self._first.led_by(self.sites))

    @property
    def active_count(self) -> int:
        """How many communities are active."""
        return len(self._active)

    def seek(self, radius: float, steps: int) -> bool:
        """Look in the pool for a plan below the radius. Each covering may take so many steps."""
        chosen = self._chosen
        while self.worst >= radius:
            covers = (self._near < radius)[self._needy(radius)]
            found = covering_columns(covers, self._groups, chosen, steps, self._rng)
            if found is None or not self._learn(found, radius):
                return False
            chosen = found
        return True

    def centre(self, reaches: Reaches, least_gain: float = 0.0) -> None:
        """Centre the best plan's sites, if that gains more than a share of its objective."""
        while not self.costs.space.is_finite:
            watched = self._pool.watched
            sites = centred(self._pool.costs, self.sites, reaches)
            owners, paid = self.costs.served(sites)
            if paid.max() < self.worst * (1 - least_gain):
                self.sites, self.worst = sites, float(paid.max())
                self._use(self._pool.led_by(sites, dropped=self.p))
            if not self._watch(owners, paid, np.nextafter(paid[watched].max(), np.inf)):
                return

    def zoom(self, reach: float) -> None:
        """Stock the pool with the locations around the best plan's sites, and those that it began with."""
        nearby = self._rng.permutation(self.costs.space.neighbours(self.sites, reach))
        locations = np.vstack([self.sites, nearby[: MOST_PAIRS // 4 // len(self._pool.watched)]])
        self._first = self._first.watching(self._pool.watched[len(self._first.watched) :])
        self._use(self._first.led_by(locations))

    def survey(self, high: float, low: float, most_splits: int) -> Survey:
        """Stock the pool with locations that stand for the whole space, for the active communities."""
        needy = self._active[self._needy(low)]
        found = surveyed(self._pool.costs.take(needy), self._pool.locations, high, low, most_splits)
        self.pairs += found.pairs
        if not self.costs.space.is_finite:
            self._use(self._pool.stocked(np.vstack([self.sites, found.locations.places])))
        return found

    def settle(self, high: float, low: float, schedule: Schedule) -> Verdict | None:
        """Find a plan below `high`, and return None, or try to prove that there is none below `low`."""
        if self.seek(high, schedule.steps):
            return None
        most_pairs = self.pairs + schedule.pairs
        for _ in range(LEAST_SURVEYS + schedule.surveys):
            active, needy = self.active_count, int(self._needy(low).sum())
            found = self.survey(high, low, schedule.splits)
            if not self.costs.space.is_finite and self.seek(high, schedule.steps):
                return None
            if self.active_count > active and self.pairs < most_pairs:
                continue
            covers = np.hstack([found.locations.members(needy), found.cells.members(needy)])
            groups = np.concatenate([found.locations.groups, found.cells.groups])
            columns = exact_cover(covers, groups, self.p, schedule.nodes)
            if isinstance(columns, str):
                return columns
            if (columns >= len(found.locations)).any() or not self._adopt(
                found.locations.places[columns], high
            ):
                break
            if self.seek(high, schedule.steps):
                return None
            if self.pairs >= most_pairs:
                break
        return "undecided"

    def _needy(self, radius: float) -> Bools:
        """Which active communities no existing facility serves for less than the radius."""
        return np.asarray(self._caps[self._active] >= radius)

    def _adopt(self, locations: Floats, radius: float) -> bool:
        """Learn from a covering that swaps did not find, and go on from there."""
        self._use(self._pool.led_by(made_up(self._first, locations, self.p)))
        return self._learn(self._chosen, radius)

    def _learn(self, chosen: Ints, radius: float) -> bool:
        """Keep these locations if they are the best, and activate whom they leave out. False if none is
        new."""
        worst = np.minimum(self._pool.table[chosen].min(axis=0), self._caps).max()
        sites = self._pool.locations[chosen]
        if worst < self.worst and len(self._caps) < len(self.costs):
            owners, paid = self.costs.served(sites)
            worst = paid.max()
            self._watch(owners, paid, radius)
        if worst < self.worst:
            self.sites, self.worst, self._chosen = sites, float(worst), chosen
        if worst < radius:
            return True
        table = self._pool.table[chosen]
        new = _worst_of_each(table.argmin(axis=0), np.minimum(table.min(axis=0), self._caps), radius, 1)
        new = new[~np.isin(new, self._active)]
        self._active = np.concatenate([self._active, new])
        self._near = np.vstack([self._near, self._pool.table[:, new].T])
        return len(new) > 0

    def _watch(self, owners: Ints, paid: Floats, radius: float) -> bool:
        """Watch the communities that pay most, from the radius up. False if none is new."""
        rows = _worst_of_each(owners, paid, radius, NEWLY_WATCHED // self.p + 1)
        rows = np.setdiff1d(rows, self._pool.watched)
        if len(rows) == 0 or self._pool.table.size > MOST_PAIRS:
            return False
        self._pool = self._pool.watching(rows)
        self._caps = self._pool.costs.caps
        return True

    def _use(self, pool: Pool) -> None:
        """Take a pool whose first p locations are a plan."""
        self._pool, self._chosen, self._caps = pool, np.arange(self.p), pool.costs.caps
        groups = self.costs.space.candidates(pool.locations)
        self._groups = np.arange(len(pool.locations)) if groups is None else np.array(groups, np.int64)
        self._near = np.ascontiguousarray(pool.table[:, self._active].T)


def _worst_of_each(owners: Ints, paid: Floats, radius: float, most: int) -> Ints:
    """Of the communities that pay the radius or more, the `most` worst of each site."""
    left_out = np.flatnonzero(paid >= radius)
    left_out = left_out[np.lexsort((-paid[left_out], owners[left_out]))]
    sites = owners[left_out]
    return left_out[np.arange(len(sites)) - np.searchsorted(sites, sites) < most]

"""The feasible set of a location problem at one setback, and its costs. Every objective is solved on this.

Searches work on *locations*: single allowed places for a site. Lower bounds work on *cells*, which together
hold every allowed place. Both are rows of numbers that begin with x and y on the map. The rest of a row is
the space's own.

A community i of weight w[i] that uses a site at x costs w[i] (trip(i, x) + rate x onward(x)), and the site
itself costs fixed(x). A trip limit concerns trip(i, x) alone.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable

import numpy as np

from frontier.land.cost_field import cost_range, costs_at
from frontier.land.site_costs import site_costs_at
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Plan

ROWS_PER_CELL = 4  # the most that `trip_bounds` gives


class Space(ABC):
    """Threads share a space, so it never changes. `communities` are always indices into the demand."""

    def __init__(self, problem: Problem, D: float) -> None:
        self.problem, self.D = problem, D

    @property
    def key(self) -> Hashable:
        """Identifies the space, for whatever is memoized about it."""
        return self.problem.digest, self.D

    @property
    def is_finite(self) -> bool:
        """Whether `sample` gives every location that there is."""
        return False

    @property
    def has_fixed_points(self) -> bool:
        """Whether each candidate is one point. By road, its gate is still free."""
        return self.is_finite or (
            self.problem.candidates is not None and self.problem.candidates.parcels is None
        )

    @abstractmethod
    def sample(self, most: int) -> Floats:
        """About `most` locations, spread so that some lie near the sites of any good plan.

        With a shortlist, every candidate that can take a site has at least one.
        """

    @abstractmethod
    def snap(self, projected: Floats) -> Floats:
        """The location nearest to each point on the map."""

    def snap_roughly(self, projected: Floats, step: float) -> Floats:
        """The same, only as closely as matters to a search with steps of this length."""
        return self.snap(projected)

    @abstractmethod
    def neighbours(self, locations: Floats, radius: float) -> Floats:
        """Some dozens of locations within about the map distance `radius` of each of these.

        A finite space gives the nearest, whatever the radius.
        """

    def relocated(
        self, sites: Floats, communities: Ints, weights: Floats, elsewhere: Floats, radii: tuple[float, float]
    ) -> Floats | None:
        """The sites after the space's own pattern search for least total travel, if it has one that applies.

        Nobody travels farther than `elsewhere`. The `radii` are the first and the last.
        """
        return None

    @abstractmethod
    def trips(self, locations: Floats, communities: Ints) -> Floats:
        """The communities' trips, as locations x communities. Infinite where none can be made.

        They may be a little longer than the judge's, so a lower bound rests on `trip_bounds` alone.
        """

    def onward_trips(self, locations: Floats) -> Floats:
        """The trip from each location to the nearest onward place. Asked only of a problem that has one."""
        return np.asarray(self.trips(locations, self._onward_places).min(axis=1))

    def fixed_costs(self, locations: Floats) -> Floats:
        """What a site costs at each location, in units of travel. It may be negative."""
        problem = self.problem
        if problem.site_costs is None:
            return np.zeros(len(locations))
        if self.has_fixed_points:
            return np.asarray(problem.rates.site * _candidate_costs(problem)[self.candidates(locations)])
        return problem.rates.site * costs_at(problem, locations[:, :2])

    def candidates(self, rows: Floats) -> Ints | None:
        """The candidate of each location or cell, which takes only one site. None without a shortlist."""
        return None

    def capacities(self, rows: Floats) -> Floats:
        """The most weight that a site takes at each location, or anywhere in each cell."""
        return np.full(len(rows), self.problem.objective.capacity)

    @abstractmethod
    def cells(self) -> Floats:
        """Cells that together hold every place that keeps the rules, on the ground."""

    @abstractmethod
    def boxes(self, cells: Floats) -> Floats:
        """For each cell, the west, south, east and north of a box on the map that holds all of its sites."""

    @abstractmethod
    def trip_bounds(self, cells: Floats, communities: Ints) -> Floats:
        """Lower bounds on the trips, as cells x a few rows x communities.

        At any allowed place in a cell, the trips are at least some convex combination of its rows, which is
        the same for all communities. So each trip is at least its least value in the rows, and a convex
        function that falls as trips grow is at most its greatest value over the rows.
        """

    def onward_bounds(self, cells: Floats) -> Floats:
        """Lower bounds on the onward trip, as cells x rows, for the same combination as `trip_bounds`."""
        return np.asarray(self.trip_bounds(cells, self._onward_places).min(axis=2))

    def cuts(self, cells: Floats) -> Floats | None:
        """A valid inequality for each cell, as cells x rows: that combination of these values is at least
        0."""
        return None

    def fixed_cost_bounds(self, cells: Floats) -> Floats:
        """At most the fixed cost anywhere in each cell."""
        if self.problem.site_costs is None or self.has_fixed_points:
            return self.fixed_costs(cells)
        return self.problem.rates.site * cost_range(self.problem, self.boxes(cells))[0]

    @abstractmethod
    def divisible(self, cells: Floats) -> Bools:
        """The cells whose bounds would be raised by splitting them."""

    @abstractmethod
    def split(self, cells: Floats) -> tuple[Floats, Ints]:
        """Smaller cells that hold every allowed place of these divisible ones, and the parent of each."""

    @abstractmethod
    def locations_in(self, cells: Floats) -> Floats:
        """For each cell, a location in it or near it."""

    @abstractmethod
    def plan(self, locations: Floats) -> Plan:
        """The plan with a site at each location, checked and measured by the judge."""

    @property
    def _onward_places(self) -> Ints:
        """Over open ground a trip is the same both ways, so these are numbered after the communities."""
        return len(self.problem.demand) + np.arange(len(self.problem.onward or ()))


def separation(problem: Problem) -> float:
    """The least distance on the ground between the centres of two new sites."""
    return 2 * problem.site_radius + problem.spacing


def _candidate_costs(problem: Problem) -> Floats:
    assert problem.candidates is not None
    lonlat = problem.candidates.places.lonlat
    return memoize(("candidate costs", problem.unpriced_digest), lambda: site_costs_at(problem, lonlat))

"""How the solvers measure trips over open ground, to points on the flat map and to squares on it."""

from abc import ABC, abstractmethod

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem

QUARTERS = np.array([[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]])
POINTS_AT_ONCE = 64


class Metric(ABC):
    """Trips on the ground, by quicker formulas than the judge's that err only on the safe side."""

    @abstractmethod
    def trips(self, projected: Floats, communities: Ints) -> Floats:
        """A row for each point, of trips that are at least the true ones."""

    @abstractmethod
    def trip_bounds(self, centres: Floats, halves: Floats, communities: Ints) -> Floats:
        """For each square of these half sides, four rows as `Space.trip_bounds` describes them."""

    def point_bounds(self, projected: Floats, communities: Ints) -> Floats:
        """For each point, one row of trips that are at most the true ones."""
        floors = np.empty((len(projected), 1, len(communities)))
        for first in range(0, len(projected), POINTS_AT_ONCE):
            points = projected[first : first + POINTS_AT_ONCE]
            rows = self.trip_bounds(points, np.zeros(len(points)), communities)
            np.maximum(rows.min(axis=1), 0.0, out=floors[first : first + POINTS_AT_ONCE, 0])
        return floors


def trip_ends(problem: Problem) -> Floats:
    """The communities and then the onward places, in ground coordinates."""
    return (
        problem.demand.lonlat
        if problem.onward is None
        else np.vstack([problem.demand.lonlat, problem.onward.lonlat])
    )

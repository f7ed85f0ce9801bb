"""How the solvers measure trips over open ground, to points on the flat map and to squares on it."""

from abc import ABC, abstractmethod

import numpy as np

from frontier.model.arrays import Floats, Ints

QUARTERS = np.array([[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]])


class Metric(ABC):
    """Trips on the ground, by quicker formulas than the judge's that err only on the safe side."""

    @abstractmethod
    def trips(self, flat: Floats, communities: Ints) -> Floats:
        """A row for each point, of trips that are at least the true ones."""

    @abstractmethod
    def floors(self, centres: Floats, halves: Floats, communities: Ints) -> Floats:
        """For each square of these half sides, four rows as `Space.floors` describes them."""

    def point_floors(self, flat: Floats, communities: Ints) -> Floats:
        """For each point, one row of trips that are at most the true ones."""
        return self.floors(flat, np.zeros(len(flat)), communities)[:, :1].copy()

"""What all travel over open ground has in common."""

from abc import ABC, abstractmethod

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.model.service import Sites
from frontier.model.travel import Travel


class OverOpenGround(Travel[Problem], ABC):
    """A trip depends only on its two ends."""

    @abstractmethod
    def between(self, problem: Problem, sites: Floats, places: Floats) -> Floats:
        """A row for each site, of its trips to or from the places. Both are in ground coordinates."""

    def trips(self, problem: Problem, facilities: Sites) -> Floats:
        return self.between(problem, facilities.lonlat, problem.demand.lonlat)

    def onward(self, problem: Problem, facilities: Sites) -> tuple[Ints, Floats]:
        assert problem.onward
        trips = self.between(problem, problem.onward.lonlat, facilities.lonlat)
        return trips.argmin(axis=0), trips.min(axis=0)

    def onward_lines(self, problem: Problem, facilities: Sites) -> list[Geometry]:
        assert problem.onward
        plants = problem.onward.projected[self.onward(problem, facilities)[0]]
        return list(shapely.linestrings(np.stack([facilities.projected, plants], axis=1)))

"""Travel by the planner's own costs, which exist only to the candidates and the existing facilities."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from frontier.land.shortlist import candidate_of, same_place
from frontier.model.arrays import Floats, Geometries, Ints
from frontier.model.errors import InputError
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.service import NO_CANDIDATE, Sites
from frontier.model.travel import Measure, Travel


@dataclass(frozen=True, eq=False)
class ByTable(Travel[Problem]):
    """`costs` has a row for each of the `listed` candidates, usable or not, and each existing facility.

    `shapes` has the point or parcel of each row on the flat map, or None if the row was not given.
    """

    costs: Floats
    shapes: Geometries
    listed: int
    label: str

    @property
    def name(self) -> str:
        return "table"

    @property
    def description(self) -> str:
        return f"by the costs in {self.label}, whatever they stand for"

    @cached_property
    def digest(self) -> str:
        costs = hashlib.sha256(self.costs.data)
        costs.update(b"".join(shape.wkb if shape else b"-" for shape in self.shapes))
        return costs.hexdigest()

    @property
    def measure(self) -> Measure:
        return "cost"

    def trips(self, problem: Problem, facilities: Sites) -> Floats:
        assert problem.candidates
        chosen = (
            candidate_of(problem, facilities.projected)
            if facilities.candidates is None
            else facilities.candidates
        )
        rows, is_unlisted = problem.candidates.listed[chosen], chosen == NO_CANDIDATE
        if is_unlisted.any():
            rows[is_unlisted] = self._rows_at(problem, facilities.take(np.flatnonzero(is_unlisted)))
        return self.costs[rows]

    def _rows_at(self, problem: Problem, sites: Sites) -> Ints:
        """The row of what each site stands on. An existing facility comes before a candidate there."""
        tree = memoize(("table shapes", self.digest), lambda: shapely.STRtree(self.shapes))
        site, row = tree.query_nearest(shapely.points(sites.projected), max_distance=same_place(problem))
        rows = np.full(len(sites), NO_CANDIDATE)
        np.maximum.at(rows, site, row)
        if (rows == NO_CANDIDATE).any():
            x, y = sites.lonlat[rows.argmin()]
            raise InputError(
                f"The site at {x:.8g}, {y:.8g} is not on a candidate, so {self.label} has no costs for it."
            )
        return rows

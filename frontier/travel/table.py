"""Travel by the planner's own costs, which exist only to the candidates and the existing facilities."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from frontier.land.region import study_bounds
from frontier.land.shortlist import SAME_PLACE, SAME_SHARE, candidate_of
from frontier.model.arrays import Floats, Ints
from frontier.model.derived import derived
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.service import NO_CANDIDATE, Sites
from frontier.model.travel import Travel
from frontier.model.units import METRES


@dataclass(frozen=True, eq=False)
class Table(Travel):
    """`costs` has a row for each of the `listed` candidates, usable or not, and each existing facility.

    `shapes` has the point or parcel of each row on the flat map, or None if the row was not given.
    """

    costs: Floats
    shapes: NDArray[Any]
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

    def unit(self, distance_unit: str | None) -> None:
        return None

    def trips(self, problem: Problem, facilities: Sites) -> Floats:
        assert problem.candidates
        chosen = facilities.candidates
        if chosen is None:
            chosen = np.full(len(facilities), NO_CANDIDATE)
        rows, unnamed = problem.candidates.listed[chosen], chosen == NO_CANDIDATE
        if unnamed.any():
            rows[unnamed] = self._rows_at(problem, facilities.take(np.flatnonzero(unnamed)))
        return self.costs[rows]

    def _rows_at(self, problem: Problem, sites: Sites) -> Ints:
        """The row of what each site stands on. An existing facility on a candidate keeps its own."""
        tree = derived(("table shapes", self.digest), lambda: shapely.STRtree(self.shapes))
        site, row = tree.query_nearest(shapely.points(sites.flat), max_distance=_leeway(problem))
        rows = np.full(len(sites), NO_CANDIDATE)
        np.maximum.at(rows, site, row)
        if (rows == NO_CANDIDATE).any():
            x, y = sites.ground[rows.argmin()]
            raise InputError(
                f"The site at {x:.8g}, {y:.8g} is not on a candidate, so {self.label} has no costs for it."
            )
        assert problem.candidates
        usable = candidate_of(problem, sites.flat)
        is_usable = (usable != NO_CANDIDATE) & (rows < self.listed)
        return np.where(is_usable, problem.candidates.listed[usable], rows)


def _leeway(problem: Problem) -> float:
    """How far from a candidate a site can be, and still stand on it."""
    if problem.units:
        return SAME_PLACE / METRES[problem.units]
    return SAME_SHARE * float(np.ptp(study_bounds(problem)[::2]))

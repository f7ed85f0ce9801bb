"""Travel by the planner's own costs, which exist only to the candidates and the existing facilities."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from frontier.land.region import study_bounds
from frontier.land.shortlist import SAME_PLACE, SAME_SHARE, candidate_of
from frontier.model.arrays import Bools, Floats, Geometries, Ints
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

    def unit(self, distance_unit: str | None) -> None:
        return None

    def trips(self, problem: Problem, facilities: Sites) -> Floats:
        assert problem.candidates
        chosen = facilities.candidates
        if chosen is None:
            chosen = np.full(len(facilities), NO_CANDIDATE)
        if (chosen != NO_CANDIDATE).all():
            return self.costs[problem.candidates.listed[chosen]]
        rows = self._rows_at(problem, facilities)
        is_old = (rows >= self.listed) & _may_be_old(problem, facilities)
        chosen = np.where((chosen != NO_CANDIDATE) | is_old, chosen, candidate_of(problem, facilities.flat))
        return self.costs[np.where(chosen == NO_CANDIDATE, rows, problem.candidates.listed[chosen])]

    def _rows_at(self, problem: Problem, sites: Sites) -> Ints:
        """The row of what each site stands on. An existing facility comes before a candidate there."""
        tree = derived(("table shapes", self.digest), lambda: shapely.STRtree(self.shapes))
        site, row = tree.query_nearest(shapely.points(sites.flat), max_distance=_leeway(problem))
        rows = np.full(len(sites), NO_CANDIDATE)
        np.maximum.at(rows, site, row)
        if (rows == NO_CANDIDATE).any():
            x, y = sites.ground[rows.argmin()]
            raise InputError(
                f"The site at {x:.8g}, {y:.8g} is not on a candidate, so {self.label} has no costs for it."
            )
        return rows


def _may_be_old(problem: Problem, facilities: Sites) -> Bools:
    """Where a list begins with the problem's own facilities, the pinned ones and all after them are new."""
    count = len(problem.existing)
    if np.array_equal(facilities.flat[:count], problem.existing.flat):
        return np.arange(len(facilities)) < count - problem.pinned
    return np.ones(len(facilities), bool)


def _leeway(problem: Problem) -> float:
    """How far from a candidate a site can be, and still stand on it."""
    if problem.units:
        return SAME_PLACE / METRES[problem.units]
    return SAME_SHARE * float(np.ptp(study_bounds(problem)[::2]))

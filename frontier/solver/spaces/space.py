"""Where a site can go at one setback, and what trips to it cost. Every goal is solved on this.

A *spot* is one place for a site: a row of numbers that begins with x and y on the flat map. A *cell* is a
row that stands for all the places in some part of the space. The rest of either row is the space's own.
"""

from abc import ABC, abstractmethod

import numpy as np

from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.problem import Problem
from frontier.model.results import Plan


class Space(ABC):
    """Threads share a space, so it never changes. `communities` are always indices into the demand."""

    def __init__(self, problem: Problem, D: float) -> None:
        self.problem, self.D = problem, D

    @property
    def is_finite(self) -> bool:
        """Whether `spread` gives every spot that there is."""
        return False

    @abstractmethod
    def spread(self, most: int) -> Floats:
        """About `most` allowed spots, among which any good plan has a close likeness.

        With a shortlist, every candidate that can take a site has at least one.
        """

    @abstractmethod
    def snapped(self, projected: Floats) -> Floats:
        """For each point on the flat map, an allowed spot as near to it as can be."""

    @abstractmethod
    def around(self, spots: Floats, reach: float) -> Floats:
        """Some dozens of allowed spots within about the map distance `reach` of each of these.

        A finite space gives the nearest, whatever the reach.
        """

    @abstractmethod
    def trips(self, spots: Floats, communities: Ints) -> Floats:
        """A row for each spot, of these communities' trips to it. Infinite where none can be made.

        They may be a little longer than the judge's, so a bound rests on `floors` alone.
        """

    def groups(self, spots: Floats) -> Ints | None:
        """The candidate of each spot or cell, which takes only one site. None without a shortlist."""
        return None

    def capacities(self, spots: Floats) -> Floats:
        """The most weight that a site takes at each spot, or anywhere in each cell."""
        return np.full(len(spots), self.problem.objective.capacity)

    @abstractmethod
    def cells(self) -> Floats:
        """Cells that together hold every place that keeps the rules, on the ground."""

    @abstractmethod
    def floors(self, cells: Floats, communities: Ints) -> Floats:
        """For each cell, a few rows of trips: an array of cells x rows x communities.

        At any allowed place in the cell, the true trips are at least some weighted mean of its rows, with the
        same weights for all communities. So each trip is at least its least value in the rows, and a convex
        function that falls as trips grow is at most its greatest value over the rows.
        """

    @abstractmethod
    def divisible(self, cells: Floats) -> Bools:
        """The cells whose floors would be raised by splitting them."""

    @abstractmethod
    def split(self, cells: Floats) -> tuple[Floats, Ints]:
        """Smaller cells that hold every allowed place of these divisible ones, and the parent of each."""

    @abstractmethod
    def spots_in(self, cells: Floats) -> Floats:
        """For each cell, an allowed spot in it or near it."""

    @abstractmethod
    def plan(self, spots: Floats) -> Plan:
        """The plan with a site at each spot, checked and measured by the judge."""

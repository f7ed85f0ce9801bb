"""What every kind of travel answers. The package `travel` has the kinds."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
from shapely import Geometry

from frontier.model.arrays import Floats, Ints
from frontier.model.service import Service, Sites

if TYPE_CHECKING:
    from frontier.model.problem import Problem

PAIRS_AT_ONCE = 4_000_000

Measure = Literal["distance", "time", "cost"]


@dataclass(frozen=True, eq=False)
class Routes:
    """Stretches of road as `lines` on the flat map, each with the load that it carries to one facility."""

    lines: tuple[Geometry, ...]
    loads: Floats
    facilities: Ints


class Travel(ABC):
    """How a trip is measured for a finished plan. The solvers measure with code of their own."""

    @property
    @abstractmethod
    def name(self) -> str:
        """As `--travel` spells it."""

    @property
    @abstractmethod
    def description(self) -> str:
        """Completes the sentence "Trips are measured ...", and says what is not modelled."""

    @property
    def digest(self) -> str:
        """Identifies all that decides a trip."""
        return self.name

    @property
    def measure(self) -> Measure:
        """What a trip counts. A "cost" is the planner's own, and is known only at the candidates."""
        return "distance"

    def unit(self, distance_unit: str | None) -> str | None:
        """The unit of a trip, or None where it is not known."""
        return {"distance": distance_unit, "time": "minutes", "cost": None}[self.measure]

    @abstractmethod
    def trips(self, problem: "Problem", facilities: Sites) -> Floats:
        """A row for each facility, of every community's trip to it. Infinite where none can be made."""

    def nearest(self, problem: "Problem", facilities: Sites) -> tuple[Ints, Floats]:
        """Each community's nearest facility and its trip. The first wins a tie."""
        count = len(problem.demand)
        nearest, shortest = np.zeros(count, np.int64), np.full(count, np.inf)
        step = max(1, PAIRS_AT_ONCE // count)
        for first in range(0, len(facilities), step):
            table = self.trips(problem, facilities.take(slice(first, first + step)))
            least = table.min(axis=0)
            nearest = np.where(least < shortest, first + table.argmin(axis=0), nearest)
            shortest = np.minimum(least, shortest)
        return nearest, shortest

    def nearest_gates(self, problem: "Problem", lonlat: Floats) -> Floats | None:
        """The gate of each facility that did not choose one. None where travel has no gates."""
        return None

    def access(self, problem: "Problem", facilities: Sites, existing: int = 0) -> Floats:
        """The length of each track from a gate to the fence. The first `existing` facilities have no area."""
        return np.zeros(len(facilities))

    def faults(self, problem: "Problem", sites: Sites) -> list[str]:
        """A sentence for each new site that this travel cannot reach as the plan says."""
        return []

    def network(self, problem: "Problem") -> tuple[Geometry, ...]:
        """The lines that trips follow, on the flat map."""
        return ()

    def routes(self, problem: "Problem", facilities: Sites, service: Service) -> Routes | None:
        """The ways that trips take. None where they follow no network."""
        return None

    def service_areas(self, problem: "Problem", facilities: Sites, within: Geometry) -> list[Geometry] | None:
        """The part of an area on the flat map that is nearest to each facility. None if that is unknown."""
        return None

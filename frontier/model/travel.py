"""What every kind of travel answers. The package `travel` has the kinds."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, Generic, Literal

import numpy as np
from shapely import Geometry
from typing_extensions import TypeVar

from frontier.model.arrays import Floats, Ints
from frontier.model.service import Service, Sites

PAIRS_AT_ONCE = 4_000_000

P = TypeVar("P", default=Any)  # the problem that holds the travel
Measure = Literal["distance", "time", "cost"]


@dataclass(frozen=True, eq=False)
class Routes:
    """Stretches of road as `lines` on the flat map, each with the load that it carries to one facility."""

    lines: tuple[Geometry, ...]
    loads: Floats
    facilities: Ints


class Travel(ABC, Generic[P]):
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
    def trips(self, problem: P, facilities: Sites) -> Floats:
        """A row for each facility, of every community's trip to it. Infinite where none can be made."""

    def nearest(self, problem: P, facilities: Sites) -> tuple[Ints, Floats]:
        """Each community's nearest facility and its trip. The first wins a tie."""
        shortest = self.trips(problem, facilities.take(slice(1)))[0]
        nearest, step = np.zeros(len(shortest), np.int64), max(1, PAIRS_AT_ONCE // len(shortest))
        for first in range(1, len(facilities), step):
            table = self.trips(problem, facilities.take(slice(first, first + step)))
            least = table.min(axis=0)
            nearest = np.where(least < shortest, first + table.argmin(axis=0), nearest)
            shortest = np.minimum(least, shortest)
        return nearest, shortest

    def onward(self, problem: P, facilities: Sites) -> tuple[Ints, Floats]:
        """The onward place that is nearest to each facility, and the trip to it."""
        raise NotImplementedError(f"Travel by {self.name} measures no onward haul.")

    def onward_lines(self, problem: P, facilities: Sites) -> list[Geometry]:
        """Each facility's way to its onward place, on the flat map."""
        raise NotImplementedError(f"Travel by {self.name} measures no onward haul.")

    def nearest_gates(self, problem: P, lonlat: Floats) -> Floats | None:
        """The gate of each facility that did not choose one. None where travel has no gates."""
        return None

    def tracks(self, problem: P, facilities: Sites) -> list[Floats] | None:
        """The ground coordinates of each track, from the gate to the centre. None off the roads."""
        return None

    def access(self, problem: P, facilities: Sites, existing: int = 0) -> Floats:
        """The length of each track from a gate to the fence. The first `existing` facilities have no area."""
        return np.zeros(len(facilities))

    def faults(self, problem: P, sites: Sites) -> list[str]:
        """A sentence for each new site that this travel cannot reach as the plan says."""
        return []

    def network(self, problem: P) -> tuple[Geometry, ...]:
        """The lines that trips follow, on the flat map."""
        return ()

    def routes(self, problem: P, facilities: Sites, service: Service) -> Routes | None:
        """The ways that trips take. None where they follow no network."""
        return None

    def service_areas(self, problem: P, facilities: Sites, within: Geometry) -> list[Geometry] | None:
        """The part of an area on the flat map that is nearest to each facility. None if that is unknown."""
        return None

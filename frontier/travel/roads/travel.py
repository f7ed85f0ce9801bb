"""Trips by road, as the judge measures them."""

from dataclasses import dataclass, field

import numpy as np
from shapely import Geometry

from frontier.model import wording
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.service import Service, Sites
from frontier.model.travel import Measure, Routes, Travel
from frontier.travel.roads.areas import service_areas_of
from frontier.travel.roads.gates import nearest_mileposts
from frontier.travel.roads.network import Network
from frontier.travel.roads.paths import Approaches, approaches_to, shortest_paths
from frontier.travel.roads.routes import routes_of

ON_THE_ROAD = 500  # grains, which are 5 cm on the earth: a gate's coordinates may have been rounded


@dataclass(frozen=True, eq=False)
class Roads(Travel):
    """A trip goes straight to the nearest point of `main`, along it to the gate, and straight to the site.

    It ends at the site's centre, and its last leg is at most `max_access` long outside the fence. Trips are
    in minutes where there is an `off_road_speed`, in km/h.
    """

    main: Network = field(repr=False)
    max_access: float
    off_road_speed: float | None = None

    @property
    def name(self) -> str:
        return "road-distance" if self.off_road_speed is None else "road-time"

    @property
    def description(self) -> str:
        how = "along the roads"
        if self.off_road_speed is not None:
            how = (
                "as driving time, at posted speeds or those of the road's class, and "
                f"{wording.about(self.off_road_speed)} km/h off the road"
            )
        return (
            f"{how}, from each community to the site. The way to the nearest road and the access track from "
            "the gate are straight lines that may cross anything. Turn bans, weight limits and traffic are "
            "not modelled"
        )

    @property
    def digest(self) -> str:
        return f"{self.name} {self.main.digest} {self.max_access!r}"

    @property
    def measure(self) -> Measure:
        return "distance" if self.off_road_speed is None else "time"

    def trips(self, problem: Problem, facilities: Sites) -> Floats:
        approaches, network = self._approaches(problem, facilities), self.main
        rows = [
            shortest_paths(network, approaches.only(k)).cost[network.feet] for k in range(len(facilities))
        ]
        return np.reshape(rows, (len(facilities), len(network.feet))) + network.off_road_pace * network.legs

    def nearest(self, problem: Problem, facilities: Sites) -> tuple[Ints, Floats]:
        network = self.main
        paths = shortest_paths(network, self._approaches(problem, facilities))
        return paths.facility[network.feet], paths.cost[network.feet] + network.off_road_pace * network.legs

    def nearest_gates(self, problem: Problem, lonlat: Floats) -> Floats:
        mileposts = nearest_mileposts(self.main, problem.project(lonlat))
        return problem.unproject(self.main.flat_at(mileposts))

    def access(self, problem: Problem, facilities: Sites, existing: int = 0) -> Floats:
        """The length of each track, from gate to fence. The first `existing` facilities have no area."""
        radii = np.where(np.arange(len(facilities)) < existing, 0.0, problem.site_radius)
        return np.maximum(problem.distances(self._gates(problem, facilities), facilities.lonlat) - radii, 0.0)

    def faults(self, problem: Problem, sites: Sites) -> list[str]:
        gates, tolerance = problem.project(self._gates(problem, sites)), ON_THE_ROAD * self.main.grain
        found = []
        for k, track in enumerate(self.access(problem, sites)):
            if self._off_road(gates[[k]], any_road=False) > tolerance:
                is_on_road = self._off_road(gates[[k]], any_road=True) <= tolerance
                place = "a motorway, a bridge or a tunnel" if is_on_road else "no road of the main network"
                found.append(f"The gate of site {k + 1} is on {place}.")
            if track > self.max_access + self.main.grain:
                length = wording.with_unit(wording.up(track), problem.units)
                most = wording.with_unit(wording.about(self.max_access), problem.units)
                found.append(
                    f"Site {k + 1} needs an access track of {length}, and the longest allowed is {most}."
                )
        return found

    def network(self, problem: Problem) -> tuple[Geometry, ...]:
        return tuple(memoize(("road lines", self.main.digest), self.main.lines))

    def routes(self, problem: Problem, facilities: Sites, service: Service) -> Routes:
        return routes_of(
            problem, self.main, facilities.projected, self._approaches(problem, facilities), service
        )

    def service_areas(self, problem: Problem, facilities: Sites, within: Geometry) -> list[Geometry]:
        return service_areas_of(problem, self.main, self._approaches(problem, facilities), within)

    def _gates(self, problem: Problem, facilities: Sites) -> Floats:
        return (
            self.nearest_gates(problem, facilities.lonlat) if facilities.gates is None else facilities.gates
        )

    def _off_road(self, gate: Floats, *, any_road: bool) -> float:
        nearest = self.main.flat_at(nearest_mileposts(self.main, gate, any_road=any_road))
        return float(np.linalg.norm(nearest - gate))

    def _approaches(self, problem: Problem, facilities: Sites) -> Approaches:
        """A gate that is not quite on a road counts as the nearest place that is."""
        mileposts = nearest_mileposts(self.main, problem.project(self._gates(problem, facilities)))
        gates = problem.unproject(self.main.flat_at(mileposts))
        return approaches_to(self.main, mileposts, problem.distances(gates, facilities.lonlat))

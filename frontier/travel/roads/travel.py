"""Trips by road, as the judge measures them."""

from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import Geometry

from frontier.model import wording
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.layers import Shapes
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.service import Service, Sites
from frontier.model.travel import Measure, Routes, Travel
from frontier.travel.roads.access import DETOUR, closest_mileposts, crosses_roads, tracks_between
from frontier.travel.roads.any_gate import entrance_bounds
from frontier.travel.roads.areas import service_areas_of
from frontier.travel.roads.gates import nearest_mileposts
from frontier.travel.roads.network import Network
from frontier.travel.roads.onward import onward_drives, onward_way
from frontier.travel.roads.paths import Approaches, approaches_to, shortest_paths
from frontier.travel.roads.routes import routes_of
from frontier.travel.tracks.checking import barriers_met
from frontier.travel.tracks.gradient import rise_lengths

ON_THE_ROAD = 500  # grains, which are 5 cm on the earth: a gate's coordinates may have been rounded


@dataclass(frozen=True, eq=False)
class Roads(Travel[Problem]):
    """A trip goes straight to the nearest point of `main`, along it to the gate, and by a track to the site.

    It ends at the site's centre, and its track is at most `max_access` long outside the fence. Trips are in
    minutes where there is an `off_road_speed`, in km/h. Onward trips leave the roads at the `exits`.
    `layer` is what the network was made from. A gate of NaN lets each community use its own best gate, and
    such trips are lower bounds.
    """

    main: Network = field(repr=False)
    max_access: float
    off_road_speed: float | None = None
    layer: Shapes | None = field(default=None, repr=False)
    exits: Approaches | None = field(default=None, repr=False)
    access_terms: str = "is a straight line that may cross anything"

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
            f"{how}, from each community to the site. The way to the nearest road is a straight line. The "
            f"access track from the gate {self.access_terms}. Turn bans and traffic are not modelled"
        )

    @property
    def digest(self) -> str:
        last_legs = None if self.exits is None else self.exits.last_legs.tolist()
        return f"{self.name} {self.main.digest} {self.max_access!r} {last_legs}"

    @property
    def measure(self) -> Measure:
        return "distance" if self.off_road_speed is None else "time"

    def reach(self, problem: Problem) -> float:
        """The most that a track may count as, from the gate to the site's centre."""
        return self.max_access + problem.site_radius

    def trips(self, problem: Problem, facilities: Sites) -> Floats:
        network = self.main
        rows = [
            shortest_paths(network, approaches_to(network, *entrances)).cost[network.feet]
            for entrances in self._entrances(problem, facilities)
        ]
        return np.reshape(rows, (len(facilities), len(network.feet))) + network.off_road_pace * network.legs

    def nearest(self, problem: Problem, facilities: Sites) -> tuple[Ints, Floats]:
        if facilities.gates is not None and np.isnan(facilities.gates).any():
            return super().nearest(problem, facilities)
        network = self.main
        paths = shortest_paths(network, self._approaches(problem, facilities))
        return paths.facility[network.feet], paths.cost[network.feet] + network.off_road_pace * network.legs

    def onward(self, problem: Problem, facilities: Sites) -> tuple[Ints, Floats]:
        assert self.exits
        plants, trips = np.zeros(len(facilities), np.int64), np.zeros(len(facilities))
        for k, (mileposts, tracks) in enumerate(self._entrances(problem, facilities)):
            nearest, drives = onward_drives(self.main, self.exits, mileposts)
            drives += self.main.off_road_pace * tracks
            plants[k], trips[k] = nearest[drives.argmin()], drives.min()
        return plants, trips

    def onward_lines(self, problem: Problem, facilities: Sites) -> list[Geometry]:
        assert self.exits and problem.onward
        mileposts, tracks, _ = self._tracks(problem, facilities)
        lines = []
        for milepost, track, plant in zip(
            mileposts, tracks, self.onward(problem, facilities)[0], strict=True
        ):
            way = onward_way(self.main, self.exits, milepost, plant)
            lines.append(shapely.LineString([*track[::-1], *way, problem.onward.projected[plant]]))
        return list(shapely.remove_repeated_points(lines))

    def nearest_gates(self, problem: Problem, lonlat: Floats) -> Floats:
        """Each is the nearest round the barriers or, where they leave no way, in a straight line."""
        sites = problem.project(lonlat)
        mileposts = closest_mileposts(problem, self.main, sites, (1 + DETOUR) * self.reach(problem))
        barred = np.isnan(mileposts)
        mileposts[barred] = nearest_mileposts(self.main, sites[barred])
        return problem.unproject(self.main.flat_at(mileposts))

    def tracks(self, problem: Problem, facilities: Sites) -> list[Floats]:
        tracks, gates = self._tracks(problem, facilities)[1], self._gates(problem, facilities)
        ends = zip(gates, tracks, facilities.lonlat, strict=True)
        return [np.vstack([gate, problem.unproject(track[1:-1]), site]) for gate, track, site in ends]

    def short_cuts(self, problem: Problem, sites: Sites) -> Bools:
        """Which sites have a track that crosses another road."""
        return crosses_roads(self.main, self._tracks(problem, sites)[1])

    def access(self, problem: Problem, facilities: Sites, existing: int = 0) -> Floats:
        radii = np.where(np.arange(len(facilities)) < existing, 0.0, problem.site_radius)
        outside = self._tracks(problem, facilities)[2] - radii
        return np.where(outside > self.main.grain, outside, 0.0)

    def faults(self, problem: Problem, sites: Sites) -> list[str]:
        gates, tolerance = problem.project(self._gates(problem, sites)), ON_THE_ROAD * self.main.grain
        _, tracks, lengths = self._tracks(problem, sites)
        astray, rises = self._off_road(gates, any_road=False), rise_lengths(problem, gates, sites.projected)
        found, barriers = [], barriers_met(problem, tracks)
        for k, access in enumerate(lengths - problem.site_radius):
            if astray[k] > tolerance:
                is_on_road = self._off_road(gates[[k]], any_road=True)[0] <= tolerance
                place = "a motorway, a bridge or a tunnel" if is_on_road else "no road of the main network"
                found.append(f"The gate of site {k + 1} is on {place}.")
            elif k in barriers:
                found.append(f"No access track reaches site {k + 1}: {barriers[k]} is in the way.")
            elif access > self.max_access + self.main.grain:
                length = wording.with_unit(wording.up(access), problem.units)
                most = wording.with_unit(wording.about(self.max_access), problem.units)
                cause = " for its rise or fall" if np.isclose(rises[k], lengths[k]) else ""
                found.append(
                    f"Site {k + 1} needs an access track of {length}{cause}, "
                    f"and the longest allowed is {most}."
                )
            elif np.isinf(rises[k]):
                found.append(f"The height of site {k + 1} or of its gate is not known.")
        return found

    def network(self, problem: Problem) -> tuple[Geometry, ...]:
        return tuple(memoize(("road lines", self.main.digest), self.main.lines))

    def routes(self, problem: Problem, facilities: Sites, service: Service) -> Routes:
        mileposts, tracks, lengths = self._tracks(problem, facilities)
        return routes_of(problem, self.main, tracks, approaches_to(self.main, mileposts, lengths), service)

    def service_areas(self, problem: Problem, facilities: Sites, within: Geometry) -> list[Geometry]:
        return service_areas_of(problem, self.main, self._approaches(problem, facilities), within)

    def _gates(self, problem: Problem, facilities: Sites) -> Floats:
        return (
            self.nearest_gates(problem, facilities.lonlat) if facilities.gates is None else facilities.gates
        )

    def _off_road(self, gates: Floats, *, any_road: bool) -> Floats:
        nearest = self.main.flat_at(nearest_mileposts(self.main, gates, any_road=any_road))
        return np.asarray(np.hypot(*(nearest - gates).T))

    def _tracks(self, problem: Problem, facilities: Sites) -> tuple[Floats, list[Floats], Floats]:
        """Each gate's milepost, its track on the map, and the length that the track counts as.

        A gate that is not quite on a road counts as the nearest place that is. A track that the barriers
        leave no way for is straight, as that of an existing facility inside a building is.
        """
        mileposts = nearest_mileposts(self.main, problem.project(self._gates(problem, facilities)))
        gates, sites = self.main.flat_at(mileposts), facilities.projected
        lengths = problem.distances(problem.unproject(gates), facilities.lonlat)
        tracks = tracks_between(problem, self.main, gates, sites, self.reach(problem))
        for k, track in enumerate(tracks):
            if len(track) > 2:
                lonlat = problem.unproject(track)
                lengths[k] = problem.distances(lonlat[:-1], lonlat[1:]).sum()
        rises = rise_lengths(problem, gates, sites)
        return mileposts, tracks, np.maximum(lengths, np.where(np.isinf(rises), 0.0, rises))

    def _approaches(self, problem: Problem, facilities: Sites) -> Approaches:
        mileposts, _, lengths = self._tracks(problem, facilities)
        return approaches_to(self.main, mileposts, lengths)

    def _entrances(self, problem: Problem, facilities: Sites) -> list[tuple[Floats, Floats]]:
        """For each facility, the mileposts of the gates that it may use, and the lengths of their tracks."""
        is_fixed = np.isfinite(self._gates(problem, facilities)[:, 0])
        mileposts, _, lengths = self._tracks(problem, facilities.take(np.flatnonzero(is_fixed)))
        fixed = zip(mileposts[:, None], lengths[:, None], strict=True)
        exits = mileposts[:0] if self.exits is None else self.exits.mileposts
        return [
            next(fixed) if has_gate else entrance_bounds(problem, self.main, site, self.reach(problem), exits)
            for site, has_gate in zip(facilities.projected, is_fixed, strict=True)
        ]

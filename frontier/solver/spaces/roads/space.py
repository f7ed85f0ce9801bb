"""The space of sites by road."""

from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from frontier.judge.gates import with_best_gates
from frontier.judge.measure import measured_plan
from frontier.model import wording
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.errors import LimitsError
from frontier.model.memo import memoize
from frontier.model.results import Plan
from frontier.solver.spaces.roads.cells import BOX, SPAN, are_divisible, least_costs, site_boxes_of
from frontier.solver.spaces.roads.cover import Cover, cover_of
from frontier.solver.spaces.roads.descent import descended
from frontier.solver.spaces.roads.locations import MILEPOST, TRACK, at_gates, at_sites, of_pairs, owners_of
from frontier.solver.spaces.roads.neighbourhood import neighbours_of
from frontier.solver.spaces.roads.placement import OnOpenLand, SitePlacement
from frontier.solver.spaces.roads.sampling import Pool, pool_of
from frontier.solver.spaces.space import Space
from frontier.travel.roads.gates import nearest_mileposts
from frontier.travel.roads.onward import onward_drives
from frontier.travel.roads.oracle import DistanceOracle, oracle_of
from frontier.travel.tracks.routing import CAREFUL, THOROUGH

WITH_GATES = 4  # columns of a start that names its gates
FALLBACKS = 1_000  # about how many locations a point may go to, if no track reaches it
ROUNDING = 1e-8  # of a trip


class ByRoad(Space):
    """The `placement` says where sites may stand."""

    def __init__(self, placement: SitePlacement) -> None:
        super().__init__(placement.problem, placement.D)
        self._placement, self._network = placement, placement.network

    def sample(self, most: int) -> Floats:
        """Raises LimitsError if no track reaches any allowed land."""
        locations = self._pool.sample(self._placement, most)
        if len(locations) == 0:
            setback = wording.with_unit(wording.up(self.D, 6), self.problem.units)
            longest = wording.with_unit(wording.about(self._placement.roads.max_access), self.problem.units)
            land = f"land that keeps a setback of {setback}" if self.D else "allowed land"
            raise LimitsError(f"No access track of up to {longest} (--max-access) was found to any {land}.")
        return locations

    def snap(self, projected: Floats) -> Floats:
        """Rows of (x, y, gate x, gate y) keep their gates if they can."""
        placement, problem = self._placement, self.problem
        points, owners = projected[:, :2], placement.owners_near(projected[:, :2])
        if projected.shape[1] != WITH_GATES:
            return self._near(points, owners)
        mileposts = nearest_mileposts(self._network, projected[:, 2:])
        if problem.terrain or problem.site_costs or problem.site_radius or problem.spacing:
            locations = of_pairs(
                placement, placement.nearest_sites(points, owners), owners, mileposts, THOROUGH
            )
        else:
            locations = at_gates(placement, mileposts, owners, THOROUGH)
        return self._mended(locations, points)

    def neighbours(self, locations: Floats, radius: float) -> Floats:
        return neighbours_of(self._placement, self._pool, locations, radius)

    def relocated(
        self, sites: Floats, communities: Ints, weights: Floats, elsewhere: Floats, radii: tuple[float, float]
    ) -> Floats | None:
        placement, table = self._placement, self._oracle.index
        if not isinstance(placement, OnOpenLand) or not isinstance(table, np.ndarray):
            return None
        return descended(placement, self._pool, table, sites, (communities, weights, elsewhere), radii)

    def trips(self, locations: Floats, communities: Ints) -> Floats:
        return self._oracle.trips(self._network, locations[:, MILEPOST], locations[:, TRACK], communities)

    def onward_trips(self, locations: Floats) -> Floats:
        return self._onward(locations[:, MILEPOST], locations[:, TRACK])

    def candidates(self, rows: Floats) -> Ints | None:
        return None if self.problem.candidates is None else owners_of(rows)

    def capacities(self, rows: Floats) -> Floats:
        usual, listed = super().capacities(rows), self.problem.candidates
        return usual if listed is None else np.minimum(usual, listed.places.capacities[owners_of(rows)])

    def cells(self) -> Floats:
        return self._cover.first_cells(len(self.problem.demand))

    def boxes(self, cells: Floats) -> Floats:
        return site_boxes_of(self._placement, cells)

    def trip_bounds(self, cells: Floats, communities: Ints) -> Floats:
        mileposts, tracks, first, rows = self._cover.ends(cells)
        trips = self._oracle.trips(self._network, mileposts, tracks, communities, first)
        trips *= 1 - ROUNDING
        return trips.reshape(*rows.shape, -1) if len(trips) == rows.size > 0 else trips[rows]

    def onward_bounds(self, cells: Floats) -> Floats:
        mileposts, tracks, first, rows = self._cover.ends(cells)
        return np.asarray(
            np.minimum.reduceat(self._onward(mileposts, tracks), first[:-1])[rows] * (1 - ROUNDING)
        )

    def fixed_cost_bounds(self, cells: Floats) -> Floats:
        if self.problem.site_costs is None or self.has_fixed_points:
            return self.fixed_costs(cells)
        return self.problem.rates.site * least_costs(self._placement, cells)

    def divisible(self, cells: Floats) -> Bools:
        return are_divisible(self._placement, cells)

    def split(self, cells: Floats) -> tuple[Floats, Ints]:
        return self._cover.split(self._placement, cells)

    def locations_in(self, cells: Floats) -> Floats:
        middles, owners = cells[:, SPAN].mean(axis=1), owners_of(cells)
        locations = at_gates(self._placement, middles, owners, CAREFUL, cells[:, BOX])
        return self._mended(locations, np.clip(cells[:, :2], cells[:, BOX][:, :2], cells[:, BOX][:, 2:]))

    def plan(self, locations: Floats) -> Plan:
        """If the last check moves a site, the gates are chosen again."""
        problem = self.problem
        lonlat = self._placement.settled(locations[:, :2], owners_of(locations))
        gates = problem.unproject(self._network.flat_at(locations[:, MILEPOST]))
        plan = measured_plan(problem, lonlat, self.D, gates=gates, candidates=self.candidates(locations))
        has_moved = np.abs(plan.projected - locations[:, :2]).max(initial=0.0) > self._network.grain / 2
        return with_best_gates(problem, plan) if has_moved else plan

    def _onward(self, mileposts: Floats, tracks: Floats) -> Floats:
        exits = self._placement.roads.exits
        assert exits
        return onward_drives(self._network, exits, mileposts)[1] + self._network.off_road_pace * tracks

    def _mended(self, locations: Floats, points: Floats) -> Floats:
        """The locations, with one near its point in place of each that has no track."""
        lost = np.flatnonzero(np.isinf(locations[:, TRACK]))
        if len(lost):
            locations[lost] = self._near(points[lost], owners_of(locations)[lost])
        return locations

    def _near(self, points: Floats, owners: Ints) -> Floats:
        """The allowed site nearest to each point with its nearest gate, or else a location near that site."""
        locations = at_sites(self._placement, self._placement.nearest_sites(points, owners), owners, CAREFUL)
        lost = np.flatnonzero(np.isinf(locations[:, TRACK]))
        if len(lost):
            fallbacks, tree = self._fallbacks
            locations[lost] = fallbacks[tree.query(locations[lost, :2])[1]]
        return locations

    @cached_property
    def _fallbacks(self) -> tuple[Floats, KDTree]:
        locations = self.sample(FALLBACKS)
        return locations, KDTree(locations[:, :2])

    @cached_property
    def _oracle(self) -> DistanceOracle:
        return oracle_of(self._network)

    @cached_property
    def _pool(self) -> Pool:
        return memoize(
            ("road pool", self._placement.key, self.problem.rates.site, self.D),
            lambda: pool_of(self._placement),
        )

    @cached_property
    def _cover(self) -> Cover:
        return memoize(("road cover", self._placement.key, self.D), lambda: cover_of(self._placement))

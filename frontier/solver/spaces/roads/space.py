"""The space of sites by road."""

from functools import cached_property

import numpy as np

from frontier.judge.measure import measured_plan
from frontier.land.region import study_bounds
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.solver.spaces.roads.cells import COUNT, SPAN, Cover, cover_of, is_divisible
from frontier.solver.spaces.roads.driving import Driving, driving_on
from frontier.solver.spaces.roads.frontage import Frontage, frontage_of
from frontier.solver.spaces.roads.landing import Landing
from frontier.solver.spaces.roads.locations import (
    MILEPOST,
    TRACK,
    Pool,
    locations_at,
    locations_for,
    locations_near,
    owners_of,
    pool_of,
)
from frontier.solver.spaces.space import Space
from frontier.solver.spaces.squares import square_boxes
from frontier.travel.roads.gates import nearest_mileposts

WITH_GATES = 4  # columns of a start that names its gates
NEIGHBOURS = 12
TURNS = np.exp(2j * np.pi * np.arange(8) / 8)
RINGS = np.concatenate([TURNS, 0.6 * TURNS * np.exp(1j * np.pi / 8), 0.3 * TURNS]).view(float).reshape(-1, 2)
COMPASS = RINGS[:8:2] / 2
SLIDES = np.array([-1.0, -0.6, -0.3, -0.1, 0.1, 0.3, 0.6, 1.0])
RETREATS = np.concatenate([[0.0], np.outer(4.0 ** np.arange(12), [-1, 1]).ravel()])  # in grains


class ByRoad(Space):
    """A location is a gate with its site. The `landing` says where sites may stand."""

    def __init__(self, problem: Problem, D: float, landing: Landing) -> None:
        super().__init__(problem, D)
        self._landing, self._network = landing, landing.network

    def sample(self, most: int) -> Floats:
        heaviest = np.argsort(-self.problem.weights, kind="stable")[:most]
        return self._pool.sample(most, self.problem.demand.projected[heaviest])

    def snap(self, projected: Floats) -> Floats:
        """Rows of (x, y, gate x, gate y) keep their gates if they can."""
        points, owners = projected[:, :2], self._landing.owners_near(projected[:, :2])
        if projected.shape[1] == WITH_GATES:
            return locations_near(
                self._landing, nearest_mileposts(self._network, projected[:, 2:]), owners, points
            )
        return locations_for(self._landing, self._landing.sites(points, owners, np.inf), owners)

    def neighbours(self, locations: Floats, radius: float) -> Floats:
        """It is the gates that move: along their links, onto the roads beside them, and to the pool's."""
        network, pool = self._network, self._pool
        gates, spans = (
            network.flat_at(locations[:, MILEPOST]),
            network.spans[network.links_at(locations[:, MILEPOST])],
        )
        slid = np.clip(locations[:, MILEPOST, None] + radius * SLIDES, spans[:, :1], spans[:, 1:])
        beside = nearest_mileposts(network, (gates[:, None] + radius * COMPASS).reshape(-1, 2))
        mileposts = np.hstack([slid, beside.reshape(len(locations), -1)])
        owners = np.repeat(owners_of(locations), mileposts.shape[1])
        moved = locations_at(self._landing, mileposts.ravel(), owners, self._landing.reach)
        on_rings = pool.tree.query(gates[:, None] + radius * RINGS)[1]
        nearest = pool.tree.query(gates, min(NEIGHBOURS, len(pool.locations)))[1]
        pooled = pool.locations[np.union1d(on_rings, nearest)]
        return np.vstack([locations, moved[moved[:, TRACK] <= self._landing.reach], pooled])

    def trips(self, locations: Floats, communities: Ints) -> Floats:
        each = np.arange(len(locations) + 1)
        return self._driving.trips(
            self._network, each, locations[:, MILEPOST], locations[:, TRACK], communities
        )

    def candidates(self, rows: Floats) -> Ints | None:
        return None if self.problem.candidates is None else owners_of(rows)

    def capacities(self, rows: Floats) -> Floats:
        usual, listed = super().capacities(rows), self.problem.candidates
        return usual if listed is None else np.minimum(usual, listed.places.capacities[owners_of(rows)])

    def cells(self) -> Floats:
        return self._cover.first_cells(len(self.problem.demand))

    def boxes(self, cells: Floats) -> Floats:
        """A run of stretches has the box of all the land."""
        listed = self.problem.candidates
        if listed and listed.parcels is None:
            return np.tile(listed.places.projected[owners_of(cells)], 2)
        reach = self._landing.reach + np.ptp(cells[:, SPAN], axis=1) + self._network.grain
        boxes = square_boxes(cells[:, :2], reach * self._landing.stretch)
        boxes[cells[:, COUNT] > 1] = study_bounds(self.problem) + self.problem.margin * np.array(
            [-1, -1, 1, 1]
        )
        return boxes

    def trip_bounds(self, cells: Floats, communities: Ints) -> Floats:
        return self._cover.trip_bounds(self._network, cells, communities)

    def divisible(self, cells: Floats) -> Bools:
        return is_divisible(self._network, cells)

    def split(self, cells: Floats) -> tuple[Floats, Ints]:
        return self._cover.split(self._network, self._landing, cells)

    def locations_in(self, cells: Floats) -> Floats:
        owners = owners_of(cells)
        return locations_near(self._landing, cells[:, SPAN].mean(axis=1), owners, cells[:, :2])

    def plan(self, locations: Floats) -> Plan:
        lonlat = self._landing.settled(locations[:, :2], owners_of(locations))
        gates = self._gates_in_reach(locations[:, MILEPOST], lonlat)
        return measured_plan(self.problem, lonlat, self.D, gates=gates, candidates=self.candidates(locations))

    def _gates_in_reach(self, mileposts: Floats, lonlat: Floats) -> Floats:
        """The gates on the ground. If settling took a site out of reach, its gate follows."""
        problem, network = self.problem, self._network
        gates = problem.unproject(network.flat_at(mileposts))
        for k in np.flatnonzero(problem.distances(gates, lonlat) > self._landing.reach):
            span = network.spans[network.links_at(mileposts[[k]])[0]]
            slid = np.clip(mileposts[k] + network.grain * RETREATS, *span)
            nearest = nearest_mileposts(network, problem.project(lonlat[[k]]))
            trials = problem.unproject(network.flat_at(np.concatenate([slid, nearest])))
            in_reach = problem.distances(trials, np.tile(lonlat[k], (len(trials), 1))) <= self._landing.reach
            gates[k] = trials[in_reach.argmax() if in_reach.any() else -1]
        return gates

    @cached_property
    def _driving(self) -> Driving:
        return driving_on(self._network)

    @cached_property
    def _pool(self) -> Pool:
        return memoize(
            ("road pool", self.problem.digest, self.D), lambda: pool_of(self._frontage(), self._landing)
        )

    @cached_property
    def _cover(self) -> Cover:
        return memoize(
            ("road cover", self.problem.digest, self.D), lambda: cover_of(self._frontage(), self._landing)
        )

    def _frontage(self) -> Frontage:
        def build() -> Frontage:
            return frontage_of(self.problem, self._network, *self._landing.discs())

        return memoize(("frontage", self.problem.digest), build)

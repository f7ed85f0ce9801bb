"""The space of sites by road."""

from functools import cached_property

import numpy as np

from frontier.judge.measure import measured_plan
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.solver.spaces.roads.cells import SPAN, Cover, cover_of, is_divisible
from frontier.solver.spaces.roads.driving import Driving, driving_on
from frontier.solver.spaces.roads.frontage import Frontage, frontage_of
from frontier.solver.spaces.roads.landing import Landing
from frontier.solver.spaces.roads.spots import (
    MILEPOST,
    TRACK,
    Pool,
    owners_of,
    pool_of,
    spots_at,
    spots_for,
    spots_near,
)
from frontier.solver.spaces.space import Space
from frontier.travel.roads.gates import nearest_mileposts

WITH_GATES = 4  # columns of a start that names its gates
NEIGHBOURS = 12
TURNS = np.exp(2j * np.pi * np.arange(8) / 8)
RINGS = np.concatenate([TURNS, 0.6 * TURNS * np.exp(1j * np.pi / 8), 0.3 * TURNS]).view(float).reshape(-1, 2)
COMPASS = RINGS[:8:2] / 2
SLIDES = np.array([-1.0, -0.6, -0.3, -0.1, 0.1, 0.3, 0.6, 1.0])
RETREATS = np.concatenate([[0.0], np.outer(4.0 ** np.arange(12), [-1, 1]).ravel()])  # in grains


class ByRoad(Space):
    """A spot is a gate with its site. The `landing` says where sites may stand."""

    def __init__(self, problem: Problem, D: float, landing: Landing) -> None:
        super().__init__(problem, D)
        self._landing, self._network = landing, landing.network

    def spread(self, most: int) -> Floats:
        heaviest = np.argsort(-self.problem.weights, kind="stable")[:most]
        return self._pool.spread(most, self.problem.demand.projected[heaviest])

    def snapped(self, projected: Floats) -> Floats:
        """Rows of (x, y, gate x, gate y) keep their gates if they can."""
        points, owners = projected[:, :2], self._landing.owners_near(projected[:, :2])
        if projected.shape[1] == WITH_GATES:
            return spots_near(
                self._landing, nearest_mileposts(self._network, projected[:, 2:]), owners, points
            )
        return spots_for(self._landing, self._landing.sites(points, owners, np.inf), owners)

    def around(self, spots: Floats, reach: float) -> Floats:
        """It is the gates that move: along their links, onto the roads beside them, and to the pool's."""
        network, pool = self._network, self._pool
        gates, spans = (
            network.flat_at(spots[:, MILEPOST]),
            network.spans[network.links_at(spots[:, MILEPOST])],
        )
        slid = np.clip(spots[:, MILEPOST, None] + reach * SLIDES, spans[:, :1], spans[:, 1:])
        beside = nearest_mileposts(network, (gates[:, None] + reach * COMPASS).reshape(-1, 2))
        mileposts = np.hstack([slid, beside.reshape(len(spots), -1)])
        owners = np.repeat(owners_of(spots), mileposts.shape[1])
        moved = spots_at(self._landing, mileposts.ravel(), owners, self._landing.reach)
        on_rings = pool.tree.query(gates[:, None] + reach * RINGS)[1]
        nearest = pool.tree.query(gates, min(NEIGHBOURS, len(pool.spots)))[1]
        pooled = pool.spots[np.union1d(on_rings, nearest)]
        return np.vstack([spots, moved[moved[:, TRACK] <= self._landing.reach], pooled])

    def trips(self, spots: Floats, communities: Ints) -> Floats:
        each = np.arange(len(spots) + 1)
        return self._driving.trips(self._network, each, spots[:, MILEPOST], spots[:, TRACK], communities)

    def groups(self, spots: Floats) -> Ints | None:
        return None if self.problem.candidates is None else owners_of(spots)

    def capacities(self, spots: Floats) -> Floats:
        usual, listed = super().capacities(spots), self.problem.candidates
        return usual if listed is None else np.minimum(usual, listed.places.capacities[owners_of(spots)])

    def cells(self) -> Floats:
        return self._cover.first_cells(len(self.problem.demand))

    def floors(self, cells: Floats, communities: Ints) -> Floats:
        return self._cover.floors(self._network, cells, communities)

    def divisible(self, cells: Floats) -> Bools:
        return is_divisible(self._network, cells)

    def split(self, cells: Floats) -> tuple[Floats, Ints]:
        return self._cover.split(self._network, self._landing, cells)

    def spots_in(self, cells: Floats) -> Floats:
        owners = owners_of(cells)
        return spots_near(self._landing, cells[:, SPAN].mean(axis=1), owners, cells[:, :2])

    def plan(self, spots: Floats) -> Plan:
        lonlat = self._landing.settled(spots[:, :2], owners_of(spots))
        gates = self._gates_in_reach(spots[:, MILEPOST], lonlat)
        return measured_plan(self.problem, lonlat, self.D, gates=gates, candidates=self.groups(spots))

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

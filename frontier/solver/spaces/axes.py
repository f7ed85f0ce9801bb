"""Trips by a norm of their two legs, east and north, as travel/norms.py defines them.

Powers are slow, so the norm's unit circle is tabulated at STEPS points in each eighth. The polygon through
them gives trips that are too long by under 1e-7 of their length, and the tangents at them give floors.
"""

import math
from dataclasses import dataclass

import numpy as np

from frontier.compiled.kernels import vector_kernel
from frontier.land.fitting import ROUND_TRIP
from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.model.projection import LocalProjection
from frontier.model.units import METRES
from frontier.solver.spaces.chords import LEAST_RADIUS
from frontier.solver.spaces.metric import Metric, trip_ends
from frontier.solver.spaces.squares import ground_radii
from frontier.travel.norms import graticule

STEPS = 4096
NO_TURN = 1e300  # on a plane, going east never leads back


@dataclass(frozen=True, eq=False)
class Axes(Metric):
    """`homes` is the communities' `graticule`.

    Row k of `sides` and of `tangents` weighs the longer and the shorter leg where the ratio of the two is
    about (k / STEPS) squared. Rectilinear travel needs only one row.
    """

    projection: LocalProjection | None
    homes: Floats
    sides: Floats
    tangents: Floats

    def trips(self, projected: Floats, communities: Ints) -> Floats:
        out = np.empty((len(projected), len(communities)))
        points = graticule(
            self.projection, self.projection.unproject(projected) if self.projection else projected
        )
        _trips(points, self.homes.take(communities, axis=1), self._turn, self.sides, out)
        return out

    def trip_bounds(self, centres: Floats, halves: Floats, communities: Ints) -> Floats:
        out = np.empty((len(centres), 4, len(communities)))
        homes = self.homes.take(communities, axis=1)
        _floors(self._boxes(centres, halves), homes, self._turn, self.tangents, out)
        return out

    @property
    def _turn(self) -> float:
        return 2 * math.pi if self.projection else NO_TURN

    def _boxes(self, centres: Floats, halves: Floats) -> Floats:
        """A box of meridians and parallels around each square, as a column.

        It has the centre's graticule, the half width and height, how much the radius of the parallels grows
        from the centre to the north side if it does so evenly, and how far it can be from doing so.
        """
        if self.projection is None:
            zeros = np.zeros(len(centres))
            return np.array([*graticule(None, centres), halves, halves, zeros, zeros])
        metres, lonlat = METRES[self.projection.units], self.projection.unproject(centres)
        east, north, radius = graticule(self.projection, lonlat)
        height = ground_radii(self.projection, halves) + ROUND_TRIP / metres
        growth = -np.sin(np.radians(lonlat[:, 1])) * height
        error = height**2 * metres / (2 * LEAST_RADIUS)
        width = height / np.maximum(radius - np.abs(growth) - error, height / self._turn)
        return np.array([east, north, radius, width, height, growth, error])


def axes_of(problem: Problem, power: float) -> Axes:
    """The metric of the norm with this power."""
    homes = graticule(problem.projection, trip_ends(problem))
    if power == 1:
        return Axes(problem.projection, homes, np.ones((1, 2)), np.ones((1, 2)))
    ratios = (np.arange(STEPS + 2) / STEPS) ** 2
    norms = (1 + ratios**power) ** (1 / power)
    slopes = np.diff(norms) / np.diff(ratios)
    sides = np.column_stack([norms[:-1] - slopes * ratios[:-1], slopes])
    tangents = np.column_stack([1 / norms, ratios / norms])[:-1] ** (power - 1)
    return Axes(problem.projection, homes, sides, tangents)


@vector_kernel
def _weights(table: Floats, east: float, north: float) -> tuple[float, float]:
    """The table's weights for two legs that are not negative."""
    if len(table) == 1:
        return 1.0, 1.0
    row = int(STEPS * math.sqrt(min(east, north) / max(east, north, 1e-100)))
    row = min(max(row, 0), STEPS)
    longer, shorter = table[row, 0], table[row, 1]
    return (longer, shorter) if east >= north else (shorter, longer)


@vector_kernel
def _trips(points: Floats, homes: Floats, turn: float, sides: Floats, out: Floats) -> None:
    for k in range(points.shape[1]):
        x, y, radius = points[0, k], points[1, k], points[2, k]
        for i in range(homes.shape[1]):
            angle = abs(x - homes[0, i])
            east, north = min(angle, turn - angle) * (radius + homes[2, i]) / 2, abs(y - homes[1, i])
            by_east, by_north = _weights(sides, east, north)
            out[k, i] = by_east * east + by_north * north


@vector_kernel
def _floors(boxes: Floats, homes: Floats, turn: float, tangents: Floats, out: Floats) -> None:
    """Weigh the legs at each corner as at the centre. They are bilinear in the box, but for its `error`."""
    for k in range(boxes.shape[1]):
        x, y, radius = boxes[0, k], boxes[1, k], boxes[2, k]
        width, height, growth, error = boxes[3, k], boxes[4, k], boxes[5, k], boxes[6, k]
        for i in range(homes.shape[1]):
            angle, north, mean_radius = x - homes[0, i], y - homes[1, i], (radius + homes[2, i]) / 2
            if abs(angle) > turn / 2:
                angle -= math.copysign(turn, angle)
            widest = abs(angle) + width
            by_east, by_north = _weights(tangents, abs(angle) * mean_radius, abs(north))
            if widest > turn / 2:  # the shorter way round differs within the box
                by_east = 0.0
            loss = by_east * widest * error / 2
            by_east, by_north = math.copysign(by_east, angle), math.copysign(by_north, north)
            low, high = by_north * (north - height) - loss, by_north * (north + height) - loss
            low_rate, high_rate = by_east * (mean_radius - growth / 2), by_east * (mean_radius + growth / 2)
            out[k, 0, i] = low + low_rate * (angle - width)
            out[k, 1, i] = low + low_rate * (angle + width)
            out[k, 2, i] = high + high_rate * (angle - width)
            out[k, 3, i] = high + high_rate * (angle + width)

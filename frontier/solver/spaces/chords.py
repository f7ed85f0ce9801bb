"""Straight trips, measured through space.

On the earth a geodesic is no longer than the arc over its chord at the ellipsoid's sharpest curvature, and no
shorter than that at its flattest. The two differ by 2e-7 of a trip of 100 km, and 2e-5 of one of 1,000 km.
The shorter arc is a convex function of a site's position in space, so its tangent planes lie below it.
"""

import math
from dataclasses import dataclass

import numpy as np

from frontier.compiled.kernels import vector_kernel
from frontier.land.fitting import ROUND_TRIP
from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.model.projection import ELLIPSOID, LocalProjection
from frontier.model.units import METRES
from frontier.solver.spaces.metric import QUARTERS, Metric, trip_ends

LEAST_RADIUS = ELLIPSOID.b**2 / ELLIPSOID.a  # of curvature, in metres
GREATEST_RADIUS = ELLIPSOID.a**2 / ELLIPSOID.b
WARP = 1.1  # covers what the ellipsoid adds to the second derivatives of a sphere's map
ARC_1, ARC_2, ARC_3, ARC_4, ARC_5 = 1 / 6, 3 / 40, 5 / 112, 35 / 1152, 63 / 2816  # the series of asin(s) / s


@dataclass(frozen=True, eq=False)
class Chords(Metric):
    """`homes` has a row for each axis of space, and a column for each community."""

    projection: LocalProjection | None
    homes: Floats

    def trips(self, projected: Floats, communities: Ints) -> Floats:
        out = np.empty((len(projected), len(communities)))
        homes = self.homes.take(communities, axis=1)
        _trips(lifted(self.projection, projected), homes, bend(self.projection, LEAST_RADIUS), out)
        return out

    def trip_bounds(self, centres: Floats, halves: Floats, communities: Ints) -> Floats:
        out = np.empty((len(centres), 4, len(communities)))
        corners, sags = patches(self.projection, centres, halves)
        _floors(
            corners, sags, self.homes.take(communities, axis=1), bend(self.projection, GREATEST_RADIUS), out
        )
        return out


def chords_of(problem: Problem) -> Chords:
    """The metric of straight travel."""
    return Chords(problem.projection, in_space(problem.projection, trip_ends(problem)).T.copy())


def in_space(projection: LocalProjection | None, lonlat: Floats) -> Floats:
    """Rows of x, y and z in the study's unit: from the earth's centre, or on a plane with z = 0."""
    if projection is None:
        return np.column_stack([lonlat, np.zeros(len(lonlat))])
    lon, lat = np.radians(lonlat).T
    sine = np.sin(lat)
    normal = ELLIPSOID.a / METRES[projection.units] / np.sqrt(1 - ELLIPSOID.es * sine**2)
    from_axis = normal * np.cos(lat)
    height = normal * (1 - ELLIPSOID.es) * sine
    return np.column_stack([from_axis * np.cos(lon), from_axis * np.sin(lon), height])


def lifted(projection: LocalProjection | None, projected: Floats) -> Floats:
    """Where points of the flat map are in space."""
    return in_space(projection, projection.unproject(projected) if projection else projected)


def bend(projection: LocalProjection | None, radius: float) -> float:
    """What turns a squared chord into the squared sine of half its angle, at a radius in metres."""
    return (METRES[projection.units] / (2 * radius)) ** 2 if projection else 0.0


def patches(projection: LocalProjection | None, centres: Floats, halves: Floats) -> tuple[Floats, Floats]:
    """Each square's four corners in space, and the farthest that its ground lies from a mean of them."""
    corners = centres[:, None] + halves[:, None, None] * QUARTERS
    raised = lifted(projection, corners.reshape(-1, 2)).reshape(-1, 4, 3)
    if projection is None:
        return raised, np.zeros(len(centres))
    metres = METRES[projection.units]
    return raised, WARP * metres / LEAST_RADIUS * (halves / projection.shrink) ** 2 + ROUND_TRIP / metres


@vector_kernel
def long_arc(chord2: float, bend: float) -> float:
    """At least the arc over a squared chord: a geometric series bounds the terms left out."""
    v = bend * chord2
    stretch = 1 + v * (ARC_1 + v * (ARC_2 + v * (ARC_3 + v * (ARC_4 + v * ARC_5 / max(1 - v, 1e-3)))))
    return math.sqrt(chord2) * stretch


@vector_kernel
def short_arc(dx: float, dy: float, dz: float, bend: float) -> tuple[float, float, float]:
    """At most the arc over a chord, its slope by the chord's length, and that slope over the length."""
    chord2 = dx * dx + dy * dy + dz * dz
    v, chord = bend * chord2, math.sqrt(chord2)
    arc = chord * (1 + v * (ARC_1 + v * (ARC_2 + v * (ARC_3 + v * ARC_4))))
    slope = 1 + v * (3 * ARC_1 + v * (5 * ARC_2 + v * (7 * ARC_3 + v * 9 * ARC_4)))
    return arc, slope, slope / max(chord, 1e-100)


@vector_kernel
def _trips(points: Floats, homes: Floats, bend: float, out: Floats) -> None:
    for k in range(len(points)):
        x, y, z = points[k, 0], points[k, 1], points[k, 2]
        for i in range(homes.shape[1]):
            chord2 = (x - homes[0, i]) ** 2 + (y - homes[1, i]) ** 2 + (z - homes[2, i]) ** 2
            out[k, i] = long_arc(chord2, bend) if bend > 0 else math.sqrt(chord2)


@vector_kernel
def offset(corners: Floats, k: int, corner: int) -> tuple[float, float, float]:
    """From the middle of square k, which is halfway along its first diagonal, to one of its corners."""
    return (
        corners[k, corner, 0] - (corners[k, 0, 0] + corners[k, 3, 0]) / 2,
        corners[k, corner, 1] - (corners[k, 0, 1] + corners[k, 3, 1]) / 2,
        corners[k, corner, 2] - (corners[k, 0, 2] + corners[k, 3, 2]) / 2,
    )


@vector_kernel
def _floors(corners: Floats, sags: Floats, homes: Floats, bend: float, out: Floats) -> None:
    for k in range(len(corners)):
        a, b, c = offset(corners, k, 0), offset(corners, k, 1), offset(corners, k, 2)
        x, y, z, sag = corners[k, 0, 0] - a[0], corners[k, 0, 1] - a[1], corners[k, 0, 2] - a[2], sags[k]
        for i in range(homes.shape[1]):
            dx, dy, dz = x - homes[0, i], y - homes[1, i], z - homes[2, i]
            arc, slope, rate = short_arc(dx, dy, dz, bend)
            middle, diagonal = arc - slope * sag, rate * (dx * a[0] + dy * a[1] + dz * a[2])
            out[k, 0, i] = middle + diagonal
            out[k, 1, i] = middle + rate * (dx * b[0] + dy * b[1] + dz * b[2])
            out[k, 2, i] = middle + rate * (dx * c[0] + dy * c[1] + dz * c[2])
            out[k, 3, i] = middle - diagonal

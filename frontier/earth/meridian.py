"""Shapes in degrees that cross the 180th meridian or go round a pole."""

import math

import numpy as np
import shapely
from shapely import Geometry

from frontier.earth.shapes import merged
from frontier.model.arrays import Bools, Floats, Geometries

TURNS = (-720.0, -360.0, 0.0, 360.0, 720.0)
LEAST_JUMP = 270.0  # a shorter step in longitude is taken as written


def crossing(parts: Geometries) -> Bools:
    """Which single parts are read as running across the 180th meridian."""
    west, _, east, _ = shapely.bounds(parts).T
    crosses: Bools = east - west > LEAST_JUMP
    for k in np.flatnonzero(crosses):
        chains = shapely.get_rings(parts[k]) if parts[k].geom_type == "Polygon" else [parts[k]]
        crosses[k] = any(_jumps(shapely.get_coordinates(chain)).any() for chain in chains)
    return crosses


def unwrapped(part: Geometry) -> Geometry:
    """A line or polygon whose longitudes run on past 180 where it crosses that meridian."""
    if part.geom_type != "Polygon":
        return shapely.LineString(_continued(shapely.get_coordinates(part)))
    shell, *holes = (merged(_inside(ring)) for ring in shapely.get_rings(part))
    return shell.difference(merged([shifted(hole, turn) for hole in holes for turn in TURNS]))


def shifted(shapes: Geometry, east: float) -> Geometry:
    """Shapes moved by some degrees of longitude."""
    return shapely.transform(shapes, lambda xy: xy + np.array([east, 0.0])) if east else shapes


def _inside(ring: Geometry) -> Geometry:
    """The area inside a ring.

    One that goes round the globe is closed through the nearer pole, from the vertex that is nearest to it:
    only from there is the way to the pole sure not to cross the ring.
    """
    xy = shapely.get_coordinates(ring)
    if _jumps(xy).sum() == 0:
        return shapely.Polygon(_continued(xy))
    pole = math.copysign(90, xy[:, 1].mean())
    first = int(np.argmax(xy[:-1, 1] * pole))
    xy = _continued(np.vstack([xy[first:-1], xy[: first + 1]]))
    return shapely.Polygon(np.vstack([xy, [[xy[-1, 0], pole], [xy[0, 0], pole]]]))


def _continued(xy: Floats) -> Floats:
    turns = np.append(0.0, np.cumsum(_jumps(xy)))
    return np.column_stack([xy[:, 0] - 360 * turns, xy[:, 1]])


def _jumps(xy: Floats) -> Floats:
    """+1 or -1 for each edge that is far shorter across the 180th meridian, unless it spans the whole map."""
    steps = np.diff(xy[:, 0])
    return np.where((np.abs(steps) > LEAST_JUMP) & (np.abs(steps) < 360 - 1e-9), np.sign(steps), 0.0)

"""The coordinate system that results are given in: the communities' own, or WGS84."""

from dataclasses import dataclass

import numpy as np
import shapely
import shapely.affinity
from shapely import Geometry

from frontier.earth.shapes import area_of, densified, made_valid
from frontier.earth.systems import convert, coordinate_system, from_degrees
from frontier.model.arrays import Floats
from frontier.model.checks import flag
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES
from frontier.model.problem import Problem, checked_problem
from frontier.model.units import METRES

EDGES_ACROSS = 100  # a straight edge on the map is cut this fine, as it bends in another system
LONGEST_EDGE = 400.0  # metres


@dataclass(frozen=True)
class Coordinates:
    """`crs` is None on a bare plane. Longitudes run from `west` to a full turn east of it."""

    crs: str | None
    west: float = -180.0

    @property
    def is_degrees(self) -> bool:
        """Whether these are longitudes and latitudes."""
        return self.crs is not None and bool(coordinate_system(self.crs).is_geographic)

    @property
    def axes(self) -> list[str]:
        """What the two are called."""
        return ["lon", "lat"] if self.is_degrees else ["x", "y"]

    def of(self, lonlat: Floats) -> Floats:
        """Ground coordinates in this system. Those in range keep every digit."""
        xy = from_degrees(lonlat, self.crs) if self.crs else lonlat
        if not self.is_degrees:
            return xy
        turns = (xy[:, 0] < self.west).astype(float) - (xy[:, 0] > self.west + 360)
        return np.column_stack([xy[:, 0] + 360 * turns, xy[:, 1]])

    def unproject(self, xy: Floats) -> Floats:
        """The reverse of `of`."""
        return convert(xy, self.crs) if self.crs else xy

    def shapes(self, problem: Problem, projected: list[Geometry]) -> list[Geometry]:
        """Shapes on the flat map in this system. One across the end of the longitudes is cut there."""
        if problem.projection is None:
            return projected
        step = min(problem.projection.radius / EDGES_ACROSS, LONGEST_EDGE) / METRES[problem.projection.units]
        fine, system = densified(np.array(projected, dtype=object), step), self
        if self.is_degrees:
            middle = float(self.of(np.array([[problem.projection.lon, problem.projection.lat]]))[0, 0])
            system = Coordinates(self.crs, middle - 180)
        shapes = shapely.transform(fine, lambda xy: system.of(problem.unproject(xy)))
        is_area = shapely.get_dimensions(shapes) == 2
        shapes[is_area] = [area_of(shape) for shape in made_valid(shapes[is_area])]
        return [self._cut(shape) for shape in shapes] if self.is_degrees else list(shapes)

    def _cut(self, shape: Geometry) -> Geometry:
        if shape.is_empty or (self.west <= shape.bounds[0] and shape.bounds[2] <= self.west + 360):
            return shape
        world = shapely.box(self.west, -90, self.west + 360, 90)
        copies = [shapely.affinity.translate(shape, turn) for turn in (-360, 0, 360)]
        whole = shapely.union_all(shapely.intersection(copies, world))
        return area_of(whole) if shape.area else whole


def coordinates_of(problem: Problem, wgs84: bool = False) -> Coordinates:
    """The system that the communities came in, or else WGS84 as RFC 7946 wants it."""
    given = checked_problem(problem).demand.given
    if flag(wgs84, "wgs84"):
        if given.crs is None:
            raise InputError(
                "The communities' x and y have no known system, so they cannot be given in WGS84 (--crs)."
            )
        return Coordinates(DEGREES)
    own = Coordinates(given.crs)
    return Coordinates(given.crs, 0.0) if own.is_degrees and given.xy[:, 0].max() > 180 else own

"""Areas of the map as they are on the ground: their sizes, and their polygons in degrees."""

import numpy as np
import shapely
from pyproj import Proj

from frontier.earth import meridian
from frontier.earth.shapes import area_of, densified, made_valid
from frontier.model.arrays import Floats, Geometries
from frontier.model.projection import LocalProjection
from frontier.model.units import METRES

SLIGHT_DISTORTION = 2e-5
LONGEST_EDGE = 400.0  # metres; between the map and degrees, such an edge bends by less than the land's margin


def ground_areas(projection: LocalProjection | None, shapes: Geometries) -> Floats:
    """The true areas of shapes on the map, in the study's unit squared."""
    if projection is None:
        return np.asarray(shapely.area(shapes), dtype=np.float64)
    if projection.distortion < SLIGHT_DISTORTION:  # the map's scale of areas lies between shrink^2 and 1
        return np.asarray(shapely.area(shapes) / projection.shrink)
    equal_area = Proj(proj="laea", lon_0=projection.lon, lat_0=projection.lat, ellps="WGS84")
    dense = densified(shapes, projection.radius / 100 / METRES[projection.units])
    true = shapely.transform(dense, lambda xy: np.column_stack(equal_area(*projection.unproject(xy).T)))
    return np.asarray(shapely.area(true) / METRES[projection.units] ** 2)


def ground_polygons(projection: LocalProjection | None, polygons: Geometries) -> Geometries:
    """Polygons of the map as valid areas in degrees. Longitudes run on across the 180th meridian."""
    if projection is None:
        return polygons
    step = min(projection.radius / 100, LONGEST_EDGE) / METRES[projection.units]
    lonlat = shapely.transform(densified(polygons, step), projection.unproject)
    crosses = meridian.crossing(lonlat)
    lonlat[crosses] = [meridian.unwrapped(polygon) for polygon in lonlat[crosses]]
    return np.array([area_of(area) for area in made_valid(lonlat)], dtype=object)

"""Agree on coordinates between the communities and the other layers."""

import numpy as np
import shapely

from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.frame import convert, coordinate_system
from frontier.model.layers import Areas, Points


def layer_system(layer: Points | Areas, label: str, communities: Points) -> tuple[str | None, list[str]]:
    """The system to read a layer in, and a notice when one side named none and it had to be assumed."""
    if (layer.crs is None) == (communities.crs is None):
        return layer.crs, []
    xy = layer.xy if isinstance(layer, Points) else shapely.get_coordinates(list(layer.shapes))
    if len(xy) == 0:
        return communities.crs, []
    if communities.crs is not None:
        name = coordinate_system(communities.crs).name
        if not _nearby(xy, communities.xy):
            raise InputError(
                f"No coordinate system is named in {label}, and its numbers do not fit that of the "
                f"communities ({name}): save it with its system, or in longitude and latitude."
            )
        return communities.crs, [f"No coordinate system is named in {label}, so it is read as {name}."]
    name = coordinate_system(str(layer.crs)).name
    fix = "name their system (--crs), or choose longitude and latitude columns (--lon, --lat)"
    if not _nearby(xy, communities.xy):
        raise InputError(f"The communities' x and y have no known system, but {label} is in {name}: {fix}.")
    return None, [
        f"The communities' x and y have no known system, so {label} ({name}) is read as plain x and y "
        f"too. If they are places on the earth, {fix}."
    ]


def to_degrees(points: Points, crs: str, label: str) -> Floats:
    """WGS84 longitudes and latitudes of points."""
    name = coordinate_system(crs).name
    lonlat = convert(points.xy, crs)
    astray = ~(np.abs(lonlat) <= (360, 90)).all(axis=1)
    if astray.any():
        index = int(np.argmax(astray))
        x, y = points.xy[index]
        raise InputError(f"In {label}, {points.name(index)} at ({x:g}, {y:g}) is no place in {name}.")
    return lonlat


def _nearby(xy: Floats, others: Floats) -> bool:
    """Whether two sets of numbers could be coordinates in one system."""
    low, high = others.min(axis=0), others.max(axis=0)
    reach = float((high - low).max()) or float(np.abs(high).max()) / 10
    close = (xy.min(axis=0) <= high + reach).all() and (xy.max(axis=0) >= low - reach).all()
    degrees_beside_metres = np.abs(xy).max() <= 360 and np.abs(others).max() > 10_000
    return bool(close and not degrees_beside_metres)

"""Accept for each argument what plainly means one thing, and refuse all else by the argument's name."""

import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, TypeVar

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.arrays import frozen
from frontier.model.checks import amount
from frontier.model.errors import InputError
from frontier.model.layers import Areas, Cell, Points, Shapes, TripTable
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.options import Box
from frontier.model.units import money_of

T = TypeVar("T")

# Points, Shapes, Shapely geometries, rows of coordinates, or anything with `__geo_interface__`.
LayerLike = Any


def as_points(value: LayerLike, argument: str, crs: str | None = None) -> Points:
    """Points. Bare coordinates are taken to be in `crs`, the communities' system."""
    if isinstance(value, Points):
        return value
    if not _is_spatial(value):
        return _from_rows(value, argument, crs)
    layer = as_shapes(value, argument, crs)
    shapes = np.array(layer.shapes, dtype=object)
    if (shapely.get_dimensions(shapes) != 0).any():
        raise InputError(
            f"`{argument}` takes points, but holds lines or polygons: give their centres, or use `away` to "
            "keep a distance from their edges."
        )
    xy, owners = shapely.get_coordinates(shapes, return_index=True)
    return Points(
        xy,
        names=layer.names and [layer.names[k] for k in owners],
        crs=layer.crs,
        capacities=None if layer.capacities is None else layer.capacities[owners],
        columns={title: [cells[k] for k in owners] for title, cells in layer.columns.items()},
        label=layer.label,
    )


def as_shapes(value: LayerLike, argument: str, crs: str | None) -> Shapes:
    """Points, lines and polygons. Those that name no system are taken to be in `crs`."""
    label = f"the layer `{argument}`"
    if isinstance(value, Shapes):
        return value
    if isinstance(value, Points) or not _is_spatial(value):
        points = as_points(value, argument, crs)
        told = {
            name: getattr(points, name) for name in ("warnings", "names", "capacities", "columns", "credit")
        }
        return Shapes(
            tuple(shapely.points(points.xy)), points.crs, points.label or label, points.notices, **told
        )
    if isinstance(value, Geometry) or _holds_geometries(value):
        return Shapes(value, crs, label)
    return _from_features(value, argument, label, crs)


def as_areas(value: LayerLike, argument: str, crs: str | None) -> Areas:
    """Shapes that should be polygons, which is checked with the land."""
    if isinstance(value, Areas):
        return value
    if not _is_spatial(value):
        raise _unusable(value, argument, "Areas, Shapely polygons or a GeoDataFrame")
    return Areas(**vars(as_shapes(value, argument, crs)))


def as_candidates(value: LayerLike, argument: str, crs: str | None) -> Points | Shapes:
    """Points, or else parcels."""
    if isinstance(value, Points) or not _is_spatial(value):
        return as_points(value, argument, crs)
    return as_shapes(value, argument, crs)


def as_trip_table(value: Any) -> TripTable:
    """A table, from an array in the order of the points or a data frame that is labelled with their names."""
    if isinstance(value, TripTable):
        return value
    try:
        costs = frozen(value)
    except (TypeError, ValueError):
        costs = np.empty(0)
    if costs.ndim != 2:
        raise _unusable(
            value, "trips", "numbers, with a row for each community and a column for each candidate"
        )
    axes = [value.index, value.columns] if hasattr(value, "columns") else []
    names = [None if type(axis).__name__ == "RangeIndex" else tuple(map(str, axis)) for axis in axes]
    return TripTable(costs, *names)  # type: ignore[arg-type]


def each(value: Any, convert: Callable[[Any], T]) -> tuple[T, ...]:
    """One layer or a list of them, each converted. None and an empty list give none."""
    if value is None:
        return ()
    several = isinstance(value, list | tuple) and all(map(_is_whole_layer, value))
    if several and not _holds_geometries(value):
        return tuple(map(convert, value))
    return (convert(value),)


def pairs(value: Any, argument: str) -> list[tuple[Any, Any]]:
    """One (layer, distance) or a list of them."""
    if value is None:
        return []
    if isinstance(value, Mapping):
        return list(value.items())
    if _is_pair(value):
        return [tuple(value)]
    if isinstance(value, list | tuple) and all(map(_is_pair, value)):
        return [tuple(pair) for pair in value]
    raise _unusable(value, argument, "pairs of a layer and a distance, such as [(rivers, '100m')]")


def as_price(value: Any) -> float | str:
    """A finite number of either sign. A text that is no number is the title of a column."""
    if isinstance(value, str):
        try:
            return money_of(value, "A site's price")
        except InputError:
            return value
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) <= MAX_MAGNITUDE:
        raise InputError(f"A site's price must be a finite number or the title of a column, not {value}.")
    return float(value)


def as_box(value: Any) -> Box | None:
    """Four numbers."""
    if value is None:
        return None
    try:
        west, south, east, north = map(float, [] if isinstance(value, str) else value)
    except (TypeError, ValueError):
        raise InputError("The box needs four finite numbers: X0,Y0,X1,Y1.") from None
    return west, south, east, north


def as_limit(value: Any, what: str) -> float:
    """A number above zero. None is no limit."""
    if value is None or (isinstance(value, float) and value == math.inf):
        return math.inf
    if amount(value, what) == 0:
        raise InputError(f"{what} must be above zero.")
    return float(value)


def as_speeds(value: Any) -> dict[str, float]:
    """Speeds above zero, by name."""
    if value is not None and not isinstance(value, Mapping):
        raise _unusable(value, "speeds", "a mapping from road class to km/h")
    speeds = {str(name): as_limit(speed, f"The speed for {name}") for name, speed in (value or {}).items()}
    if math.inf in speeds.values():
        raise InputError("Each of `speeds` must be a finite number of km/h.")
    return speeds


def _is_spatial(value: Any) -> bool:
    is_geojson = isinstance(value, Mapping) and "type" in value
    return (
        is_geojson
        or isinstance(value, Shapes)
        or hasattr(value, "__geo_interface__")
        or _holds_geometries(value)
    )


def _holds_geometries(value: Any) -> bool:
    if not isinstance(value, list | tuple | np.ndarray) or getattr(value, "ndim", 1) != 1:
        return False
    return len(value) > 0 and all(isinstance(item, Geometry) for item in value)


def _is_whole_layer(value: Any) -> bool:
    """Whether an item of a list is a layer, and not one row of coordinates."""
    is_rows = isinstance(value, list | tuple) and len(value) > 0 and isinstance(value[0], list | tuple)
    return is_rows or isinstance(value, Points) or _is_spatial(value) or getattr(value, "ndim", 0) == 2


def _is_pair(value: Any) -> bool:
    return (
        isinstance(value, list | tuple)
        and len(value) == 2
        and isinstance(value[1], str | int | float | np.number)
    )


def _from_rows(value: Any, argument: str, crs: str | None) -> Points:
    if value is None or isinstance(value, str | bytes) or hasattr(value, "__fspath__"):
        raise _unusable(value, argument, "Points or rows of two coordinates; load_problem reads files")
    try:
        return Points(value, crs=crs)
    except InputError as error:
        raise InputError(f"`{argument}` cannot be used. {error}") from None


def _from_features(value: Any, argument: str, label: str, crs: str | None) -> Shapes:
    try:
        mapping = getattr(value, "__geo_interface__", value)
        features = mapping.get("features", [mapping])
        shapes = [shapely.geometry.shape(feature.get("geometry", feature)) for feature in features]
        rows = [dict(feature.get("properties") or {}) for feature in features]
    except (AttributeError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(f"`{argument}` has a feature with no usable geometry ({error}).") from error
    titles = dict.fromkeys(title for row in rows for title in row)
    columns = {str(title): [_cell(row.get(title)) for row in rows] for title in titles}
    named = next((cells for title, cells in columns.items() if title.casefold() == "name"), None)
    names = named and tuple("" if cell is None else str(cell) for cell in named)
    return Shapes(
        tuple(shapes), getattr(value, "crs", None) or crs, label, names=names or None, columns=columns
    )


def _cell(value: Any) -> Cell:
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _unusable(value: Any, argument: str, wanted: str) -> InputError:
    return InputError(f"`{argument}` cannot be a {type(value).__name__}: it takes {wanted}.")

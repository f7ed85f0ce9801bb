"""Points, shapes and trip tables as they came in."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from types import MappingProxyType
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Geometry

from frontier.model.arrays import Bools, Floats, frozen
from frontier.model.errors import InputError
from frontier.model.limits import MAX_MAGNITUDE, MAX_POINTS
from frontier.model.wording import quoted

DEGREES = "EPSG:4326"

Cell = str | float | int | bool | None
Columns = Mapping[str, Sequence[Cell]]
NO_COLUMNS: Columns = MappingProxyType({})


@dataclass(frozen=True, eq=False, init=False)
class Points:
    """Communities, protected places, facilities or candidates.

    `xy` has one row a point, longitude or easting first. `crs` is anything that pyproj reads, or None
    for a bare plane. `protected` marks the points that the setback applies to (None: all of them).
    `capacities` are the most weight that each takes as a facility, infinite where there is no limit.
    `weight_name` is the column that the weights came from, and `columns` are the source's others. `label`
    names the source, `notices` tell how it was read, and `warnings` that it was probably misread.
    """

    xy: Floats
    weights: Floats
    names: tuple[str, ...] | None
    crs: str | None
    protected: Bools | None
    weight_name: str | None
    notices: tuple[str, ...]
    warnings: tuple[str, ...]
    capacities: Floats | None
    columns: Columns
    label: str | None
    credit: str | None

    def __init__(
        self,
        xy: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        names: Sequence[str] | None = None,
        crs: str | None = None,
        protected: ArrayLike | None = None,
        weight_name: str | None = None,
        notices: Sequence[str] = (),
        warnings: Sequence[str] = (),
        capacities: ArrayLike | None = None,
        columns: Columns = NO_COLUMNS,
        label: str | None = None,
        credit: str | None = None,
    ) -> None:
        places = coordinates(xy)
        self.__dict__.update(
            xy=places,
            weights=_numbers(np.ones(len(places)) if weights is None else weights, "weight"),
            names=_names(names, "names"),
            crs=_system(crs),
            protected=_marks(protected),
            weight_name=weight_name,
            notices=tuple(notices),
            warnings=tuple(warnings),
            capacities=_capacities(capacities),
            columns=_columns(columns),
            label=label,
            credit=credit,
        )
        lists = {name: getattr(self, name) for name in ("weights", "names", "protected", "capacities")}
        _check_lengths(len(places), "points", lists, self.columns)
        if (self.weights < 0).any():
            raise InputError(f"Point {np.argmax(self.weights < 0) + 1} has a negative weight.")

    def __len__(self) -> int:
        return len(self.xy)

    def name(self, index: int) -> str:
        """The point's name, or its number when it has none."""
        return (self.names and self.names[index]) or f"Point {index + 1}"

    def subset(self, keep: Bools) -> "Points":
        """The points that `keep` marks, under the names that they have here."""
        rows = np.flatnonzero(keep).tolist()
        return Points(
            self.xy[keep],
            self.weights[keep],
            names=[self.name(i) for i in rows],
            crs=self.crs,
            weight_name=self.weight_name,
            capacities=None if self.capacities is None else self.capacities[keep],
            columns={title: [cells[i] for i in rows] for title, cells in self.columns.items()},
            label=self.label,
            credit=self.credit,
        )


@dataclass(frozen=True, eq=False)
class Shapes:
    """Shapely points, lines and polygons in any mix, which may overlap or be invalid.

    `theme` says what they are, where that is known, by the name of an extract's layer such as "homes".
    `credit` must be shown with them. The other fields are those of `Points`.
    """

    shapes: tuple[Geometry, ...]
    crs: str | None = None
    label: str = "the shapes"
    notices: tuple[str, ...] = ()
    _: KW_ONLY
    warnings: tuple[str, ...] = ()
    names: tuple[str, ...] | None = None
    capacities: Floats | None = None
    columns: Columns = field(default_factory=dict)
    theme: str | None = None
    credit: str | None = None

    def __post_init__(self) -> None:
        self.__dict__.update(
            shapes=_shapes(self.shapes),
            crs=_system(self.crs),
            names=_names(self.names, "names"),
            capacities=_capacities(self.capacities),
            columns=_columns(self.columns),
        )
        lists = {"names": self.names, "capacities": self.capacities}
        _check_lengths(len(self.shapes), "shapes", lists, self.columns)

    def name(self, index: int) -> str:
        """The shape's name, or else its number. One of a known theme has a road number, or its kind first."""
        if self.names and self.names[index]:
            return self.names[index]
        cells = {title: cells[index] for title, cells in self.columns.items()} if self.theme else {}
        if cells.get("ref"):
            return str(cells["ref"])
        kind = cells.get("kind") or (cells.get("highway") and f"{cells['highway']} road")
        return f"{str(kind).replace('_', ' ') if kind else self.label} no. {index + 1}"


@dataclass(frozen=True, eq=False)
class Areas(Shapes):
    """Shapes that are polygons or multipolygons."""

    label: str = "the polygons"


@dataclass(frozen=True, eq=False)
class TripTable:
    """A planner's own costs, with a row for each community and a column for each facility.

    NaN marks a pair that cannot be travelled. With no names, they are in the order of the communities, and
    of the candidates followed by the existing facilities. `no_route` is the cost that was said to stand for
    such a pair, and is empty if none does.
    """

    costs: Floats
    communities: tuple[str, ...] | None = None
    facilities: tuple[str, ...] | None = None
    label: str = "the trip table"
    notices: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    credit: str | None = None
    no_route: str | None = None


def coordinates(xy: ArrayLike) -> Floats:
    """A checked copy of some points, as rows of two numbers."""
    places = _numbers(xy, "coordinate")
    if places.size == 0:
        places = places.reshape(0, 2)
    if places.ndim != 2 or places.shape[1] != 2:
        raise InputError(f"Points need two coordinates each, but the array has shape {places.shape}.")
    if len(places) > MAX_POINTS:
        raise InputError(f"There are {len(places):,} points, and the limit is {MAX_POINTS:,}.")
    return places


def _numbers(values: ArrayLike, what: str) -> Floats:
    try:
        array = frozen(values)
    except (TypeError, ValueError) as error:
        raise InputError(f"Every {what} must be a number: {error}.") from error
    unusable = np.atleast_1d(~(np.abs(array) <= MAX_MAGNITUDE))
    if unusable.any():
        row = np.argwhere(unusable)[0, 0] + 1
        raise InputError(f"Point {row} has a {what} that is missing, infinite or beyond {MAX_MAGNITUDE:g}.")
    return array


def _names(names: Any, argument: str) -> tuple[str, ...] | None:
    try:
        return None if names is None else tuple(map(str, names))
    except TypeError:
        raise InputError(f"`{argument}` must be a list of texts, not {quoted(names)}.") from None


def _system(crs: Any) -> str | None:
    """An EPSG number or a pyproj system becomes text."""
    if crs is None or isinstance(crs, str):
        return crs
    if isinstance(crs, int | np.integer) and not isinstance(crs, bool):
        return f"EPSG:{crs}"
    if hasattr(crs, "to_string"):
        return str(crs.to_string())
    raise InputError(f"`crs` must name a coordinate system, such as 'EPSG:26916', not {quoted(crs)}.")


def _marks(protected: ArrayLike | None) -> Bools | None:
    if protected is None:
        return None
    marks = np.asarray(protected, dtype=object)
    for mark in marks.ravel():
        if not isinstance(mark, int | float | np.bool_ | np.number) or mark not in (0, 1):
            raise InputError(f"Each entry of `protected` must be True or False, not {quoted(mark)}.")
    return frozen(marks, bool)


def _capacities(capacities: ArrayLike | None) -> Floats | None:
    """None and NaN mean no limit."""
    if capacities is None:
        return None
    try:
        limits = np.array(capacities, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"Each entry of `capacities` must be a number or None: {error}.") from error
    if (limits < 0).any():
        raise InputError(f"Entry {np.argmax(limits < 0) + 1} of `capacities` is negative.")
    return frozen(np.where(np.isnan(limits), np.inf, limits))


def _columns(columns: Columns) -> Columns:
    try:
        return {str(title): tuple(cells) for title, cells in columns.items()}
    except (AttributeError, TypeError):
        raise InputError("`columns` must map each title to a list of cells.") from None


def _shapes(shapes: Any) -> tuple[Geometry, ...]:
    several = not isinstance(shapes, Geometry | str) and hasattr(shapes, "__iter__")
    found = tuple(shapes) if several else (shapes,)
    sound = shapely.is_geometry(np.fromiter(found, object, len(found)))
    if not sound.all():
        raise InputError(f"`shapes` must be Shapely geometries, not {quoted(found[np.argmin(sound)])}.")
    return found


def _check_lengths(count: int, noun: str, lists: dict[str, Any], columns: Columns) -> None:
    for title, entries in [*lists.items(), *columns.items()]:
        if entries is None:
            continue
        shape = entries.shape if isinstance(entries, np.ndarray) else (len(entries),)
        if shape != (count,):
            raise InputError(f"There are {count:,} {noun}, so `{title}` needs as many entries.")

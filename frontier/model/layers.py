"""Points and polygons in the coordinates that they came in."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from shapely import Geometry

from frontier.model.arrays import Bools, Floats, frozen
from frontier.model.errors import InputError
from frontier.model.limits import MAX_MAGNITUDE, MAX_POINTS

DEGREES = "EPSG:4326"


@dataclass(frozen=True, eq=False, init=False)
class Points:
    """Communities, protected places or facilities.

    `xy` has one row a point, longitude or easting first. `crs` is anything that pyproj reads, or None
    for a bare plane. `protected` marks the points that the setback applies to (None: all of them).
    `weight_name` is the column that the weights came from. `notices` tell the user how the file was read.
    """

    xy: Floats
    weights: Floats
    names: tuple[str, ...] | None
    crs: str | None
    protected: Bools | None
    weight_name: str | None
    notices: tuple[str, ...]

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
    ) -> None:
        places = _numbers(xy, "coordinate")
        if places.size == 0:
            places = places.reshape(0, 2)
        if places.ndim != 2 or places.shape[1] != 2:
            raise InputError(f"Points need two coordinates each, but the array has shape {places.shape}.")
        if len(places) > MAX_POINTS:
            raise InputError(f"There are {len(places):,} points, and the limit is {MAX_POINTS:,}.")
        self.__dict__.update(
            xy=places,
            weights=_numbers(np.ones(len(places)) if weights is None else weights, "weight"),
            names=None if names is None else tuple(map(str, names)),
            crs=crs,
            protected=None if protected is None else frozen(protected, bool),
            weight_name=weight_name,
            notices=tuple(notices),
        )
        lengths = {
            "weights": self.weights.shape,
            "names": None if self.names is None else (len(self.names),),
            "protected": None if self.protected is None else self.protected.shape,
        }
        for label, shape in lengths.items():
            if shape not in (None, (len(places),)):
                raise InputError(f"There are {len(places):,} points, so `{label}` needs as many entries.")
        if (self.weights < 0).any():
            raise InputError(f"Point {np.argmax(self.weights < 0) + 1} has a negative weight.")

    def __len__(self) -> int:
        return len(self.xy)

    def name(self, index: int) -> str:
        """The point's name, or its number when it has none."""
        return (self.names and self.names[index]) or f"Point {index + 1}"

    def subset(self, keep: Bools) -> "Points":
        """The points that `keep` marks, under the names that they have here."""
        return Points(
            self.xy[keep],
            self.weights[keep],
            names=[self.name(i) for i in np.flatnonzero(keep).tolist()],
            crs=self.crs,
            weight_name=self.weight_name,
        )


@dataclass(frozen=True, eq=False)
class Areas:
    """Shapely polygons or multipolygons, which may overlap or be invalid. `label` names their source."""

    shapes: tuple[Geometry, ...]
    crs: str | None = None
    label: str = "the polygons"
    notices: tuple[str, ...] = ()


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

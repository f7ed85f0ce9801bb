"""A siting rule: how sites must lie to a layer's shapes."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from frontier.model import wording
from frontier.model.arrays import Geometries, Ints
from frontier.model.layers import Shapes

Kind = Literal["inside", "outside", "away", "near"]
Origin = Literal["layer", "box", "boundary", "outline", "coast", "roads", "parcels", "existing", "struck"]

LEAST_MARGIN = 0.02  # metres; covers the round trip through another datum


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule:
    """Sites stay `kind` of the shapes of `layer`, by `distance` from their fence. None is the setback D.

    `projected` are the single points, lines and polygons that matter to the study area, and lie within
    `margin` of the true ones. `rows` tells which of the layer's shapes each is a part of, and is None where
    they were merged. The `origin` of a planner's own rule is "layer".
    """

    kind: Kind
    layer: Shapes
    distance: float | None
    projected: Geometries = field(repr=False)
    rows: Ints | None = field(default=None, repr=False)
    margin: float = 0.0
    units: str | None = None
    origin: Origin = "layer"

    def name(self, index: int) -> str:
        """The name of the feature that `projected[index]` belongs to."""
        return self.layer.label if self.rows is None else self.layer.name(int(self.rows[index]))

    @property
    def description(self) -> str:
        """Such as "100 m from rivers.shp"."""
        label = self.layer.label
        if self.origin == "coast":
            return "On land, by the built-in coastline"
        if self.origin in ("existing", "struck"):
            return f"Clear of {label}"
        if self.origin == "parcels":
            return f"On a parcel of {label}"
        if self.kind in ("inside", "outside"):
            return f"{self.kind.capitalize()} {label}"
        if self.distance is None:
            return f"D from {label}"
        length = as_length(self.distance, self.units)
        return f"{length} from {label}" if self.kind == "away" else f"Within {length} of {label}"

    @cached_property
    def digest(self) -> str:
        """Identifies all that decides which land the rule takes."""
        digest = hashlib.sha256(repr((self.kind, self.distance, self.margin, self.origin)).encode())
        digest.update(shapely.get_coordinates(self.projected).tobytes())
        digest.update(shapely.get_num_coordinates(self.projected).tobytes())
        digest.update(np.asarray(shapely.get_dimensions(self.projected)).tobytes())
        digest.update(b"" if self.rows is None else self.rows.tobytes())
        return digest.hexdigest()


def as_length(distance: float, units: str | None) -> str:
    """A rule's distance with its unit: metres under a kilometre, and feet for a short one in miles."""
    if units == "km" and distance < 1:
        distance, units = 1000 * distance, "m"
    elif units == "mi" and distance < 0.2:
        distance, units = round(5280 * distance, 1), "ft"
    return wording.with_unit(wording.about(distance), units)

"""What an access track may not cross or enter."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

import shapely

from frontier.model.arrays import Geometries
from frontier.model.layers import Shapes


@dataclass(frozen=True, eq=False)
class Barriers:
    """The `layers` as they were read, and the coordinate system that each is in, or None on a bare plane.

    `projected` are their single lines and polygons near the study area, on the flat map. A track keeps
    `clearance` from those, which is more than their error.
    """

    layers: tuple[Shapes, ...]
    systems: tuple[str | None, ...]
    projected: Geometries = field(repr=False)
    clearance: float

    @cached_property
    def trees(self) -> tuple[shapely.STRtree, ...]:
        """An index of each layer's shapes."""
        return tuple(shapely.STRtree(layer.shapes) for layer in self.layers)

    @cached_property
    def digest(self) -> str:
        """Identifies all that decides a track."""
        digest = hashlib.sha256(repr(self.clearance).encode())
        for facts in (shapely.get_coordinates, shapely.get_num_coordinates, shapely.get_dimensions):
            digest.update(facts(self.projected).tobytes())
        return digest.hexdigest()

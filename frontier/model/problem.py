"""Who needs serving, who is protected, and where sites may lie."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from shapely import Geometry

from frontier.model.arrays import Bools, Floats, frozen
from frontier.model.frame import Frame
from frontier.model.layers import Points


@dataclass(frozen=True, eq=False)
class Places:
    """Points as given, on the flat map, and on the ground (longitude and latitude; on a plane, as flat)."""

    given: Points
    flat: Floats
    ground: Floats

    def __len__(self) -> int:
        return len(self.flat)

    def subset(self, keep: Bools) -> "Places":
        """The places that `keep` marks."""
        return Places(self.given.subset(keep), frozen(self.flat[keep]), frozen(self.ground[keep]))


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything but p and D. `make_problem` builds and checks one.

    `region` is the allowed land on the flat map, before any setback. Its outline is within `margin` of the
    true one, because straight lines bend when projected. `excluded` is only drawn. `frame` is None on a
    bare plane.
    """

    demand: Places
    protected: Places
    existing: Places
    region: Geometry
    margin: float
    excluded: Geometry
    frame: Frame | None
    region_label: str
    notices: tuple[str, ...]

    @property
    def weights(self) -> Floats:
        """The weight of each community."""
        return self.demand.given.weights

    @property
    def total_weight(self) -> float:
        """The weight of all communities."""
        return float(self.weights.sum())

    @property
    def units(self) -> str | None:
        """The unit of D and of distances, or None where bare coordinates keep their own."""
        return self.frame.units if self.frame else None

    @property
    def shrink(self) -> float:
        """The least ratio of a distance on the map to the same one on the ground."""
        return self.frame.shrink if self.frame else 1.0

    @cached_property
    def land_digest(self) -> str:
        """Identifies all that decides where a site may lie."""
        return _digest(
            self.protected.ground.tobytes(),
            self.region.wkb,
            repr((self.frame, self.margin, self.demand.given.crs)).encode(),
        )

    @cached_property
    def digest(self) -> str:
        """Identifies all that decides a plan and its travel."""
        arrays = (self.demand.ground, self.weights, self.existing.ground)
        return _digest(self.land_digest.encode(), *(array.tobytes() for array in arrays))

    def to_ground(self, flat: Floats) -> Floats:
        """Ground coordinates of points on the flat map."""
        return self.frame.unflatten(flat) if self.frame else flat

    def to_flat(self, ground: Floats) -> Floats:
        """Map coordinates of points on the ground."""
        return self.frame.flatten(ground) if self.frame else ground

    def with_facilities(self, ground: Floats) -> "Problem":
        """The problem in which facilities also stand at these ground coordinates."""
        flat = frozen(np.vstack([self.existing.flat, self.to_flat(ground)]))
        everything = frozen(np.vstack([self.existing.ground, ground]))
        return replace(self, existing=Places(Points(everything), flat, everything))


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()

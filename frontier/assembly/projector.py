"""Projects one study's layers to its local projection."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from frontier.assembly.inputs import Inputs
from frontier.earth.reprojection import LONGEST_STEP, reprojected
from frontier.earth.systems import convert, layer_system, to_degrees
from frontier.model.arrays import Bools, Floats, frozen
from frontier.model.layers import Points, Shapes
from frontier.model.problem import Places
from frontier.model.projection import LocalProjection
from frontier.model.rules import LEAST_MARGIN as LEAST_MARGIN
from frontier.model.rules import Kind, Origin, Rule
from frontier.model.units import METRES

SHORTEST_STEP, STEPS_A_RADIUS = 50.0, 500  # for the edges that a distance is measured from

Systems = dict[Points | Shapes, tuple[str | None, str]]


@dataclass(frozen=True, eq=False)
class Projector:
    """`systems` has each layer's system and label. `notices` grows as layers are placed.

    `kept` marks, for a layer of points, those that are near enough to matter.
    """

    inputs: Inputs
    systems: Systems
    notices: list[str]
    projection: LocalProjection | None = None
    kept: dict[Points, Bools] | None = None

    @property
    def metres(self) -> float:
        """The metres in the study's unit."""
        return METRES[self.inputs.units]

    def lonlat(self, layer: Points) -> Floats:
        """The ground coordinates of all of a layer's points."""
        crs, label = self.systems[layer]
        return layer.xy if crs is None or len(layer) == 0 else to_degrees(layer, crs, label)

    def vertices(self, layer: Shapes, most: int | None = None) -> Floats:
        """The longitudes and latitudes of all of a layer's vertices, or of about `most`."""
        xy = shapely.get_coordinates(np.array(layer.shapes, dtype=object))
        lonlat = convert(xy[:: len(xy) // most + 1 if most else 1], str(self.systems[layer][0]))
        return lonlat[(np.abs(lonlat) <= (540, 90)).all(axis=1)]

    def places(self, layer: Points) -> Places:
        """A layer's points that matter, on the map."""
        lonlat, keep = self.lonlat(layer), (self.kept or {}).get(layer)
        if keep is not None and not keep.all():
            layer, lonlat = layer.subset(keep), lonlat[keep]
        return Places(
            layer, frozen(self.projection.project(lonlat) if self.projection else lonlat), frozen(lonlat)
        )

    def rule(
        self,
        kind: Kind,
        layer: Shapes,
        distance: float | None = 0.0,
        *,
        origin: Origin = "layer",
        beyond: float = 0.0,
    ) -> Rule:
        """The rule with all shapes that can touch a site on the map, and those `beyond` metres farther."""
        projection, radius, step, least = self.projection, 0.0, LONGEST_STEP, 0.0
        if projection:
            radius = projection.radius + ((distance or 0.0) + self.inputs.site_radius) * self.metres + beyond
            least = 0.0 if distance is None else LEAST_MARGIN / self.metres
            if kind in ("away", "near"):
                step = min(max(projection.radius / STEPS_A_RADIUS, SHORTEST_STEP), LONGEST_STEP)
        merge = origin in ("box", "boundary")
        placed = reprojected(layer, self.systems[layer][0], projection, 1.01 * radius, step=step, merge=merge)
        if placed.crosses_meridian:
            self.notices.append(f"An outline in {layer.label} is read as crossing the 180th meridian.")
        return Rule(
            kind=kind,
            layer=layer,
            distance=distance,
            projected=placed.parts,
            rows=placed.rows,
            margin=placed.bend + least,
            units=projection.units if projection else None,
            origin=origin,
        )


def layer_systems(
    labelled: Sequence[tuple[Points | Shapes, str]], communities: Points, notices: list[str]
) -> Systems:
    """The system that each layer is read in, with its label."""
    systems: Systems = {}
    for layer, label in labelled:
        crs, assumed = layer_system(layer, label, communities)
        notices.extend(assumed)
        systems.setdefault(layer, (crs, label))
    return systems

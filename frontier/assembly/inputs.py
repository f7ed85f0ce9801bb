"""The arguments of `make_problem`, each in its one checked form."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from frontier.model.layers import Areas, Points, Shapes, TripTable
from frontier.model.objective import Objective
from frontier.model.options import LAYERS, Box
from frontier.model.rasters import Raster


@dataclass(frozen=True, eq=False, kw_only=True)
class Inputs:
    """Layers are in their own coordinates. Distances are in `units` on the earth, and bare on a plane.

    Sites lie inside the `box` and inside any layer of `boundary`. `protect` is None where the setback applies
    to the communities that are marked as protected. A distance of None in `away` is the setback D. A price in
    `site_cost` is a number, or the title of a column. `max_slope` is a rise over a run, and `lorry_weight` is
    in tonnes. Any of these values that is None was not given.
    """

    communities: Points
    boundary: tuple[Areas, ...]
    exclude: tuple[Areas, ...]
    protect: tuple[Points, ...] | None
    away: tuple[tuple[Shapes, float | None], ...]
    near: tuple[tuple[Shapes, float], ...]
    elevation: tuple[Raster, ...]
    existing: tuple[Points, ...]
    candidates: Points | Shapes | None
    roads: Shapes | None
    barrier: tuple[Shapes, ...]
    trips: TripTable | None
    site_cost: tuple[tuple[Shapes, float | str], ...]
    onward: tuple[Points, ...]
    units: str
    box: Box | None
    site_area: float | None
    spacing: float | None
    on_land: bool
    max_slope: float | None
    travel: str
    max_access: float
    speeds: Mapping[str, float]
    lorry_weight: float | None
    objective: Objective
    weight_scale: float
    weight_unit: str | None

    @property
    def site_radius(self) -> float:
        """That of a disc with the site's area."""
        return math.sqrt((self.site_area or 0.0) / math.pi)

    @property
    def layers(self) -> list[Points | Shapes | TripTable]:
        """Every layer."""
        found: list[Points | Shapes | TripTable] = [self.communities]
        for name, option in LAYERS.items():
            given = getattr(self, name)
            entries = [] if given is None else given if option.several else [given]
            found += [entry[0] if option.second else entry for entry in entries]
        return found

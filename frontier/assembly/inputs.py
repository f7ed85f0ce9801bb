"""The arguments of `make_problem`, each in its one checked form."""

from collections.abc import Mapping
from dataclasses import dataclass

from frontier.model.layers import Areas, Points, Shapes, TripTable
from frontier.model.objective import Objective

Box = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class Inputs:
    """Layers are in their own coordinates. Distances are in `units` on the earth, and bare on a plane.

    Sites lie inside the `box` and inside any of the `boundaries`. `protect` is None where the setback applies
    to the communities that are marked as protected. A distance of None in `away` is the setback D.
    """

    communities: Points
    units: str
    box: Box | None
    boundaries: tuple[Areas, ...]
    exclude: tuple[Areas, ...]
    protect: tuple[Points, ...] | None
    existing: tuple[Points, ...]
    away: tuple[tuple[Shapes, float | None], ...]
    near: tuple[tuple[Shapes, float], ...]
    site_radius: float
    on_land: bool
    candidates: Points | Shapes | None
    travel: str
    roads: Shapes | None
    max_access: float
    speeds: Mapping[str, float]
    trips: TripTable | None
    objective: Objective

    @property
    def layers(self) -> list[Points | Shapes]:
        """Every layer that has coordinates."""
        rules = [layer for layer, _ in (*self.away, *self.near)]
        single = [layer for layer in (self.candidates, self.roads) if layer is not None]
        points = [self.communities, *(self.protect or ()), *self.existing]
        return [*points, *self.boundaries, *self.exclude, *rules, *single]

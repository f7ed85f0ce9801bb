"""What a plan minimises, and the limits on its trips and loads."""

import math
from dataclasses import dataclass

from frontier.model.arrays import Floats

TRIP_TOLERANCE = 1e-9  # the share by which rounding may carry a trip over its limit


@dataclass(frozen=True)
class Objective:
    """`name` is "total", "longest" or "weighted-longest".

    No trip may exceed `max_trip`, and no new site's load `capacity`.
    """

    name: str = "total"
    max_trip: float = math.inf
    capacity: float = math.inf

    @property
    def is_total(self) -> bool:
        """Whether every trip counts, and not only the worst."""
        return self.name == "total"

    @property
    def is_weighted(self) -> bool:
        """Whether a trip counts times its weight."""
        return self.name != "longest"

    def value(self, weights: Floats, trips: Floats) -> float:
        """The travel that is priced, for trips that all carry weight."""
        counted = weights * trips if self.is_weighted else trips
        return float(counted.sum() if self.is_total else counted.max())

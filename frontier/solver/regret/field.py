"""What the quadtree asks of a kind of travel: bounds on R over squares of the map."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.solver.regret.envelopes import Completions, Duals
from frontier.solver.spaces.space import Space


class Grid(NamedTuple):
    """So many squares of side `step` each way `across`, from a `corner` in the south-west."""

    corner: Floats
    step: float
    across: int


class Targets(NamedTuple):
    """Sites where each community's cost is that at one of the `locations`, plus its one of the `extras`."""

    locations: Floats
    extras: Floats


class SquareBounds(NamedTuple):
    """R, without the site's own cost, is from `lower` to `upper` all over each square.

    `spread` is about how much either could gain in smaller squares. `completions` are the upper bounds'.
    """

    lower: Floats
    upper: Floats
    spread: Floats
    completions: Ints


class RegretField(ABC):
    """Squares are those of a grid, or lie within one of them."""

    @abstractmethod
    def update(self, known: Completions, duals: Duals, ceiling: float) -> None:
        """Take these bounds. Places whose lower bound exceeds the `ceiling` need no more work."""

    @abstractmethod
    def bounds(self, centres: Floats, half: float) -> SquareBounds:
        """The bounds in squares with this half side."""

    def targets(self, space: Space, points: Floats) -> Targets:
        """Sites at or near these points, each where its lower bound is least."""
        return Targets(space.snap(points), np.zeros(len(points)))

"""A planner's data and land as they came in: what a study stores, and what a Problem is made from."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from frontier.assembly.inputs import Box
from frontier.assembly.problem import make_problem
from frontier.land.clearance import close_existing
from frontier.model.checks import amount
from frontier.model.layers import Areas, Points
from frontier.model.problem import Problem

FilePath = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Scenario:
    """The arguments of `make_problem`, under a `title`.

    Existing facilities nearer than `close_within` to a protected point are closed.
    """

    title: str
    communities: Points
    box: Box | None = None
    boundary: Areas | None = None
    exclude: Sequence[Areas] = ()
    protect: Points | None = None
    existing: Points | None = None
    units: str = "km"
    close_within: float = 0.0

    def problem(self) -> Problem:
        """The checked and projected problem."""
        problem = make_problem(
            self.communities,
            box=self.box,
            boundary=self.boundary,
            exclude=self.exclude,
            protect=self.protect,
            existing=self.existing,
            units=self.units,
        )
        return close_existing(problem, amount(self.close_within, "The distance for closing facilities"))

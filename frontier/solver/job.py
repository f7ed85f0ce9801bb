"""What a solver is asked to do."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.results import Plan

Kind = Literal["cold", "warm", "descent", "proof"]


@dataclass(frozen=True, eq=False)
class Job:
    """A solve at p and D from `starts`, which `start_of` makes of plans for any p and D.

    "cold" is a full search, "warm" a short one, and "descent" only improves the starts. "proof" bounds the
    travel, guided by a plan for that p and D, and may stop once the bound is above `enough`. With no
    guide it asks whether any plan exists. A job that runs `alone` may use a second core, and a cold one
    `in_sweep` solves only as small a list exactly as a short one does.

    No site's centre may lie in the `forbidden` discs: rows of x and y on the map, and a radius on the ground.
    """

    kind: Kind
    p: int
    D: float
    starts: tuple[Floats, ...] = ()
    enough: float = math.inf
    alone: bool = False
    in_sweep: bool = False
    forbidden: Floats = field(default_factory=lambda: np.empty((0, 3)))


def start_of(problem: Problem, plan: Plan) -> Floats:
    """A row for each site: its x and y on the flat map, and then those of its gate if it has one."""
    return plan.projected if plan.gates is None else np.hstack([plan.projected, problem.project(plan.gates)])

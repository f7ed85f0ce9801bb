"""What a solver is asked to do."""

import math
from dataclasses import dataclass
from typing import Literal

from frontier.model.arrays import Floats

Kind = Literal["cold", "warm", "descent", "proof"]


@dataclass(frozen=True, eq=False)
class Job:
    """A solve at p and D from `starts`, which are flat sites for any p and D.

    "cold" is a full search, "warm" a short one, and "descent" only improves the starts. "proof" bounds the
    travel, guided by a plan for that p and D, and may stop once the bound is above `enough`. A job that
    runs `alone` may use a second core.
    """

    kind: Kind
    p: int
    D: float
    starts: tuple[Floats, ...] = ()
    enough: float = math.inf
    alone: bool = False

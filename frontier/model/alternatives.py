"""What else a committee could choose: other plans, and the land where a site would cost little more."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray
from shapely import Geometry

from frontier.model.results import Plan
from frontier.model.settings import Prices

LEVELS = (1.0, 2.0, 5.0, 10.0)  # per cent


@dataclass(frozen=True, eq=False)
class RegretMap:
    """Bounds on the regret: how much more than the best plan the best one with a site at some place costs.

    The grid has squares of side `step` on the flat map, in rows from the `corner` in the south-west. For each
    square, `good_from` is the number of the first of the `levels` at which all of it is good, and `open_from`
    that of the first at which it is not proved dearer. Where there is none, it is the count of the levels.
    """

    levels: tuple[float, ...]
    corner: tuple[float, float]
    step: float
    good_from: NDArray[np.uint8] = field(repr=False)
    open_from: NDArray[np.uint8] = field(repr=False)


@dataclass(frozen=True, eq=False)
class SearchArea:
    """Areas on the ground, in the study's unit squared, and the same land on the flat map.

    Land is `good` if a plan with a site there is known to cost at most `within` per cent more than the best
    plan, and `undecided` if that is neither shown nor ruled out. The rest of the `allowed` land is proved to
    cost more.
    """

    within: float
    allowed: float
    good: float
    undecided: float
    good_projected: Geometry = field(repr=False)
    undecided_projected: Geometry = field(repr=False)


@dataclass(frozen=True)
class CandidateCost:
    """The `cost` of the best plan found that uses a candidate, and a `lower_bound` on every such plan.

    `number` is its place among the problem's candidates. The cost is None if no such plan was found, and the
    bound is None if nothing is proved.
    """

    candidate: str
    number: int
    cost: float | None
    lower_bound: float | None


@dataclass(frozen=True, eq=False)
class Alternatives:
    """The best plan and its rivals. Distances are between centres.

    The first of the `plans` is the best. Each later one is the cheapest found with no site within `apart` of
    any site of those before it. `backups` has, for each site of the first plan, the cheapest plan found with
    no site within `apart` of it, or None.

    With candidate points or a trip table, `candidates` ranks them, the cheapest first. Otherwise there is a
    `search_area` for the percentage that was asked, and a `regret_map` that gives those for other levels.
    `caveat` says what is not proved, and is empty if there is nothing to say.
    """

    plans: tuple[Plan, ...]
    backups: tuple[Plan | None, ...]
    apart: float
    search_area: SearchArea | None = None
    candidates: tuple[CandidateCost, ...] | None = None
    regret_map: RegretMap | None = None
    caveat: str = ""

    def labelled(self, prices: Prices) -> "Alternatives":
        """The result with its plans at these prices, whose amounts must be those that it was made for."""
        backups = tuple(plan and plan.priced(prices) for plan in self.backups)
        return replace(self, plans=tuple(plan.priced(prices) for plan in self.plans), backups=backups)

"""What solving returns: a plan, a frontier of plans, or the answer to a budget."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace

from frontier.model.arrays import Floats, Ints, frozen
from frontier.model.checks import instance
from frontier.model.service import Sites
from frontier.model.settings import NO_PRICES, Prices

SETBACK_TOLERANCE = 1e-9


def keeps(clearance: float, D: float) -> bool:
    """Whether a clearance keeps the setback D, up to rounding."""
    return clearance >= D * (1 - SETBACK_TOLERANCE)


@dataclass(frozen=True, eq=False)
class Plan:
    """p new sites that keep the setback D.

    `sites` are longitudes and latitudes for data on the earth, else x and y. `travel` is what the objective
    minimises: by default `total_travel`, the sum of weight times trip. `clearance` is the least distance from
    a site to anything that the setback protects (infinite with none). `useful` counts the sites that serve
    any weight. `gates` and `candidates` are those of `Sites`. All figures are measured from these.
    """

    D: float
    sites: Floats
    projected: Floats = field(repr=False)
    problem_digest: str = field(repr=False)
    travel: float
    clearance: float
    useful: int
    travel_bound: float | None = None
    voronoi_travel: float | None = None
    prices: Prices = NO_PRICES
    _: KW_ONLY
    total_travel: float = math.nan
    longest_trip: float = math.nan
    gates: Floats | None = field(default=None, repr=False)
    candidates: Ints | None = field(default=None, repr=False)

    @property
    def placed(self) -> Sites:
        """The new sites where they stand."""
        return Sites(
            lonlat=self.sites, projected=self.projected, gates=self.gates, candidates=self.candidates
        )

    @property
    def p(self) -> int:
        """The number of new sites."""
        return len(self.sites)

    @property
    def cost(self) -> float:
        """The cost of exactly these sites."""
        return self.prices.cost(self.travel, self.p)

    @property
    def lower_bound(self) -> float | None:
        """No plan at this p and D costs less. None unless proved."""
        return None if self.travel_bound is None else self.prices.cost(self.travel_bound, self.p)

    @property
    def voronoi_cost(self) -> float | None:
        """The optimum of the paper's BLP, before polishing. None for the default method."""
        return None if self.voronoi_travel is None else self.prices.cost(self.voronoi_travel, self.p)

    @property
    def gap(self) -> float | None:
        """The cost is at most this share above the best possible. None unless proved."""
        bound = self.lower_bound
        if bound is None:
            return None
        if self.cost <= bound:
            return 0.0
        return self.cost / bound - 1 if bound > 0 else float("inf")

    @property
    def rank(self) -> tuple[float, float]:
        """Orders plans from the best: by travel, and in a tie by total travel."""
        return self.travel, self.total_travel

    @property
    def key(self) -> tuple[object, ...]:
        """Identifies the setback and where the sites stand, within one problem."""
        return self.D, *self.placed.key

    def has_sites_of(self, other: "Plan") -> bool:
        """Whether both plans have the same sites, in any order."""
        return sorted(self.sites.tolist()) == sorted(other.sites.tolist())

    def keeps(self, D: float) -> bool:
        """Whether every site keeps this setback."""
        return keeps(self.clearance, D)

    def priced(self, prices: Prices) -> "Plan":
        """The same sites at other prices."""
        return self if prices is self.prices else replace(self, prices=instance(prices, Prices, "prices"))

    def reordered(self, rows: Ints) -> "Plan":
        """The same sites in another order."""
        sites = self.placed.take(rows)
        return replace(
            self,
            sites=frozen(sites.lonlat),
            projected=frozen(sites.projected),
            gates=sites.gates,
            candidates=sites.candidates,
        )


@dataclass(frozen=True)
class Ending:
    """No plan with p sites was found at the setback D, as the sentences of `reason` say.

    Only if that is `proved` does none exist, at this D or any larger one.
    """

    p: int
    D: float
    reason: str
    proved: bool


Outcome = Plan | Ending


@dataclass(frozen=True, eq=False)
class Frontier:
    """Plans in order of p, then D. Travel never falls as D grows and never rises with p.

    `endings` has one for each p whose curve stops short of the range's end, or that has no plan at all.
    """

    plans: tuple[Plan, ...]
    endings: tuple[Ending, ...] = ()

    @property
    def ps(self) -> tuple[int, ...]:
        """The numbers of sites that have a plan, in order."""
        return tuple(sorted({plan.p for plan in self.plans}))

    @property
    def last_setback(self) -> float:
        """The largest D of any plan."""
        return max(plan.D for plan in self.plans)

    def curve(self, p: int) -> tuple[Plan, ...]:
        """The plans for one p, in order of D."""
        return tuple(plan for plan in self.plans if plan.p == p)

    def ending(self, p: int) -> Ending | None:
        """Where and why the plans for one p end. None if they span the range."""
        return next((ending for ending in self.endings if ending.p == p), None)

    def priced(self, prices: Prices) -> "Frontier":
        """The same plans at other prices."""
        instance(prices, Prices, "prices")
        return Frontier(tuple(plan.priced(prices) for plan in self.plans), self.endings)


@dataclass(frozen=True, eq=False)
class BudgetAnswer:
    """The plan with the largest setback found within `max_cost`.

    No plan within the budget keeps a larger setback than `D_limit`, which is None unless proved.
    """

    plan: Plan
    max_cost: float
    D_limit: float | None = None

    @property
    def D(self) -> float:
        """The largest setback found."""
        return self.plan.D

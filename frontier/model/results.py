"""What solving returns: a plan, a frontier of plans, or the answer to a budget."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import NamedTuple

import numpy as np

from frontier.model.arrays import Floats, Ints, frozen
from frontier.model.checks import instance
from frontier.model.rates import PLAIN_RATES, Rates
from frontier.model.service import Sites
from frontier.model.settings import NO_PRICES, Prices

SETBACK_TOLERANCE = 1e-9


def keeps(clearance: float, D: float) -> bool:
    """Whether a clearance keeps the setback D, up to rounding."""
    return clearance >= D * (1 - SETBACK_TOLERANCE)


class CostParts(NamedTuple):
    """What a plan's cost is made of. `sites` are the sites' own costs, and negative where credits prevail."""

    travel: float
    onward: float
    facilities: float
    sites: float


@dataclass(frozen=True, eq=False)
class Plan:
    """p new sites that keep the setback D. All figures are measured from them, their gates and candidates.

    `sites` are longitudes and latitudes for data on the earth, else x and y. `travel` is the objective's
    measure of the communities' trips: by default `total_travel`, the sum of weight times trip. `clearance` is
    the least distance from a site to anything that the setback protects (infinite with none). `useful` counts
    the sites that serve any weight.

    `site_costs` has each new site's own cost, and `onward_trips` each facility's trip onward, the existing
    ones first; either is None if the problem has none. `onward_travel` is the sum of load times onward trip.
    Communities chose their facilities at the `rates`, and `travel_bound` bounds the `value` of every plan at
    those. Only a stored plan has `faults`: the rules and limits that it was found to break when it was
    opened.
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
    onward_travel: float = 0.0
    onward_trips: Floats | None = field(default=None, repr=False)
    site_costs: Floats | None = field(default=None, repr=False)
    rates: Rates = field(default=PLAIN_RATES, repr=False)
    faults: tuple[str, ...] = ()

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
    def site_cost(self) -> float:
        """The sum of the sites' own costs."""
        return 0.0 if self.site_costs is None else math.fsum(self.site_costs)

    @property
    def value(self) -> float:
        """What solvers minimise: the cost in units of travel, without the facility cost that p fixes."""
        return self.travel + self.rates.onward * self.onward_travel + self.rates.site * self.site_cost

    @property
    def cost_parts(self) -> CostParts:
        """The parts, which add up to `cost`."""
        return CostParts(
            travel=self.prices.unit_cost * self.travel,
            onward=self.prices.onward_cost * self.onward_travel,
            facilities=self.prices.facility_cost * self.p,
            sites=self.site_cost,
        )

    @property
    def cost(self) -> float:
        """The whole cost of exactly these sites."""
        return sum(self.cost_parts)

    @property
    def base_cost(self) -> float:
        """What a percentage of this plan's cost refers to: the cost or, if credits cancel it, the rest."""
        return self.cost if self.cost > 0 else self._cost_before_credits

    @property
    def lower_bound(self) -> float | None:
        """No plan at this p and D costs less. None unless proved at these prices."""
        if self.travel_bound is None or not self._is_priced_at_its_rates:
            return None
        if self.travel_bound == self.value:  # so that rounding opens no gap
            return self.cost
        return self.prices.cost(self.travel_bound, self.p)

    @property
    def voronoi_cost(self) -> float | None:
        """The optimum of the paper's BLP, before polishing. None for the default method."""
        return None if self.voronoi_travel is None else self.prices.cost(self.voronoi_travel, self.p)

    @property
    def gap(self) -> float | None:
        """The cost is at most this share above the best possible. None unless proved.

        Where credits take the bound to zero or below, it is a share of the cost before credits.
        """
        bound = self.lower_bound
        if bound is None:
            return None
        if self.cost <= bound:
            return 0.0
        if bound > 0:
            return self.cost / bound - 1
        gross = self._cost_before_credits
        return (self.cost - bound) / gross if gross > max(self.cost, 0.0) else math.inf

    @property
    def rank(self) -> tuple[float, float]:
        """Orders plans from the best: by value, and in a tie by total travel."""
        return self.value, self.total_travel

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
        """The same sites, serving the same communities, at other prices."""
        return self if prices is self.prices else replace(self, prices=instance(prices, Prices, "prices"))

    def numbered(self, pinned: int = 0) -> "Plan":
        """The sites in the order of every output: the first `pinned` as they are, the rest from the north."""
        east, north = self.projected[pinned:].T
        rows = np.append(np.arange(pinned), pinned + np.lexsort((east, -north)))
        return self if np.array_equal(rows, np.arange(self.p)) else self.reordered(rows)

    def reordered(self, rows: Ints) -> "Plan":
        """The same sites in another order."""
        sites, onward_trips = self.placed.take(rows), self.onward_trips
        if onward_trips is not None:
            old = len(onward_trips) - self.p
            onward_trips = np.concatenate([onward_trips[:old], onward_trips[old:][rows]])
        return replace(
            self,
            sites=frozen(sites.lonlat),
            projected=frozen(sites.projected),
            gates=sites.gates,
            candidates=sites.candidates,
            onward_trips=onward_trips,
            site_costs=None if self.site_costs is None else self.site_costs[rows],
        )

    @property
    def _cost_before_credits(self) -> float:
        credits = 0.0 if self.site_costs is None else float(self.site_costs.clip(max=0.0).sum())
        return self.cost - credits

    @property
    def _is_priced_at_its_rates(self) -> bool:
        unit_cost, rates = self.prices.unit_cost, self.rates
        same_site = self.site_costs is None or rates.site == 1 / unit_cost
        same_onward = self.onward_trips is None or rates.onward == self.prices.onward_cost / unit_cost
        return same_site and same_onward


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
    """Plans in order of p, then D. Cost never falls as D grows.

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

    No plan with as many sites and within the budget keeps a larger setback than `D_limit`, which is None
    unless proved.
    """

    plan: Plan
    max_cost: float
    D_limit: float | None = None

    @property
    def D(self) -> float:
        """The largest setback found."""
        return self.plan.D

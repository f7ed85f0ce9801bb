"""Who needs serving, who is protected, and where sites may lie."""

import hashlib
import math
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property

import numpy as np
from shapely import Geometry

from frontier.model.arrays import Bools, Floats, Ints, frozen
from frontier.model.barriers import Barriers
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES, Points
from frontier.model.objective import Objective
from frontier.model.projection import LocalProjection
from frontier.model.rates import PLAIN_RATES, Rates
from frontier.model.rules import Rule
from frontier.model.service import Sites
from frontier.model.settings import Prices
from frontier.model.site_costs import SiteCosts
from frontier.model.terrain import Terrain
from frontier.model.travel import Travel


@dataclass(frozen=True, eq=False)
class Places:
    """Points as given, on the flat map, and on the ground (longitude and latitude; on a plane, as flat)."""

    given: Points
    projected: Floats
    lonlat: Floats

    def __len__(self) -> int:
        return len(self.projected)

    @property
    def capacities(self) -> Floats:
        """The most weight that each takes as a facility."""
        return np.full(len(self), math.inf) if self.given.capacities is None else self.given.capacities

    def subset(self, keep: Bools) -> "Places":
        """The places that `keep` marks."""
        return Places(self.given.subset(keep), frozen(self.projected[keep]), frozen(self.lonlat[keep]))


@dataclass(frozen=True, eq=False)
class Candidates:
    """The planner's shortlist, without those that break a fixed rule.

    `places` has each point or, for each parcel, the allowed point in it that keeps the largest setback.
    `clearances` are those setbacks. `parcels` has each one's allowed land on the flat map, if they are areas.
    `listed` is each one's row in the planner's layer.
    """

    places: Places
    clearances: Floats
    listed: Ints
    parcels: tuple[Geometry, ...] | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything but p and D. `make_problem` builds and checks one.

    `region` is the allowed land on the flat map, before any setback: where the centre of a site, a disc of
    `site_radius`, may be. Curves in it err on the safe side, and otherwise its edge is within `margin` of the
    true one, because straight lines bend when projected. `outline` is the rule for the study area, which
    stands for the box and the boundaries among the `rules`. It `is_trimmed` if its far parts are left out.

    `protected_points` are the points that the setback applies to. `protected` has them first, and then one
    point for each shape of the `setback_rules`. `projection` is None on a bare plane.

    The last `pinned` of the `existing` facilities are new sites that the planner fixed, and `pins` has their
    gates and candidates. `before_closing` are the existing facilities before any was closed. The fences of
    two new sites keep `spacing` apart. The weights as read were multiplied by `weight_scale`, and now count
    `weight_unit`.
    """

    demand: Places
    _: KW_ONLY
    protected: Places
    protected_points: Places
    existing: Places
    outline: Rule
    region: Geometry
    projection: LocalProjection | None
    notices: tuple[str, ...] = ()
    travel: "Travel[Problem]"
    objective: Objective = field(default_factory=Objective)
    rules: tuple[Rule, ...] = ()
    site_radius: float = 0.0
    candidates: Candidates | None = None
    is_trimmed: bool = False
    pinned: int = 0
    barriers: Barriers | None = None
    terrain: Terrain | None = None
    site_costs: SiteCosts | None = None
    onward: Places | None = None
    spacing: float = 0.0
    weight_scale: float = 1.0
    weight_unit: str | None = None
    rates: Rates = PLAIN_RATES
    pins: Sites | None = None
    before_closing: Places | None = None
    warnings: tuple[str, ...] = ()
    credits: tuple[str, ...] = ()

    @property
    def weights(self) -> Floats:
        """The weight of each community."""
        return self.demand.given.weights

    @property
    def total_weight(self) -> float:
        """The weight of all communities."""
        return float(self.weights.sum())

    @property
    def units(self) -> str | None:
        """The unit of D and of distances, or None where bare coordinates keep their own."""
        return self.projection.units if self.projection else None

    @property
    def trip_unit(self) -> str | None:
        """The unit of a trip, or None where it is not known."""
        return self.travel.unit(self.units)

    @cached_property
    def has_capacities(self) -> bool:
        """Whether any facility's load is limited."""
        limits = [np.array([self.objective.capacity]), self.existing.capacities]
        if self.candidates:
            limits.append(self.candidates.places.capacities)
        return any(np.isfinite(each).any() for each in limits)

    @property
    def shrink(self) -> float:
        """The least ratio of a distance on the map to the same one on the ground."""
        return self.projection.shrink if self.projection else 1.0

    @property
    def region_label(self) -> str:
        """The name of the study area."""
        return self.outline.layer.label

    @property
    def setback_rules(self) -> tuple[Rule, ...]:
        """The rules whose shapes D is measured from."""
        return tuple(rule for rule in self.rules if rule.distance is None and len(rule.projected))

    @property
    def land_rules(self) -> tuple[Rule, ...]:
        """The outline, and the rules that take land from it."""
        return (self.outline, *(rule for rule in self.rules if rule.origin not in ("box", "boundary")))

    @cached_property
    def margin(self) -> float:
        """The farthest that an edge on the flat map is from the true one."""
        return max(rule.margin for rule in self.land_rules)

    @property
    def is_in_degrees(self) -> bool:
        """Whether everything that D is measured from came as WGS84 longitudes and latitudes."""
        systems = [self.demand.given.crs, *(rule.layer.crs for rule in self.setback_rules)]
        return all(system == DEGREES for system in systems)

    @cached_property
    def land_digest(self) -> str:
        """Identifies all that decides where a site may lie."""
        return _digest(
            self.protected_points.lonlat.tobytes(),
            self.region.wkb,
            repr([rule.digest for rule in self.land_rules]).encode(),
            repr((self.projection, self.site_radius, self.demand.given.crs, self.is_in_degrees)).encode(),
        )

    @cached_property
    def unpriced_digest(self) -> str:
        """Identifies all that decides a plan, but for the rates."""
        arrays = [self.demand.lonlat, self.weights, self.existing.lonlat, self.existing.capacities]
        if self.candidates:
            arrays += [self.candidates.places.lonlat, self.candidates.places.capacities]
        if self.onward:
            arrays.append(self.onward.lonlat)
        parts = [part and part.digest for part in (self.travel, self.barriers, self.terrain, self.site_costs)]
        facts = (
            self.land_digest,
            parts,
            self.objective,
            self.spacing,
            self.pinned,
            self.pins and self.pins.key,
        )
        return _digest(repr(facts).encode(), *(array.tobytes() for array in arrays))

    @cached_property
    def digest(self) -> str:
        """Identifies all that decides a plan."""
        if self.rates == PLAIN_RATES:
            return self.unpriced_digest
        return _digest(repr((self.unpriced_digest, self.rates)).encode())

    def priced(self, prices: Prices) -> "Problem":
        """The problem whose best plans are the cheapest at these prices."""
        site = 1 / prices.unit_cost if self.site_costs else PLAIN_RATES.site
        onward = prices.onward_cost / prices.unit_cost if self.onward else PLAIN_RATES.onward
        return self.with_rates(Rates(site=site, onward=onward))

    def with_rates(self, rates: Rates) -> "Problem":
        """The same problem at other rates."""
        if rates == self.rates:
            return self
        problem = replace(self, rates=rates)
        vars(problem).update(land_digest=self.land_digest, unpriced_digest=self.unpriced_digest)
        return problem

    def unproject(self, projected: Floats) -> Floats:
        """Ground coordinates of points on the flat map."""
        return self.projection.unproject(projected) if self.projection else projected

    def project(self, lonlat: Floats) -> Floats:
        """Map coordinates of points on the ground."""
        return self.projection.project(lonlat) if self.projection else lonlat

    def distances(self, origins: Floats, ends: Floats) -> Floats:
        """True distances between matching rows of ground coordinates."""
        return self.projection.distances(origins, ends) if self.projection else np.hypot(*(ends - origins).T)

    def with_pins(self, pins: Sites, capacities: Floats) -> "Problem":
        """The problem in which these new sites, with these capacities, stay where they are."""
        projected = frozen(np.vstack([self.existing.projected, self.project(pins.lonlat)]))
        lonlat = frozen(np.vstack([self.existing.lonlat, pins.lonlat]))
        names = [self.existing.given.name(k) for k in range(len(self.existing))] + [""] * len(pins)
        given = Points(lonlat, names=names, capacities=np.append(self.existing.capacities, capacities))
        existing = Places(given, projected, lonlat)
        return replace(self, existing=existing, pinned=self.pinned + len(pins), pins=pins)


def checked_problem(problem: object) -> Problem:
    """The argument `problem`, if it is one."""
    if not isinstance(problem, Problem):
        kind = type(problem).__name__
        raise InputError(f"`problem` must come from load_problem or make_problem, and not be a {kind}.")
    return problem


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()

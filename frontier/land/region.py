"""From rules to the land that they leave before any setback.

Plans are made on a region WITHIN the true one, and proofs cover one AROUND it.
"""

from collections.abc import Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import shapely
from shapely import Geometry

from frontier.earth.shapes import area_of, joined, mitred, polygons_in, without_slivers
from frontier.land.buffers import Side, buffered, inradius_limits, shrunk
from frontier.model.arrays import Bools, Floats, Geometries
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.rules import Rule

MOST_CUT = 2_000
SAMPLES_ACROSS = 2_000


def region_of(problem: Problem, side: Side, rules: Sequence[Rule] | None = None) -> Geometry:
    """What is left by the problem's rules for land, or by some of them that begin with its outline."""
    rules = problem.land_rules if rules is None else rules
    if not any(_has_sides(problem, rule) for rule in rules):
        side = Side.WITHIN

    def build() -> Geometry:
        if len(rules) == 1:
            return zone_of(problem, rules[0], side)
        return obeying(problem, region_of(problem, side, rules[:-1]), rules[-1], side)

    return memoize(("region", *_key(problem, side), *(rule.digest for rule in rules)), build)


def obeying(problem: Problem, land: Geometry, rule: Rule, side: Side) -> Geometry:
    """The part of some land that keeps a rule, but for the setback."""
    if land.is_empty:
        return land
    zone = _zone_for(problem, rule, side)
    if rule.kind in ("inside", "near"):
        return area_of(land.intersection(zone))
    return land if zone.is_empty else area_of(land.difference(zone))


def _zone_for(problem: Problem, rule: Rule, side: Side) -> Geometry:
    """The zone that leaves a region on this side of the true one."""
    return zone_of(problem, rule, side if rule.kind in ("inside", "near") else side.opposite)


def zone_of(problem: Problem, rule: Rule, side: Side) -> Geometry:
    """The land that a rule asks a site's centre to be on, or forbids it."""
    side = side if _has_sides(problem, rule) else Side.WITHIN

    def build() -> Geometry:
        if rule.distance is None:
            return joined(rule.projected[is_cut(problem, rule)])
        if rule.origin == "parcels":
            return joined(polygons_in(shrunk_parcels(problem, rule, side)))
        if rule.kind == "inside":
            return shrunk(
                rule.projected[0], _with_margin(problem, rule, side.opposite), side, problem.projection
            )
        distance = _with_margin(problem, rule, side)
        return buffered(rule.projected, distance, side, problem.projection, study_bounds(problem))

    return memoize(("zone", *_key(problem, side), rule.digest), build)


def shrunk_parcels(problem: Problem, rule: Rule, side: Side) -> Geometries:
    """For each part of a parcel, where a site's centre may be. Neighbours keep a hairline apart for plans."""
    parts = rule.projected
    if problem.site_radius:
        roomy = inradius_limits(parts) >= problem.site_radius * problem.shrink
        parts = np.where(roomy, parts, shapely.Polygon())
        radius = _with_margin(problem, rule, side.opposite)
        parts[roomy] = [shrunk(part, radius, side, problem.projection) for part in parts[roomy]]
    elif side is not Side.AROUND:
        parts = shapely.buffer(parts, -sliver_width(problem) / 2, join_style="mitre")
    return parts


def centre_distance(problem: Problem, rule: Rule) -> float:
    """The distance that a rule sets between its shapes and a site's centre, whatever the setback."""
    return 0.0 if rule.distance is None else rule.distance + problem.site_radius


def is_cut(problem: Problem, rule: Rule) -> Bools:
    """Which shapes that D is measured from are cut out of the region: the large polygons.

    Very many small ones would slow every step. A setback of a sample's spacing keeps sites out of them, and
    under that the last step does.
    """
    limits = np.where(shapely.get_dimensions(rule.projected) == 2, inradius_limits(rule.projected), 0.0)
    return limits > (0.0 if np.count_nonzero(limits) <= MOST_CUT else usual_spacing(problem))


def usual_spacing(problem: Problem) -> float:
    """How far apart the samples of an edge are, unless that makes too many."""
    return study_diagonal(problem) / SAMPLES_ACROSS


def study_diagonal(problem: Problem) -> float:
    """The size of the study area."""
    west, south, east, north = study_bounds(problem)
    return float(np.hypot(east - west, north - south))


def study_bounds(problem: Problem) -> Floats:
    """The box around the study area."""
    return np.array(problem.outline.projected[0].bounds)


def sliver_width(problem: Problem) -> float:
    """Land narrower than this is an effect of rounding."""
    bounds = study_bounds(problem)
    rounding = max(1e-9 * (bounds[2:] - bounds[:2]).max(), 100 * np.spacing(np.abs(bounds).max()))
    return max(2 * problem.margin, float(rounding))


def plan_region(problem: Problem) -> Geometry:
    """The problem's `region`. On the earth it may hold slivers, which go with the margin that plans keep."""
    with ThreadPoolExecutor(1) as aside:  # it buffers the later rules while the earlier ones are cut
        for rule in problem.land_rules[:1:-1]:
            aside.submit(_zone_for, problem, rule, Side.WITHIN)
        region = region_of(problem, Side.WITHIN)
    if problem.margin or _buffers_all(problem) or len(problem.land_rules) == 1:
        return region
    return without_slivers(region, sliver_width(problem))


def proof_region(problem: Problem) -> Geometry:
    """A region with all of the true land within the problem's margin of it."""
    if not has_curves(problem) and problem.margin == 0:
        return problem.region
    region = region_of(problem, Side.AROUND)
    return region if _buffers_all(problem) else without_slivers(region, sliver_width(problem))


def has_curves(problem: Problem) -> bool:
    """Whether plans and proofs need different regions."""
    return any(_has_sides(problem, rule) for rule in problem.land_rules)


def inner_region(problem: Problem) -> Geometry:
    """The region less its margin. All of it keeps the fixed rules."""
    return memoize(("inner region", problem.land_digest), lambda: inset(problem, problem.region))


def inset(problem: Problem, areas: Geometry | Geometries) -> Geometry:
    """Areas of the map without the margin in which they may not be true.

    A strip of that width is all that may go. Where GEOS's buffer drops more, the strip is cut off instead.
    """
    if problem.margin == 0 or _buffers_all(problem):
        return areas
    given = np.atleast_1d(np.array(areas, dtype=object))
    inner = np.array([mitred(area, -problem.margin, 2.0) for area in given], dtype=object)
    lost, strip = shapely.area(given) - shapely.area(inner), problem.margin * shapely.length(given)
    for k in np.flatnonzero((lost > 2 * strip) | (lost < 0) | ~shapely.is_valid(inner)):
        inner[k] = shrunk(given[k], problem.margin, Side.WITHIN, None)
    return inner[0] if isinstance(areas, Geometry) else inner


def has_room(problem: Problem, area: Geometry) -> bool:
    """Whether an area is more than slivers."""
    width = sliver_width(problem)
    return bool(area.area > 10 * width * area.length or not area.buffer(-width / 2).is_empty)


def _buffers_all(problem: Problem) -> bool:
    """Whether a site's radius gives every rule a buffer. Those then hold the margin, and leave no slivers."""
    return problem.site_radius > 10 * problem.margin


def _with_margin(problem: Problem, rule: Rule, side: Side) -> float:
    """The distance of a rule's buffer on one side of the true one."""
    return centre_distance(problem, rule) + side * rule.margin * _buffers_all(problem)


def _has_sides(problem: Problem, rule: Rule) -> bool:
    return centre_distance(problem, rule) > 0 or rule.origin == "parcels"


def _key(problem: Problem, side: Side) -> tuple[Hashable, ...]:
    return problem.projection, problem.outline.digest, problem.site_radius, _buffers_all(problem), side

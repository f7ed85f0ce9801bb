"""The allowed land at one setback, and what each rule costs in land.

Curves are those of the region that plans are made on, so every point of the allowed land keeps the rules.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from frontier.earth.shapes import area_of, polygons_in
from frontier.land.buffers import Side, buffered
from frontier.land.clearance import points_source
from frontier.land.ground_areas import ground_areas, ground_polygons
from frontier.land.region import has_room, inner_region, region_of, sliver_width, study_bounds, zone_of
from frontier.land.setback import largest_setback
from frontier.model import wording
from frontier.model.arrays import Geometries
from frontier.model.checks import amount
from frontier.model.memo import memoize
from frontier.model.problem import Problem, checked_problem
from frontier.model.rules import LEAST_MARGIN, Rule
from frontier.model.units import METRES


@dataclass(frozen=True, eq=False)
class RuleCost:
    """A `rule` in words, the area that it `takes` from the study area, and what dropping it alone `frees`.

    `projected` is the land that it takes, on the map, and `theme` is that of its layer.
    """

    rule: str
    frees: float
    takes: float
    projected: Geometry = field(repr=False)
    theme: str | None = None


@dataclass(frozen=True, eq=False)
class LandReport:
    """Where a site's centre may be at the setback D. Areas are on the ground, in the study's unit squared.

    `polygons` are the pockets in ground coordinates, largest first, and `pockets` their areas. `projected`
    is all of them on the map. Where no land is left, `advice` says why, and what would help.
    """

    D: float
    area: float
    pockets: tuple[float, ...]
    polygons: tuple[Geometry, ...] = field(repr=False)
    projected: Geometry = field(repr=False)
    rules: tuple[RuleCost, ...]
    advice: str | None = None


class _Taken(NamedTuple):
    """The `area` that a rule takes from the study area, and the part that it takes `alone`."""

    area: Geometry
    alone: Geometry


def land_report(problem: Problem, D: float) -> LandReport:
    """The allowed land as polygons with their areas, and what each rule costs in land. It solves nothing."""
    problem, D = checked_problem(problem), amount(D, "The setback D")
    words = tuple((rule.description, rule.layer.theme) for rule in problem.land_rules)
    key = ("report", problem.land_digest, D, points_source(problem), words)
    return memoize(key, lambda: _report(problem, D))


def allowed_pockets(problem: Problem, D: float) -> Geometries:
    """The polygons of allowed land on the map, without the work of saying what each rule takes."""

    def build() -> Geometries:
        return _pockets(problem, _without(inner_region(problem), _setback_zones(problem, D)))

    return memoize(("pockets", problem.land_digest, D), build)


def why_no_land(problem: Problem) -> str:
    """Which rules leave no land at any setback, and what would help."""
    if not has_room(problem, _study_area(problem)):
        cause = "A site of this area does not fit inside" if problem.site_radius else "There is no room in"
        return f"{cause} {problem.region_label}, so no land is left for a site: give a larger study area."
    return _advice(problem, _costs(problem, _setback_zones(problem, 0.0)))


def _report(problem: Problem, D: float) -> LandReport:
    costs, pockets = _costs(problem, _setback_zones(problem, D)), allowed_pockets(problem, D)
    areas = ground_areas(problem.projection, pockets)
    order = np.argsort(-areas, kind="stable")
    advice = None
    if len(pockets) == 0:
        largest = wording.with_unit(wording.down(largest_setback(problem), 6), problem.units)
        advice = f"{_advice(problem, costs)} The largest possible D is {largest}."
    return LandReport(
        D=D,
        area=float(areas.sum()),
        pockets=tuple(areas[order].tolist()),
        polygons=tuple(ground_polygons(problem.projection, pockets[order])),
        projected=shapely.MultiPolygon(list(pockets[order])),
        rules=tuple(costs),
        advice=advice,
    )


def _study_area(problem: Problem) -> Geometry:
    return zone_of(problem, problem.outline, Side.WITHIN)


def _rules(problem: Problem) -> list[Rule | None]:
    """The rules that take land from the study area. None stands for the setback from the protected points."""
    return [*[None] * bool(len(problem.protected_points)), *problem.land_rules[1:]]


def _setback_zones(problem: Problem, D: float) -> list[Geometry]:
    """The land that each rule at the setback D takes, in the order of `_rules`."""
    least_margin = LEAST_MARGIN / METRES[problem.units] if problem.units else 0.0

    def zone(rule: Rule | None) -> Geometry:
        shapes = rule.projected if rule else shapely.points(problem.protected_points.projected)
        distance = D + problem.site_radius
        distance += (least_margin + (rule.margin if rule else 0.0)) if distance else 0.0
        buffer = buffered(shapes, distance, Side.AROUND, problem.projection, study_bounds(problem))
        return area_of(_study_area(problem).intersection(buffer))

    rules = [rule for rule in _rules(problem) if rule is None or rule.distance is None]
    return memoize(("setback zones", problem.land_digest, D), lambda: [zone(rule) for rule in rules])


def _fixed_zones(problem: Problem) -> tuple[list[_Taken], Geometry]:
    """What each rule with a fixed distance takes, and the land that they leave. Every D shares these."""
    rules = [rule for rule in problem.land_rules[1:] if rule.distance is not None]
    study_area = _study_area(problem)

    def zone(rule: Rule) -> Geometry:
        if rule.kind in ("inside", "near"):
            return area_of(study_area.difference(zone_of(problem, rule, Side.WITHIN)))
        return area_of(study_area.intersection(zone_of(problem, rule, Side.AROUND)))

    key = ("taken", problem.projection, problem.site_radius, *(rule.digest for rule in problem.land_rules))
    return memoize(key, lambda: _apportioned(study_area, [zone(rule) for rule in rules]))


def _apportioned(land: Geometry, zones: Sequence[Geometry]) -> tuple[list[_Taken], Geometry]:
    """Each zone with the part of some land that no other zone takes, and the land that all of them leave."""
    taken = []
    for k, zone in enumerate(zones):
        taken.append(_Taken(zone, _without(area_of(land.intersection(zone)), zones[k + 1 :])))
        land = area_of(land.difference(zone))
    return taken, land


def _costs(problem: Problem, setback_zones: Sequence[Geometry]) -> list[RuleCost]:
    fixed, left = _fixed_zones(problem)
    by_distance = (_Taken(each.area, _without(each.alone, setback_zones)) for each in fixed)
    by_setback = iter(_apportioned(left, setback_zones)[0])
    costs = []
    for rule in _rules(problem):
        taken = next(by_setback if rule is None or rule.distance is None else by_distance)
        takes, frees = (
            float(ground_areas(problem.projection, _pockets(problem, each)).sum()) for each in taken
        )
        words = rule.description if rule else f"D from {points_source(problem)}"
        costs.append(RuleCost(words, frees, takes, taken.area, rule.layer.theme if rule else None))
    return costs


def _advice(problem: Problem, costs: Sequence[RuleCost]) -> str:
    """Names a least set of rules that leave no land together."""
    guilty = list(costs)
    for cost in costs:
        others = [each for each in guilty if each is not cost]
        if not _leaves_land(problem, [each.projected for each in others]):
            guilty = others
    names = wording.listed([f'"{cost.rule}"' for cost in guilty], len(guilty))
    cause = f"The rule {names} takes" if len(guilty) == 1 else f"Together, the rules {names} take"
    sentences = [f"{cause} all of {problem.region_label}, so no land is left for a site."]
    unit = f" {problem.units}²" if problem.units else ""
    helpful = sorted((cost for cost in costs if cost.frees > 0), key=lambda cost: -cost.frees)
    sentences += [
        f'Dropping "{cost.rule}" would free {wording.about(cost.frees, 3)}{unit}.' for cost in helpful
    ]
    if not helpful:
        sentences.append("Dropping one rule is not enough: ease several, or widen the study area.")
    if problem.site_radius and _has_land(replace(problem, site_radius=0.0)):
        sentences.append("A smaller site area may help.")
    return " ".join(sentences)


def _has_land(problem: Problem) -> bool:
    left = _without(region_of(problem, Side.WITHIN), _setback_zones(problem, 0.0))
    return len(_pockets(problem, left)) > 0


def _leaves_land(problem: Problem, zones: Sequence[Geometry]) -> bool:
    return len(_pockets(problem, _without(_study_area(problem), zones))) > 0


def _without(land: Geometry, zones: Sequence[Geometry]) -> Geometry:
    for zone in zones:
        land = area_of(land.difference(zone))
    return land


def _pockets(problem: Problem, area: Geometry) -> Geometries:
    """The polygons of an area that are more than slivers."""
    polygons = polygons_in(area)
    return np.compress(
        shapely.area(polygons) > sliver_width(problem) / 4 * shapely.length(polygons), polygons
    )

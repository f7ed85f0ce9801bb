"""The allowed land at one setback, and what each rule costs in land."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from pyproj import Proj
from shapely import Geometry

from frontier.earth.shapes import area_of, densified, polygons_in
from frontier.land.buffers import Side, grown
from frontier.land.clearance import points_source
from frontier.land.region import has_room, sliver_width, study_bounds, zone_of
from frontier.land.setback import largest_setback
from frontier.model import wording
from frontier.model.arrays import Floats, Geometries
from frontier.model.checks import amount
from frontier.model.memo import memoize
from frontier.model.problem import Problem, checked_problem
from frontier.model.units import METRES

EDGES_ACROSS = 100  # a straight edge on the map is cut this fine, as it bends on the ground


@dataclass(frozen=True, eq=False)
class RuleCost:
    """A `rule` in words, the area that it `takes` from the study area, and what dropping it alone `frees`.

    `projected` is the land that it takes, on the flat map.
    """

    rule: str
    frees: float
    takes: float
    projected: Geometry = field(repr=False)


@dataclass(frozen=True, eq=False)
class LandReport:
    """Where a site's centre may be at the setback D. Areas are on the ground, in the study's unit squared.

    `polygons` are the pockets in ground coordinates, largest first, and `pockets` their areas. `projected`
    is all of them on the flat map. Where no land is left, `advice` says why, and what would help.
    """

    D: float
    area: float
    pockets: tuple[float, ...]
    polygons: tuple[Geometry, ...] = field(repr=False)
    projected: Geometry = field(repr=False)
    rules: tuple[RuleCost, ...]
    advice: str | None = None


def land_report(problem: Problem, D: float) -> LandReport:
    """The allowed land as polygons with their areas, and what each rule costs in land. It solves nothing."""
    problem, D = checked_problem(problem), amount(D, "The setback D")
    words = tuple(rule.description for rule in problem.land_rules)
    key = ("report", problem.land_digest, D, points_source(problem), words)
    return memoize(key, lambda: _report(problem, D))


def why_no_land(problem: Problem) -> str:
    """Which rules leave no land at any setback, and what would help."""
    study_area, taken = _study_area(problem), _taken(problem, 0.0)
    if not has_room(problem, study_area):
        cause = "A site of this area does not fit inside" if problem.site_radius else "There is no room in"
        return f"{cause} {problem.region_label}, so no land is left for a site: give a larger study area."
    return _advice(problem, study_area, taken, _costs(problem, study_area, taken)[1])


def ground_areas(problem: Problem, shapes: Geometries) -> Floats:
    """The true areas of shapes on the flat map."""
    projection = problem.projection
    if projection is None:
        return np.asarray(shapely.area(shapes), dtype=np.float64)
    equal_area = Proj(proj="laea", lon_0=projection.lon, lat_0=projection.lat, ellps="WGS84")
    true = shapely.transform(_on_ground(problem, shapes), lambda xy: np.column_stack(equal_area(*xy.T)))
    return np.asarray(shapely.area(true) / METRES[projection.units] ** 2)


def _report(problem: Problem, D: float) -> LandReport:
    study_area, taken = _study_area(problem), _taken(problem, D)
    allowed, costs = _costs(problem, study_area, taken)
    pockets = _pockets(problem, allowed)
    areas = ground_areas(problem, pockets)
    order = np.argsort(-areas, kind="stable")
    advice = None
    if len(pockets) == 0:
        largest = wording.with_unit(wording.down(largest_setback(problem), 6), problem.units)
        advice = f"{_advice(problem, study_area, taken, costs)} The largest possible D is {largest}."
    return LandReport(
        D=D,
        area=float(areas.sum()),
        pockets=tuple(areas[order].tolist()),
        polygons=tuple(_on_ground(problem, pockets[order])),
        projected=shapely.MultiPolygon(list(pockets[order])),
        rules=tuple(costs),
        advice=advice,
    )


def _study_area(problem: Problem) -> Geometry:
    return zone_of(problem, problem.outline, Side.CLOSEST)


def _taken(problem: Problem, D: float) -> list[tuple[str, Geometry]]:
    """Each rule in words, with the part of the study area that it forbids."""
    study_area, taken = _study_area(problem), []

    def around(shapes: Geometries) -> Geometry:
        zone = grown(shapes, D + problem.site_radius, Side.CLOSEST, problem.projection, study_bounds(problem))
        return area_of(study_area.intersection(zone))

    if len(problem.protected_points):
        taken.append(
            (f"D from {points_source(problem)}", around(shapely.points(problem.protected_points.projected)))
        )
    for rule in problem.land_rules[1:]:
        if rule.distance is None:
            taken.append((rule.description, around(rule.projected)))
        else:
            overlay = study_area.difference if rule.kind in ("inside", "near") else study_area.intersection
            taken.append((rule.description, area_of(overlay(zone_of(problem, rule, Side.CLOSEST)))))
    return taken


def _costs(
    problem: Problem, study_area: Geometry, taken: Sequence[tuple[str, Geometry]]
) -> tuple[Geometry, list[RuleCost]]:
    """The land that all rules leave, and the cost of each."""
    left, costs = study_area, []
    for k, (rule, area) in enumerate(taken):
        freed = _without(area_of(left.intersection(area)), taken[k + 1 :])
        frees, takes = (float(ground_areas(problem, _pockets(problem, each)).sum()) for each in (freed, area))
        costs.append(RuleCost(rule=rule, frees=frees, takes=takes, projected=area))
        left = area_of(left.difference(area))
    return left, costs


def _advice(
    problem: Problem, study_area: Geometry, taken: Sequence[tuple[str, Geometry]], costs: Sequence[RuleCost]
) -> str:
    """Names a least set of rules that leave no land together."""
    guilty = list(taken)
    for rule in taken:
        others = [each for each in guilty if each is not rule]
        if len(_pockets(problem, _without(study_area, others))) == 0:
            guilty = others
    names = wording.listed([f'"{rule}"' for rule, _ in guilty], len(guilty))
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
    return len(_pockets(problem, _without(_study_area(problem), _taken(problem, 0.0)))) > 0


def _without(land: Geometry, taken: Sequence[tuple[str, Geometry]]) -> Geometry:
    for _, area in taken:
        land = area_of(land.difference(area))
    return land


def _pockets(problem: Problem, area: Geometry) -> Geometries:
    """The polygons of an area that are more than slivers."""
    polygons = polygons_in(area)
    return np.compress(
        shapely.area(polygons) > sliver_width(problem) / 4 * shapely.length(polygons), polygons
    )


def _on_ground(problem: Problem, shapes: Geometries) -> Geometries:
    if problem.projection is None:
        return shapes
    step = problem.projection.radius / METRES[problem.projection.units] / EDGES_ACROSS
    return np.asarray(shapely.transform(densified(shapes, step), problem.unproject))

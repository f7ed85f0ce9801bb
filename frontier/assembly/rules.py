"""From layers to rules, and from rules to a problem's region and shortlist."""

from dataclasses import replace

import numpy as np
import shapely

from frontier.assembly.projector import Projector
from frontier.earth.discs import metres_from
from frontier.earth.shapes import clipped, polygons_in
from frontier.judge.last_check import land_faults
from frontier.land import coast
from frontier.land.clearance import keeps_setback, signed_clearances
from frontier.land.region import has_room, plan_region
from frontier.land.report import why_no_land
from frontier.land.setback import remotest_site
from frontier.land.shortlist import allowed_parcels, allowed_points, parcel_rule
from frontier.model import wording
from frontier.model.arrays import Floats, Geometries, Ints
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES, Areas, Shapes
from frontier.model.problem import Candidates, Places, Problem, checked_problem
from frontier.model.projection import LocalProjection
from frontier.model.rules import LEAST_MARGIN, Rule
from frontier.model.steps import step

SOME_SHAPES, GRID = 5_000, 12


def layer_rules(projector: Projector, outline: Rule, demand: Places, existing: Places) -> list[Rule]:
    """The rules that take land from the study area."""
    inputs = projector.inputs
    measured = np.vstack([np.reshape(outline.projected[0].bounds, (2, 2)), existing.projected])
    bounds = np.concatenate([measured.min(axis=0), measured.max(axis=0)])
    rules = [projector.rule("outside", layer) for layer in inputs.exclude]
    rules += [_sea_rule(projector, demand)] if inputs.on_land else []
    for layer, distance in inputs.away:
        is_setback = distance is None
        rules.append(
            _setback_rule(projector, layer, bounds) if is_setback else projector.rule("away", layer, distance)
        )
    rules += [projector.rule("near", layer, distance) for layer, distance in inputs.near]
    if inputs.site_radius and len(existing):  # an existing facility is a disc as large as a new site
        names = tuple(existing.given.name(k) for k in range(len(existing)))
        rule = point_rule(projector.projection, existing.lonlat, inputs.site_radius, "existing facilities")
        rules.append(replace(rule, layer=replace(rule.layer, names=names), origin="existing"))
    return rules


def point_rule(projection: LocalProjection | None, lonlat: Floats, distance: float, label: str) -> Rule:
    """The rule that keeps a site's fence a distance from some places."""
    return Rule(
        kind="away",
        layer=Shapes(tuple(shapely.points(lonlat)), DEGREES if projection else None, label),
        distance=distance,
        projected=shapely.points(projection.project(lonlat) if projection else lonlat),
        rows=np.arange(len(lonlat)),
        units=projection.units if projection else None,
    )


def with_land(
    problem: Problem, points: tuple[Places, Ints] | None, listed: int, cause: str, *, explain: bool = True
) -> Problem:
    """The problem with the region that its rules leave, and those of `listed` candidates that keep them.

    `points` are the candidates that are no parcels, with their rows in the planner's layer. If no land is
    left, it takes some time to `explain` why.
    """
    step("Working out the allowed land")
    problem = replace(problem, candidates=None)
    problem = replace(problem, region=plan_region(problem))
    if not has_room(problem, problem.region) or (points is None and not _has_clear_site(problem)):
        raise InputError(why_no_land(problem) if explain else "No land is left for a site.")
    if listed == 0:
        return problem
    candidates = allowed_parcels(problem) if points is None else _checked_points(problem, *points)
    left = len(candidates.listed)
    if left == 0:
        rules = wording.listed([f'"{rule.description}"' for rule in problem.land_rules])
        raise InputError(f"No candidate is left: all {listed:,} {cause}. The rules are {rules}.")
    notice = f"Candidates that {cause} are left out: {listed - left:,} of {listed:,}."
    return replace(problem, candidates=candidates, notices=problem.notices + (notice,) * (left < listed))


def with_access_rule(problem: Problem, lines: Geometries, distance: float, roads: Shapes) -> Problem:
    """The problem whose sites have their fence within a distance of these single lines on the map."""
    layer = Shapes((), label="a road where a gate may be", theme="roads", credit=roads.credit)
    rule = Rule(
        kind="near", layer=layer, distance=distance, projected=lines, units=problem.units, origin="roads"
    )
    return with_rule(problem, rule, "are too far from a road")


def with_rule(problem: Problem, rule: Rule, cause: str, *, explain: bool = True) -> Problem:
    """The problem with one more fixed rule. The `cause` says why candidates drop out."""
    rules = sorted((*problem.rules, rule), key=lambda each: each.origin == "parcels")
    old, problem = problem.candidates, replace(problem, rules=tuple(rules))
    points = (old.places, old.listed) if old and old.parcels is None else None
    return with_land(problem, points, len(old.listed) if old else 0, cause, explain=explain)


def without_shortlist(problem: Problem) -> Problem:
    """The same problem with sites anywhere on its allowed land."""
    if checked_problem(problem).travel.measure == "cost":
        raise InputError("A trip table has costs only for its candidates, so sites cannot be placed freely.")
    rules = tuple(rule for rule in problem.rules if rule is not parcel_rule(problem))
    return with_land(replace(problem, rules=rules), None, 0, "")


def _checked_points(problem: Problem, places: Places, listed: Ints) -> Candidates:
    """The candidate points that pass the last check at D = 0."""
    faulty = [site for site, _ in land_faults(problem, places.lonlat, np.zeros(len(places)))]
    return allowed_points(problem, places, listed, ~np.isin(np.arange(len(places)), faulty))


def _has_clear_site(problem: Problem) -> bool:
    """Whether some site in the region overlaps nothing that the setback protects."""
    if not problem.setback_rules and (problem.site_radius == 0 or len(problem.protected) == 0):
        return True
    west, south, east, north = problem.region.bounds
    grid = _grid(np.array([west, south, east, north]))
    inner = shapely.get_coordinates(problem.region.point_on_surface())
    trials = np.vstack([inner, grid[shapely.contains_xy(shapely.from_wkb(problem.region.wkb), grid)]])
    if (signed_clearances(problem, problem.unproject(trials), trials)[1] > 4 * problem.margin).any():
        return True
    return bool(keeps_setback(problem, np.array(remotest_site(problem)[0]), 0.0))


def _setback_rule(projector: Projector, layer: Shapes, bounds: Floats) -> Rule:
    """The rule at the setback D, with all that can be the nearest shape to some place within the bounds."""
    projection, beyond = projector.projection, 0.0
    if projection:
        metres = metres_from((projection.lon, projection.lat, 0.0), projector.vertices(layer, SOME_SHAPES))
        beyond = metres.min(initial=np.inf) + projection.radius
    rule = projector.rule("away", layer, None, beyond=beyond)
    if len(rule.projected) == 0 or rule.rows is None:
        return rule
    some = shapely.STRtree(rule.projected[:: len(rule.projected) // SOME_SHAPES + 1])
    apart = some.query_nearest(shapely.points(_grid(bounds)), return_distance=True)[1]
    radius = float(apart.max() + np.hypot(*(bounds[2:] - bounds[:2])) / (GRID - 1))
    if projection:
        radius *= projection.stretch(radius / projection.shrink) / projection.shrink
    projected, sources, _ = clipped(
        rule.projected, shapely.box(*(bounds[:2] - radius), *(bounds[2:] + radius))
    )
    return replace(rule, projected=projected, rows=rule.rows[sources])


def _sea_rule(projector: Projector, demand: Places) -> Rule:
    projection = projector.projection
    assert projection is not None
    radius = projection.radius + projector.inputs.site_radius * projector.metres
    shore = coast.coast_of(projection, demand.projected, 1.1 * radius)
    everything = shapely.Point(0, 0).buffer(1.02 * radius / projector.metres)
    if shore.stranded:
        stranded = wording.counted(shore.stranded, "community", "communities")
        projector.notices.append(
            f"The built-in coastline has no land under {stranded}, so up to "
            f"{coast.ISLAND_RADIUS / 1000:g} km around each counts as land."
        )
    sea = polygons_in(everything.difference(shore.land))
    return Rule(
        kind="outside",
        layer=Areas((), label="the sea", theme="water", credit=coast.CREDIT if len(sea) else None),
        distance=0.0,
        projected=sea,
        margin=shore.bend + LEAST_MARGIN / projector.metres,
        units=projection.units,
        origin="coast",
    )


def _grid(bounds: Floats) -> Floats:
    x, y = np.meshgrid(np.linspace(bounds[0], bounds[2], GRID), np.linspace(bounds[1], bounds[3], GRID))
    return np.column_stack([x.ravel(), y.ravel()])

"""Where a site is, by its nearest settlement and road, and the settlements that its lorries pass."""

import math
import weakref
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from frontier.earth.systems import convert, from_degrees
from frontier.judge.measure import all_facilities, service_of
from frontier.model.arrays import Floats, Ints
from frontier.model.layers import Shapes
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.units import METRES
from frontier.output import quantities
from frontier.reading.osm.communities import COMPASS
from frontier.travel.roads import Roads

AT_A_PLACE, ON_A_ROAD, NEAR_A_ROAD, PASSING = 100.0, 20.0, 2_000.0, 300.0  # metres
LEAST_TRAFFIC = 0.05  # of a site's load


@dataclass(frozen=True, eq=False)
class Settlements:
    """Named places with their middles on the flat map. `of_community` is each one's place, or -1."""

    names: list[str]
    projected: Floats
    of_community: Ints


def site_locations(problem: Problem, plan: Plan) -> list[str]:
    """Such as "1.2 km north of Oakham, off Burley Road". Empty where nothing near has a name."""

    def locate() -> list[str]:
        gates = plan.sites if plan.gates is None else plan.gates
        return [
            ", ".join(filter(None, [_by_settlement(problem, site), _by_road(problem, site, gate)]))
            for site, gate in zip(plan.sites, gates, strict=True)
        ]

    return memoize(("locations", weakref.ref(problem), plan.placed.key), locate)


def _by_settlement(problem: Problem, site: Floats) -> str:
    """The distance and direction of a place on the ground from the middle of the nearest settlement."""
    settlements, at = settlements_of(problem), problem.project(site[None])
    if not settlements.names:
        return ""
    nearest = int(np.hypot(*(settlements.projected - at).T).argmin())
    middle = problem.unproject(settlements.projected[[nearest]])[0]
    return seen_from(problem, site, middle, settlements.names[nearest])


def seen_from(problem: Problem, site: Floats, origin: Floats, name: str) -> str:
    """The distance and direction of one place on the ground from another, which has a name."""
    projection = problem.projection
    east, north = projection.offsets(origin[None], site[None])[0] if projection else site - origin
    distance = math.hypot(east, north)
    if distance < _in_units(problem, AT_A_PLACE) or quantities.is_negligible(problem, distance):
        return f"at {name}"
    direction = COMPASS[round(math.atan2(north, east) / math.tau * len(COMPASS)) % len(COMPASS)]
    return f"{_rough(problem, distance)} {direction} of {name}"


def settlements_of(problem: Problem) -> Settlements:
    """The communities that have a name. Those of an extract that are parts of one place count as one."""
    return memoize(("settlements", weakref.ref(problem)), lambda: _settlements(problem))


def through_traffic(problem: Problem, plan: Plan) -> list[dict[str, float]] | None:
    """For each new site, the share of its load that is driven through each settlement, the largest first.

    A settlement's own trips do not count. None where trips follow no roads.
    """
    old, service = len(problem.existing), service_of(problem, plan)
    routes = problem.travel.routes(problem, all_facilities(problem, plan.placed), service)
    if routes is None or problem.units is None:
        return None
    settlements, flows = settlements_of(problem), service.flows(problem.weights)
    centres = shapely.points(problem.demand.projected)
    passed, stretches = shapely.STRtree(routes.lines).query(centres, "dwithin", _in_units(problem, PASSING))
    found = []
    for facility in range(old, old + plan.p):
        driven, own = np.zeros((2, len(settlements.names) + 1))  # the last is for those with no name
        near, served = routes.facilities[stretches] == facility, service.facility == facility
        np.maximum.at(driven, settlements.of_community[passed[near]], routes.loads[stretches[near]])
        np.add.at(own, settlements.of_community[service.community[served]], flows[served])
        shares = (driven - own)[:-1] / (own.sum() or 1.0)
        order = np.argsort(-shares, kind="stable").tolist()
        found.append({settlements.names[k]: float(shares[k]) for k in order if shares[k] >= LEAST_TRAFFIC})
    return found


def onward_traffic(problem: Problem, plan: Plan) -> list[list[str]] | None:
    """For each new site, the settlements on its way onward, in order. None with no such way by road."""
    if problem.onward is None or not isinstance(problem.travel, Roads):
        return None
    settlements, centres = settlements_of(problem), shapely.points(problem.demand.projected)
    lines = problem.travel.onward_lines(problem, all_facilities(problem, plan.placed))
    found = []
    for line in lines[len(problem.existing) :]:
        near = np.flatnonzero(shapely.dwithin(line, centres, _in_units(problem, PASSING)))
        passed = settlements.of_community[near[shapely.line_locate_point(line, centres[near]).argsort()]]
        found.append([settlements.names[k] for k in dict.fromkeys(passed.tolist()) if k >= 0])
    return found


def _settlements(problem: Problem) -> Settlements:
    given = problem.demand.given
    is_gathered = given.weight_name == "homes" and "place" in given.columns
    titles = given.columns["place"] if is_gathered else given.names or [None] * len(given)
    is_named = np.array([isinstance(title, str) and any(map(str.isalpha, title)) for title in titles])
    rows = np.flatnonzero(is_named)
    names, of_community = [str(titles[row]) for row in rows.tolist()], np.full(len(given), -1)
    if not is_gathered:  # two villages of one name are two places
        of_community[rows] = np.arange(len(rows))
        return Settlements(names, problem.demand.projected[rows], of_community)
    places, unique_names = pd.factorize(pd.Series(names, dtype=object))
    of_community[rows], weights = places, problem.weights[rows] + 1e-9
    sums = [np.bincount(places, weights * axis) for axis in problem.demand.projected[rows].T]
    middles = np.column_stack(sums) / np.bincount(places, weights)[:, None]
    return Settlements(list(unique_names), middles, of_community)


def _by_road(problem: Problem, site: Floats, gate: Floats) -> str:
    """The road that the gate opens on or, if that has no name, the nearest one that has."""
    layer = _road_layer(problem)
    if layer is None or layer.crs is None or problem.projection is None:
        return ""
    crs, reach = layer.crs, _in_units(problem, NEAR_A_ROAD)
    names, tree = memoize(("named roads", weakref.ref(problem)), lambda: _named_roads(layer))
    corners = problem.project(site[None]) + reach * np.array([(-1, -1), (-1, 1), (1, 1), (1, -1)])
    rows = tree.query(shapely.multipoints(from_degrees(problem.unproject(corners), crs)))
    if len(rows) == 0:
        return ""
    lines = shapely.transform(tree.geometries[rows], lambda xy: problem.project(convert(xy, crs)))
    from_site, from_gate = shapely.distance(
        shapely.points(problem.project(np.array([site, gate])))[:, None], lines
    )
    if from_gate.min() <= _in_units(problem, ON_A_ROAD):
        return f"off {names[rows[from_gate.argmin()]]}"
    if from_site.min() > reach:
        return ""
    return f"{_rough(problem, from_site.min())} from {names[rows[from_site.argmin()]]}"


def _road_layer(problem: Problem) -> Shapes | None:
    if isinstance(problem.travel, Roads) and problem.travel.layer:
        return problem.travel.layer
    layers = (rule.layer for rule in problem.rules if rule.origin == "layer")
    return next((layer for layer in layers if layer.theme == "roads"), None)


def _named_roads(layer: Shapes) -> tuple[list[str], shapely.STRtree]:
    """The roads that have a name or a number, such as "Burley Road (B668)" or "the A1"."""
    blank = [None] * len(layer.shapes)
    names, shapes = [], []
    for shape, name, number in zip(
        layer.shapes, layer.names or blank, layer.columns.get("ref", blank), strict=True
    ):
        title = name if name and any(map(str.isalpha, name)) else None
        if title or number:
            names.append(f"{title} ({number})" if title and number else title or f"the {number}")
            shapes.append(shape)
    return names, shapely.STRtree(shapes)


def _rough(problem: Problem, distance: float) -> str:
    return quantities.length(problem, float(f"{distance:.2g}"))


def _in_units(problem: Problem, metres: float) -> float:
    return metres / METRES[problem.units] if problem.units else 0.0

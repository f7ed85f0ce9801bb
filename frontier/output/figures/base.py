"""What a map shows whatever the plan: the land, the rules' layers, the roads and the names of places.

It can be large, so it is packed once for a problem, and a browser keeps it under its key.
"""

import hashlib
import json
import weakref
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from frontier.earth.shapes import single_parts
from frontier.land.land import land_of
from frontier.model.arrays import Geometries
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.rules import Rule
from frontier.model.units import METRES
from frontier.output import quantities
from frontier.output.figures.layers import (
    AnyShapes,
    Layer,
    Look,
    drawn,
    encoded,
    layer,
    points,
)
from frontier.output.figures.relief import relief_of
from frontier.output.figures.style import BARRIER, BLUE, GREEN, GREY, ORANGE, VERMILION, tint
from frontier.output.glossary import GLOSSARY
from frontier.output.locations import settlements_of
from frontier.study.choosing import STRUCK_OUT
from frontier.travel.roads import Roads

MOST_VERTICES = 400_000  # of one layer
MOST_NAMES = 3_000
MOST_PEAKS = 30_000
ROAD = {"stroke": "ink", "width": 0.7, "opacity": 0.5}
WATER = {"fill": "#7DB8E8", "stroke": "#4F9BD9"}
SEA = {"fill": tint("#7DB8E8", 0.3)}
HOMES_BROWN = "#96623F"  # also of whatever else the setback protects
BUILT_ON = "Buildings, and land in use"
THEMES: dict[str | None, tuple[str, Look]] = {  # from the bottom up; those of one name share a legend entry
    "slope": ("Too steep", {"fill": tint("#8A6D3B", 0.16)}),
    "sea": ("Sea", SEA),
    "forest": ("Forest", {"fill": tint("#2E6B34", 0.3)}),
    "industrial": ("Industrial land", {"fill": tint("#C75B7A", 0.3)}),
    "reserves": ("Reserves", {"hatch": "#4E8F2F", "stroke": "#4E8F2F"}),
    "wetlands": ("Wetlands", {"hatch": "#2AA1A8"}),
    "airfields": ("Airfields", {"fill": tint("#8E7CC3", 0.45), "stroke": "#8E7CC3"}),
    "in_use": (BUILT_ON, {"fill": tint("#707070", 0.3)}),
    "buildings": (BUILT_ON, {"fill": tint("#707070", 0.6)}),
    "water": ("Water", WATER),
    "power_lines": ("Power lines", {"stroke": "#B08A00", "width": 0.8, "dash": [1, 3]}),
    "roads": ("Roads", ROAD),
    "railways": ("Railways", {"stroke": "ink", "width": 1.6, "dash": [6, 4], "opacity": 0.7}),
    "homes": ("Homes", {"fill": tint("#A8795A", 0.4), "stroke": HOMES_BROWN, "width": 0.6, "radius": 1.3}),
    "schools": ("Schools", {"fill": "#D6459B", "stroke": "#D6459B", "symbol": "diamond", "radius": 3}),
}
OTHER_COLOURS = ("#9467BD", "#C75B7A", "#5F6B7A", "#2AA1A8", "#B08A00")  # none that reads as water or homes
STRUCK = {"hatch": "#B3261E", "stroke": "#B3261E", "width": 1.5}


@dataclass(frozen=True)
class Base:
    """`text` is JSON, and `key` its digest."""

    key: str
    text: str


def base_of(problem: Problem) -> Base:
    """The problem's base map. No digest covers names and labels, so only this very problem shares it."""

    def pack() -> Base:
        text = json.dumps(_base(problem), allow_nan=False)
        return Base(hashlib.sha256(text.encode()).hexdigest()[:24], text)

    return memoize(("base map", weakref.ref(problem)), pack)


def _base(problem: Problem) -> dict[str, Any]:
    whole, projection = problem.outline.projected[0], problem.projection
    guarded = [
        shapely.points(problem.protected_points.projected),
        *(rule.projected for rule in problem.setback_rules),
    ]
    ruled_out = {"fill": tint(GREY, 0.2), "stroke": GREY}
    allowed = {"fill": tint(GREEN, 0.24)}
    return {
        "bounds": _bounds(problem, whole),
        "unit": quantities.distance_unit(problem),
        "frame": projection and vars(projection) | {"metres": METRES[projection.units]},
        "credits": problem.credits,
        "relief": relief_of(problem),
        "ground": layer("Ruled out", _light(whole), ruled_out, help="Too close, or barred by another rule."),
        "region": layer("Allowed land", _light(problem.region), allowed, help=GLOSSARY["Allowed land"]),
        "protected": [pack for shapes in guarded for pack in layer(None, _light(shapes), {})["shapes"]],
        "peaks": _peaks(problem),
        "layers": drawn(
            [*_priced_land(problem), *_features(problem), *_barriers(problem), _protected_points(problem)]
        ),
        "places": _places(problem),
    }


def _bounds(problem: Problem, whole: shapely.Geometry) -> list[float]:
    """The study area, with the communities and facilities that lie outside it."""
    corners = np.vstack(
        [shapely.get_coordinates(whole.envelope), problem.demand.projected, problem.existing.projected]
    )
    return [*corners.min(axis=0).tolist(), *corners.max(axis=0).tolist()]


def _features(problem: Problem) -> list[Layer]:
    """Each rule's shapes in the look of their theme, and the roads."""
    rules = [rule for rule in problem.rules if rule.origin == "layer"]
    plain = [rule for rule in rules if rule.layer.theme not in THEMES]
    found = [_plain_rule(rule, OTHER_COLOURS[k % len(OTHER_COLOURS)]) for k, rule in enumerate(plain)]
    seas = [rule.projected for rule in problem.rules if rule.origin == "coast"]
    found += [
        layer("Sea", _light(shapely.intersection(sea, problem.outline.projected[0])), SEA) for sea in seas
    ]
    for theme, (name, look) in THEMES.items():
        themed = [rule for rule in rules if rule.layer.theme == theme]
        if theme == "roads" and (network := problem.travel.network(problem)):
            found.append(layer(name, _light(np.array(network, dtype=object)), look))
            themed = [] if _is_by_mapped_roads(problem) else themed
        found += [layer(name, _light(rule.projected), look, help=rule.layer.label) for rule in themed]
    return found


def _is_by_mapped_roads(problem: Problem) -> bool:
    """Whether trips follow the same roads that sites keep off, which then need drawing only once."""
    travel = problem.travel
    return isinstance(travel, Roads) and travel.layer is not None and travel.layer.theme == "roads"


def _priced_land(problem: Problem) -> list[Layer]:
    """The shapes in which a site costs more, or less. A raster of prices covers all, and is not drawn."""
    layers = []
    for priced in problem.site_costs.shapes if problem.site_costs else ():
        prices = priced.prices[priced.rows]
        layers.append(
            layer("Land with a price", _light(priced.projected[prices > 0]), {"hatch": tint(ORANGE, 0.5)})
        )
        layers.append(
            layer("Preferred land", _light(priced.projected[prices < 0]), {"hatch": BLUE, "stroke": BLUE})
        )
    return layers


def _barriers(problem: Problem) -> list[Layer]:
    """The planner's own. Those of an extract are on the map anyway, and only a close-up outlines them."""
    if problem.barriers is None or all(each.theme in THEMES for each in problem.barriers.layers):
        return []
    return [layer("Barriers", _light(problem.barriers.projected), BARRIER, help=GLOSSARY["Barrier"])]


def _plain_rule(rule: Rule, colour: str) -> Layer:
    if rule.layer.label.startswith(STRUCK_OUT):
        return layer("Struck out", _light(rule.projected), STRUCK, help=rule.layer.label)
    colour = HOMES_BROWN if rule.distance is None else colour
    fill = {"hatch": colour} if rule.kind == "near" else {"fill": tint(colour, 0.45)}
    name = (
        rule.layer.label if "." in rule.layer.label else rule.layer.label[:1].upper() + rule.layer.label[1:]
    )
    return layer(name, _light(rule.projected), fill | {"stroke": colour, "width": 0.7, "radius": 2.5})


def _protected_points(problem: Problem) -> Layer:
    """Those that are not simply the communities."""
    protected = problem.protected_points
    own = np.flatnonzero(~np.isin(protected.projected @ [1, 1j], problem.demand.projected @ [1, 1j]))
    own = own[:: len(own) // MOST_VERTICES + 1]
    look = {"fill": VERMILION, "symbol": "diamond", "radius": 4 if len(own) <= 200 else 2}
    tips = [protected.given.name(i) for i in own.tolist()] if len(own) <= MOST_NAMES else None
    return points("Protected points", protected.projected[own], look, tips=tips)


def _peaks(problem: Problem) -> Layer | None:
    """A point in every pocket of allowed land, so that those too small to see can be marked."""
    land = land_of(problem)
    kept = np.flatnonzero(np.isfinite(land.clearances) & (land.clearances > 0))[:MOST_PEAKS]
    if len(kept) == 0:
        return None
    look = {"fill": GREEN, "symbol": "diamond", "radius": 2.5}
    return points(
        "Tiny pockets",
        land.voronoi_points[kept],
        look,
        clearances=encoded(land.clearances[kept]),
        help=GLOSSARY["Pocket"],
    )


def _places(problem: Problem) -> Layer | None:
    """The settlements, the largest first, and each name once."""
    settlements, first = settlements_of(problem), dict[str, int]()
    weights = np.bincount(settlements.of_community + 1, problem.weights)[1:]
    for k in np.argsort(-weights, kind="stable")[:MOST_NAMES].tolist():
        first.setdefault(settlements.names[k][:40], k)
    return (
        points(None, settlements.projected[list(first.values())], {}, labels=list(first)) if first else None
    )


def _light(shapes: AnyShapes) -> Geometries:
    """Shapes as they are or, with more vertices than a browser moves well, to a grain that leaves fewer."""
    parts = single_parts(shapes)[0]
    if shapely.get_num_coordinates(parts).sum() <= MOST_VERTICES:
        return parts
    boxes = shapely.bounds(parts)
    sizes, middles = (boxes[:, 2:] - boxes[:, :2]).max(axis=1), (boxes[:, 2:] + boxes[:, :2]) / 2
    grain = float((boxes[:, 2:].max(axis=0) - boxes[:, :2].min(axis=0)).max()) / 20_000 or 1.0
    while True:
        small = sizes < 4 * grain
        dots = middles[small][np.unique(np.floor(middles[small] / grain) @ [1, 1j], return_index=True)[1]]
        large = _simplified(parts[~small], grain)
        if len(dots) + shapely.get_num_coordinates(large).sum() <= MOST_VERTICES:
            return single_parts(np.concatenate([large, shapely.points(dots)]))[0]
        grain *= 2


def _simplified(parts: Geometries, grain: float) -> Geometries:
    """Ring by ring, since GEOS can drop most of a polygon that it simplifies whole. Small holes close."""
    is_area = shapely.get_dimensions(parts) == 2
    rings, owners = shapely.get_rings(parts[is_area], return_index=True)
    kept = (np.diff(owners, prepend=-1) > 0) | (shapely.length(rings) > 8 * grain)
    areas = shapely.polygons(shapely.simplify(rings[kept], grain), indices=owners[kept]) if len(rings) else []
    return np.concatenate([areas, shapely.simplify(parts[~is_area], grain, preserve_topology=False)])

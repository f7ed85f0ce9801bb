"""Layers that miss the study area, which silently switches their rule off."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from frontier.assembly.inputs import Inputs
from frontier.earth.discs import convex_hull
from frontier.earth.plausibility import spread
from frontier.earth.reprojection import reprojected
from frontier.earth.systems import convert
from frontier.model.arrays import Floats, Geometries
from frontier.model.errors import InputError
from frontier.model.layers import Points, Shapes
from frontier.model.problem import Problem
from frontier.model.projection import LocalProjection
from frontier.model.units import METRES

LONG_SETBACK = 10_000.0  # metres from which points may matter to however small a study area
LONG_HAUL = 100_000.0  # the same for facilities
ALWAYS_PRESENT = (None, "homes", "roads")  # the themes whose absence from a place would be odd
HAULED_TO = ("existing", "candidates", "boundary")
CONSEQUENCES = {
    "protect": "it protects nobody there",
    "existing": "it is unlikely to serve anyone",
    "exclude": "it excludes no land",
    "away": "it keeps sites away from nothing",
}
ADVICE = "Check that the files cover the same place, and that each has the right coordinate system."
SWAPPED = "It fits when latitude and longitude, or x and y, are swapped."


@dataclass(frozen=True, eq=False)
class Judged:
    """A layer in a role, with the system that it is read in, and any fixed distance of its rule."""

    role: str
    layer: Points | Shapes
    label: str
    crs: str | None
    distance: float | None


def missed_layers(problem: Problem, inputs: Inputs, layers: list[Judged]) -> list[str]:
    """A warning for each layer that is too far to matter, and one if no community is in the study area."""
    outline, towns = problem.outline.projected[0], convex_hull(problem.demand.projected)
    warnings = []
    for judged in layers:
        layer = judged.layer
        if judged.role == "communities" or (isinstance(layer, Points) and not len(layer)):
            continue
        if isinstance(layer, Shapes) and layer.theme not in ALWAYS_PRESENT:
            continue
        area = towns if judged.role in HAULED_TO else outline
        reach = _reach(problem, judged, outline if judged.role == "existing" else area)
        if not _reaches(judged, area, reach, problem.projection, swapped=False):
            fits = _reaches(judged, area, reach, problem.projection, swapped=True)
            where = "is near the communities" if area is towns else "reaches the study area"
            result = f", so {CONSEQUENCES[judged.role]}" if judged.role in CONSEQUENCES else ""
            warnings.append(f"Nothing in {judged.label} {where}{result}. {SWAPPED if fits else ADVICE}")
    return warnings + (_empty_outline(problem, layers[0]) if inputs.boundary or inputs.box else [])


def _empty_outline(problem: Problem, communities: Judged) -> list[str]:
    outline, margin = problem.outline.projected[0], problem.outline.margin
    if _reaches(communities, outline, margin, problem.projection, swapped=False):
        return []
    fits = _reaches(communities, outline, margin, problem.projection, swapped=True)
    advice = "Some do when latitude and longitude, or x and y, are swapped." if fits else ADVICE
    return [f"No community lies inside {problem.outline.layer.label}. {advice}"]


def _reach(problem: Problem, judged: Judged, area: Geometry) -> float:
    """How far from the area a layer can still matter. D and trips are taken to scale with its size."""
    if judged.distance is not None:
        return judged.distance + problem.site_radius
    west, south, east, north = area.bounds
    across = float(np.hypot(east - west, north - south))
    is_haul = judged.role in HAULED_TO
    if problem.projection is None:
        return (across or np.inf) * (5 if is_haul else 1)
    metre = 1 / METRES[problem.projection.units]
    return max(across, LONG_HAUL * metre) if is_haul else max(across / 2, LONG_SETBACK * metre)


def _reaches(
    judged: Judged, area: Geometry, reach: float, projection: LocalProjection | None, *, swapped: bool
) -> bool:
    """Whether any of a layer lies within reach of an area on the map. A few vertices mostly settle it."""
    layer, order = judged.layer, slice(None, None, -1 if swapped else 1)
    shapely.prepare(area)
    if isinstance(layer, Points):
        samples = (spread(layer.xy), layer.xy)
        return any(_any_within(_on_map(xy[:, order], judged.crs, projection), area, reach) for xy in samples)
    shapes = np.array(layer.shapes, dtype=object)
    some = spread(shapely.get_coordinates(spread(shapes)))
    if _any_within(_on_map(some[:, order], judged.crs, projection), area, reach):
        return True
    if not len(shapes):
        return False
    turned = (
        Shapes(tuple(shapely.transform(shapes, lambda xy: xy[:, order])), layer.crs) if swapped else layer
    )
    metres = 1.01 * (projection.radius + reach * METRES[projection.units]) if projection else 0.0
    try:
        return _any_within(reprojected(turned, judged.crs, projection, metres).parts, area, reach)
    except InputError:
        return False  # swapped numbers need not be places at all


def _on_map(xy: Floats, crs: str | None, projection: LocalProjection | None) -> Geometries:
    if projection is not None and crs is not None and len(xy):
        lonlat = convert(xy, crs)
        xy = projection.project(lonlat[(np.abs(lonlat) <= (540, 90)).all(axis=1)])
    return np.asarray(shapely.points(xy[np.isfinite(xy).all(axis=1)]))


def _any_within(shapes: Geometries, area: Geometry, reach: float) -> bool:
    return bool(shapely.dwithin(area, shapes, reach).any())

"""Put layers in any coordinate systems on one flat map."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from frontier.assembly.inputs import Box, Inputs
from frontier.earth import projection
from frontier.earth.systems import coordinate_system, layer_system, to_degrees
from frontier.model import wording
from frontier.model.arrays import Floats, frozen
from frontier.model.errors import InputError
from frontier.model.frame import Frame
from frontier.model.layers import Areas, Points
from frontier.model.limits import MAX_MAGNITUDE, MAX_VERTICES
from frontier.model.problem import Places, Problem
from frontier.model.units import METRES
from frontier.travel.straight import Straight

LONE_POINT_REACH = 10.0  # half the side of the square around a single point, in km on the earth
BOUNDARY_REACH = 1_000_000.0  # metres beyond twice the points' radius in which a boundary is used
DISTORTED = "The area is so large that a flat map distorts distances"
NOWHERE = np.empty((0, 2))


def placed_problem(inputs: Inputs) -> Problem:
    """The problem with its layers on the flat map and its land worked out, and with straight-line travel."""
    communities, box, exclude, units = inputs.communities, inputs.box, inputs.exclude, inputs.units
    boundary, existing = next(iter(inputs.boundaries), None), next(iter(inputs.existing), None)
    protect = None if inputs.protect is None else next(iter(inputs.protect), Points(NOWHERE))
    inside = [
        *([_box_area(box, communities.crs)] if box is not None else []),
        *([boundary] if boundary else []),
    ]
    _check(communities, [*inside, *exclude], units)
    layers = {
        "the communities": communities,
        "the protected points": Points(NOWHERE) if protect is None else protect,
        "the existing facilities": Points(NOWHERE) if existing is None else existing,
    }
    notices: list[str] = []

    def system(layer: Points | Areas, label: str) -> str:
        crs, assumed = layer_system(layer, label, communities)
        notices.extend(assumed)
        return crs or ""

    systems = {id(layer): system(layer, label) for label, layer in layers.items()}
    systems |= {id(areas): system(areas, areas.label) for areas in (*inside, *exclude)}
    frame, margin = None, 0.0
    if communities.crs is None:
        grounds = [layer.xy for layer in layers.values()]
        shapes = [projection.merged(list(areas.shapes)) for areas in (*inside, *exclude)]
    else:
        grounds = [
            to_degrees(layer, systems[id(layer)], label) if len(layer) else NOWHERE
            for label, layer in layers.items()
        ]
        frame, shapes, margin = _project(grounds, inside, exclude, systems, units, notices)
    demand, protected, facilities = (
        Places(layer, frozen(frame.flatten(ground) if frame else ground), frozen(ground))
        for layer, ground in zip(layers.values(), grounds, strict=True)
    )
    if protect is None:
        protected = demand if communities.protected is None else demand.subset(communities.protected)
    outline, label = _outline(demand, frame, inside, shapes[: len(inside)], notices)
    for areas, shape in zip(exclude, shapes[len(inside) :], strict=True):
        if not shape.intersects(outline):
            notices.append(f"Nothing in {areas.label} overlaps the region, so it excludes no land.")
    excluded = projection.merged(shapely.intersection(shapes[len(inside) :] or shapely.Polygon(), outline))
    region = projection.merged(outline.difference(projection.merged(shapes[len(inside) :] or excluded)))
    if inside or exclude:
        west, south, east, north = bounds = outline.bounds
        rounding = max(1e-9 * max(east - west, north - south), 100 * float(np.spacing(np.abs(bounds).max())))
        region = projection.without_slivers(region, max(2 * margin, rounding))
    if region.is_empty or (margin and region.buffer(-margin).is_empty):
        raise InputError(f"The excluded areas cover all of {label}, so no land is left for a site.")
    return Problem(
        demand,
        protected,
        facilities,
        region,
        margin,
        excluded,
        frame,
        label,
        tuple(notices),
        travel=Straight(),
        objective=inputs.objective,
    )


def _check(communities: Points, layers: Sequence[Areas], units: str) -> None:
    if units not in METRES:
        raise InputError(f"The unit must be one of {', '.join(METRES)}, not '{units}'.")
    if len(communities) == 0:
        raise InputError("There are no communities to serve.")
    if not communities.weights.any():
        raise InputError("Every weight is zero, so there is nobody to serve.")
    for areas in layers:
        shapes = np.array(areas.shapes, dtype=object)
        if len(shapes) == 0 or not (shapely.get_dimensions(shapes) == 2).all():
            raise InputError(f"Only polygons can describe land, and {areas.label} holds something else.")
        if shapely.get_num_coordinates(shapes).sum() > MAX_VERTICES:
            raise InputError(f"There are more than {MAX_VERTICES:,} vertices in {areas.label}: simplify it.")
        if not (np.abs(shapely.get_coordinates(shapes)) <= MAX_MAGNITUDE).all():
            raise InputError(f"A coordinate in {areas.label} is missing or infinite.")


def _box_area(box: Box, crs: str | None) -> Areas:
    if len(box) != 4 or not (np.abs(box) <= MAX_MAGNITUDE).all():
        raise InputError("The box needs four finite numbers: X0,Y0,X1,Y1.")
    west, south, east, north = box
    degrees = crs is not None and coordinate_system(crs).is_geographic
    if degrees and west > 0 > east:
        east += 360
    if west >= east or south >= north:
        raise InputError("The box X0,Y0,X1,Y1 needs X0 below X1 and Y0 below Y1.")
    if degrees and not (south >= -90 and north <= 90 and west >= -360 and east <= min(west + 360, 540)):
        raise InputError("The box must be in degrees, as the communities are: west, south, east, north.")
    shape = shapely.box(west, south, east, north)
    return Areas((shape.segmentize(90) if degrees else shape,), crs, "the box")


def _project(
    grounds: Sequence[Floats],
    inside: Sequence[Areas],
    exclude: Sequence[Areas],
    systems: dict[int, str],
    units: str,
    notices: list[str],
) -> tuple[Frame, list[Geometry], float]:
    """A map that covers the points and the region, every layer on it, and the layers' margin."""
    points = np.vstack(grounds)
    lon, lat, radius = disc = projection.enclosing_disc(points)
    projection.fit_frame(disc, units)  # refuse points that span too much before any work on polygons
    reach = min(2 * radius, radius + BOUNDARY_REACH) + BOUNDARY_REACH
    for areas in (*inside, *exclude):
        in_degrees = coordinate_system(systems[id(areas)]).is_geographic
        if in_degrees and any(map(projection.crosses_date_line, shapely.get_parts(list(areas.shapes)))):
            notices.append(f"An outline in {areas.label} is read as crossing the 180th meridian.")
    outlines = []
    for areas in inside:
        shape, cut = projection.in_degrees(areas, systems[id(areas)], (lon, lat, reach))
        if shape.is_empty:
            raise InputError(
                f"No part of {areas.label} is near the communities: check that the files cover the same "
                "place, and that latitude and longitude are not swapped."
            )
        if cut:
            notices.append(f"Parts of {areas.label} over {reach / 1000:,.0f} km away are not used.")
        outlines.append(shape)
    if outlines:
        disc = projection.enclosing_disc(np.vstack([points, shapely.get_coordinates(outlines)]))
    elif _in_line(grounds[0]) or _in_line(projection.fit_frame(disc, units).flatten(grounds[0])):
        disc = (lon, lat, 2.5 * radius + 1500 * LONE_POINT_REACH)  # room for the widened hull
    frame = projection.fit_frame(disc, units)
    if frame.distortion > 0.01:
        notices.append(
            f"{DISTORTED} by up to {wording.up(100 * frame.distortion, 2)}%. "
            "Costs and setbacks are measured on the ground, but plans may be a little further from "
            "the best, and proofs are looser."
        )
    covered = (frame.lon, frame.lat, frame.radius)
    outlines += [projection.in_degrees(areas, systems[id(areas)], covered)[0] for areas in exclude]
    flat = [projection.flattened(shape, frame) for shape in outlines]
    return frame, [shape for shape, _ in flat], max((margin for _, margin in flat), default=0.0)


def _outline(
    demand: Places,
    frame: Frame | None,
    inside: Sequence[Areas],
    shapes: Sequence[Geometry],
    notices: list[str],
) -> tuple[Geometry, str]:
    """The area that sites must be inside, and its name."""
    if inside:
        label = " and ".join(areas.label for areas in inside)
        outline = projection.merged(shapely.intersection_all(shapes))
        if outline.is_empty:
            raise InputError(f"No area lies inside {label}.")
        outside = int((~shapely.intersects_xy(outline, demand.flat)).sum())
        if outside == len(demand):
            notices.append(
                f"No community lies inside {label}. Check that the files cover the same place, and that "
                "latitude and longitude are not swapped."
            )
        return outline, label
    hull = projection.convex_hull(demand.flat)
    if not (_in_line(demand.flat) or _in_line(demand.ground)):
        return hull, "the convex hull of the communities"
    unit = 1000 / METRES[frame.units] if frame else 1.0
    reach = float(np.hypot(*np.ptp(demand.flat, axis=0))) / 2 or LONE_POINT_REACH * unit
    notices.append(f"The communities enclose no area, so sites may lie up to {reach:g} to each side of them.")
    widened = hull.buffer(reach, cap_style="square", quad_segs=2)
    return widened, "the widened hull of the communities"


def _in_line(xy: Floats) -> bool:
    hull = projection.convex_hull(xy - xy[0])
    return bool(hull.area <= 1e-7 * hull.length**2)

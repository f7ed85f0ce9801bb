"""The flat map for a study, and the area on it that sites must be inside."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from frontier.assembly.inputs import Inputs
from frontier.assembly.placer import Placer
from frontier.assembly.places import points_that_matter
from frontier.earth import projection
from frontier.earth.flattening import flattened
from frontier.earth.projection import Disc
from frontier.earth.shapes import area_of, joined, polygons_in
from frontier.earth.systems import coordinate_system
from frontier.model import wording
from frontier.model.arrays import Floats, Geometries
from frontier.model.errors import InputError
from frontier.model.layers import Areas, Points, Shapes
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.rules import Rule

LONE_POINT_REACH = 10.0  # half the side of the square around a single point, in km on the earth
BOUNDARY_REACH = 1_000_000.0  # metres beyond twice the points' radius in which a boundary is always used
WHOLE_RADIUS = 1_800_000.0  # a study area up to this radius is used whole: the map distorts it by 2%
CANDIDATE_ROOM = 1.0  # metres by which the hull passes the outermost candidates
DISTORTED = "The area is so large that a flat map distorts distances"


def box_layer(inputs: Inputs) -> Areas | None:
    """The box as a layer in the communities' system."""
    if inputs.box is None:
        return None
    if not (np.abs(inputs.box) <= MAX_MAGNITUDE).all():
        raise InputError("The box needs four finite numbers: X0,Y0,X1,Y1.")
    (west, south, east, north), crs = inputs.box, inputs.communities.crs
    degrees = crs is not None and coordinate_system(crs).is_geographic
    if degrees and west > 0 > east:
        east += 360
    if west >= east or south >= north:
        raise InputError("The box X0,Y0,X1,Y1 needs X0 below X1 and Y0 below Y1.")
    if degrees and not (south >= -90 and north <= 90 and west >= -360 and east <= min(west + 360, 540)):
        raise InputError("The box must be in degrees, as the communities are: west, south, east, north.")
    shape = shapely.box(west, south, east, north)
    return Areas((shape.segmentize(90) if degrees else shape,), crs, "the box")


def fitted_frame(
    placer: Placer, box: Areas | None, points: Points | None, parcels: Shapes | None
) -> tuple[Placer, Disc | None]:
    """The placer with a map of the study area and the points that matter, and the disc it is trimmed to."""
    inputs, trim = placer.inputs, None
    if inputs.communities.crs is None:
        return placer, None
    covered = placer.ground(inputs.communities)
    if box or inputs.boundaries:
        corners, trim = _corners(placer, box, projection.enclosing_disc(covered))
        covered = np.vstack([covered, corners])
    else:
        covered = _around_hull(placer, covered, points, parcels)
    disc = projection.enclosing_disc(covered)
    kept = points_that_matter(placer, disc, points)
    layers = (*(inputs.protect or ()), *inputs.existing)
    others = [placer.ground(layer)[kept[layer]] for layer in layers if layer in kept]
    if any((projection.metres_from(disc, ground) > disc[2]).any() for ground in others if len(ground)):
        disc = projection.enclosing_disc(np.vstack([covered, *others]))
    frame = projection.fit_frame(disc, inputs.units)
    if frame.distortion > 0.01:
        placer.notices.append(
            f"{DISTORTED} by up to {wording.up(100 * frame.distortion, 2)}%. "
            "Costs, setbacks and proofs are measured on the ground, but plans may be a little further "
            "from the best."
        )
    return replace(placer, frame=frame, kept=kept), trim


def study_area(placer: Placer, box: Areas | None, trim: Disc | None, flat: Floats) -> tuple[Rule, list[Rule]]:
    """The problem's outline, and the rules that it stands for. With none, it is the hull of these points."""
    inputs = placer.inputs
    rules = [placer.rule("inside", layer, origin="boundary") for layer in inputs.boundaries]
    boxes = [] if box is None else [placer.rule("inside", box, origin="box")]
    margin = max((rule.margin for rule in (*boxes, *rules)), default=0.0)
    if boxes or rules:
        label = _label(inputs, box)
        area = _common([rule.flat for rule in boxes], [rule.flat for rule in rules], label)
        if len(rules) > 1:
            also = ", and inside the box" if box else ""
            placer.notices.append(f"Sites may lie inside any of the {len(rules)} boundaries{also}.")
        if margin and inputs.site_radius:  # a site may span a seam that rounding opened between two polygons
            area = area.buffer(margin, join_style="mitre").buffer(-margin, join_style="mitre")
    else:
        area, label = _hull(placer, flat)
    if trim and placer.frame:
        area = area_of(area.intersection(shapely.Polygon(placer.frame.flatten(projection.rim(trim)))))
        placer.notices.append(
            f"Parts of {label} over {trim[2] / 1000:,.0f} km away are not used, so the largest D and all "
            "proofs speak only of the rest."
        )
        label = f"the part of {label} within {trim[2] / 1000:,.0f} km of the communities' centre"
    outline = Rule(
        kind="inside",
        layer=Areas((), label=label),
        distance=0.0,
        flat=np.array([area], dtype=object),
        margin=margin,
        origin="outline",
    )
    return outline, [*boxes, *rules]


def _around_hull(
    placer: Placer, communities: Floats, points: Points | None, parcels: Shapes | None
) -> Floats:
    """Longitudes and latitudes that a map must cover if the study area is the hull."""
    inputs, covered = placer.inputs, communities
    if points is not None:
        covered = np.vstack([covered, placer.ground(points)])
    if parcels is not None:
        covered = np.vstack([covered, placer.vertices(parcels)])
    lon, lat, radius = disc = projection.enclosing_disc(covered)
    room = 0.0 if inputs.candidates is None else 3 * (inputs.site_radius * placer.metres + CANDIDATE_ROOM)
    if _in_line(covered) or _in_line(projection.fit_frame(disc, inputs.units).flatten(covered)):
        room += 1.5 * (radius + 1000 * LONE_POINT_REACH)  # for the widened hull
    return projection.rim((lon, lat, radius + room)) if room else covered


def _corners(placer: Placer, box: Areas | None, disc: Disc) -> tuple[Floats, Disc | None]:
    """Points around the area inside the box and the boundaries, and the disc that it must be trimmed to."""
    inputs, (lon, lat, radius) = placer.inputs, disc
    frame = projection.fit_frame(disc, inputs.units)  # refuses points that span too much, before any polygon
    near = (lon, lat, min(2 * radius, radius + BOUNDARY_REACH) + BOUNDARY_REACH)
    reach, label = max(1.01 * near[2], 2 * WHOLE_RADIUS), _label(inputs, box)
    placed = [
        [flattened(layer, placer.systems[layer][0], frame, reach) for layer in layers]
        for layers in ([box] if box else [], inputs.boundaries)
    ]
    boxes, boundaries = ([each.parts for each in group] for group in placed)
    is_cut = all(any(each.is_cut for each in group) for group in placed if group)
    circle = shapely.Polygon(frame.flatten(projection.rim(near)))
    for parts, name in ((boxes, "the box"), (boundaries, _label(inputs, None))):
        if parts and not shapely.intersects(np.concatenate(parts), circle).any():
            raise InputError(
                f"No part of {name} is near the communities: check that the files cover the same place, and "
                "that latitude and longitude are not swapped."
            )
    area = (
        _common(boxes, boundaries, label)
        if boxes
        else shapely.geometrycollections(np.concatenate(boundaries))
    )
    corners = frame.unflatten(shapely.get_coordinates(area.convex_hull))
    everything = np.vstack([corners, projection.rim(disc)])
    if circle.covers(area.convex_hull) or projection.enclosing_disc(everything)[2] <= WHOLE_RADIUS:
        return corners, (lon, lat, reach) if is_cut else None
    pieces = shapely.intersection(shapely.get_parts(area), circle)
    if shapely.is_empty(pieces).all():
        raise InputError(f"No area near the communities lies inside {label}.")
    return frame.unflatten(shapely.get_coordinates(shapely.geometrycollections(pieces).convex_hull)), near


def _common(boxes: list[Geometries], boundaries: list[Geometries], label: str) -> Geometry:
    """The area that is inside the box, and inside any boundary."""
    areas = [joined(polygons_in(np.concatenate(parts))) for parts in (boxes, boundaries) if parts]
    area = area_of(areas[0].intersection(areas[1])) if len(areas) > 1 else areas[0]
    if area.is_empty:
        raise InputError(f"No area lies inside {label}.")
    return area


def _label(inputs: Inputs, box: Areas | None) -> str:
    boundaries = " or ".join(layer.label for layer in inputs.boundaries)
    return " and ".join(filter(None, [box.label if box else "", boundaries]))


def _hull(placer: Placer, flat: Floats) -> tuple[Geometry, str]:
    inputs, frame = placer.inputs, placer.frame
    hull, whose = projection.convex_hull(flat), "the communities"
    room = 0.0
    if inputs.candidates is not None:
        whose = "the communities and candidates"
        room = 1.02 * inputs.site_radius + (CANDIDATE_ROOM / placer.metres if frame else 0.0)
    if not (_in_line(flat) or (frame and _in_line(frame.unflatten(flat)))):
        return hull.buffer(room) if room else hull, f"the convex hull of {whose}"
    unit = 1000 / placer.metres if frame else 1.0
    reach = float(np.hypot(*np.ptp(flat, axis=0))) / 2 or LONE_POINT_REACH * unit
    if inputs.candidates is None:
        placer.notices.append(
            f"The communities enclose no area, so sites may lie up to {reach:g} to each side of them."
        )
    return hull.buffer(reach + room, cap_style="square", quad_segs=2), f"the widened hull of {whose}"


def _in_line(xy: Floats) -> bool:
    hull = projection.convex_hull(xy - xy[0])
    return bool(hull.area <= 1e-7 * hull.length**2)

"""The local projection for a study, and the area on it that sites must be inside."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from frontier.assembly.inputs import Inputs
from frontier.assembly.point_layers import points_that_matter
from frontier.assembly.projector import Projector
from frontier.earth import discs
from frontier.earth.discs import Disc
from frontier.earth.reprojection import reprojected
from frontier.earth.shapes import area_of, joined, mitred, polygons_in
from frontier.earth.systems import coordinate_system
from frontier.model import wording
from frontier.model.arrays import Floats, Geometries
from frontier.model.errors import InputError
from frontier.model.layers import Areas, Points, Shapes
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.rules import Rule

LONE_POINT_ROOM = 10.0  # half the side of the square around a single point, in km on the earth
BOUNDARY_RADIUS = 1_000_000.0  # metres beyond twice the points' radius in which a boundary is always used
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


def fitted_projection(
    projector: Projector, box: Areas | None, points: Points | None, parcels: Shapes | None
) -> tuple[Projector, Disc | None]:
    """The projector with a map of the study area and the points that matter, and any disc to trim it to."""
    inputs, trim = projector.inputs, None
    if inputs.communities.crs is None:
        return projector, None
    covered = projector.lonlat(inputs.communities)
    if box or inputs.boundary:
        corners, trim = _corners(projector, box, discs.enclosing_disc(covered))
        covered = np.vstack([covered, corners])
    else:
        covered = _around_hull(projector, covered, points, parcels)
    disc = discs.enclosing_disc(covered)
    kept = points_that_matter(projector, disc, points)
    layers = (*(inputs.protect or ()), *inputs.existing)
    others = [projector.lonlat(layer)[kept[layer]] for layer in layers if layer in kept]
    if any((discs.metres_from(disc, lonlat) > disc[2]).any() for lonlat in others if len(lonlat)):
        disc = discs.enclosing_disc(np.vstack([covered, *others]))
    projection = discs.fit_projection(disc, inputs.units)
    if projection.distortion > 0.01:
        projector.notices.append(
            f"{DISTORTED} by up to {wording.up(100 * projection.distortion, 2)}%. "
            "Costs, setbacks and proofs are measured on the ground, but plans may be a little further "
            "from the best."
        )
    return replace(projector, projection=projection, kept=kept), trim


def study_area(
    projector: Projector, box: Areas | None, trim: Disc | None, projected: Floats
) -> tuple[Rule, list[Rule]]:
    """The problem's outline, and the rules that it stands for. With none, it is the hull of these points."""
    inputs = projector.inputs
    rules = [projector.rule("inside", layer, origin="boundary") for layer in inputs.boundary]
    boxes = [] if box is None else [projector.rule("inside", box, origin="box")]
    margin = max((rule.margin for rule in (*boxes, *rules)), default=0.0)
    if boxes or rules:
        label = _label(inputs, box)
        area = _common([rule.projected for rule in boxes], [rule.projected for rule in rules], label)
        if len(rules) > 1:
            also = ", and inside the box" if box else ""
            projector.notices.append(f"Sites may lie inside any of the {len(rules)} boundaries{also}.")
        if margin and inputs.site_radius:  # a site may span a seam that rounding opened between two polygons
            closed = mitred(mitred(area, margin), -margin)
            area = closed if abs(closed.area - area.area) <= 2 * margin * area.length else area
    else:
        area, label = _hull(projector, projected)
    if trim and projector.projection:
        area = area_of(
            area.intersection(shapely.Polygon(projector.projection.project(discs.disc_boundary(trim))))
        )
        projector.notices.append(
            f"Parts of {label} over {trim[2] / 1000:,.0f} km away are not used, so the largest D and all "
            "proofs speak only of the rest."
        )
        label = f"the part of {label} within {trim[2] / 1000:,.0f} km of the communities' centre"
    outline = Rule(
        kind="inside",
        layer=Areas((), label=label),
        distance=0.0,
        projected=np.array([area], dtype=object),
        margin=margin,
        origin="outline",
    )
    return outline, [*boxes, *rules]


def _around_hull(
    projector: Projector, communities: Floats, points: Points | None, parcels: Shapes | None
) -> Floats:
    """Longitudes and latitudes that a map must cover if the study area is the hull."""
    inputs, covered = projector.inputs, communities
    if points is not None:
        covered = np.vstack([covered, projector.lonlat(points)])
    if parcels is not None:
        covered = np.vstack([covered, projector.vertices(parcels)])
    lon, lat, radius = disc = discs.enclosing_disc(covered)
    room = 0.0 if inputs.candidates is None else 3 * (inputs.site_radius * projector.metres + CANDIDATE_ROOM)
    if _in_line(covered) or _in_line(discs.fit_projection(disc, inputs.units).project(covered)):
        room += 1.5 * (radius + 1000 * LONE_POINT_ROOM)  # for the widened hull
    return discs.disc_boundary((lon, lat, radius + room)) if room else covered


def _corners(projector: Projector, box: Areas | None, disc: Disc) -> tuple[Floats, Disc | None]:
    """Points around the area inside the box and the boundaries, and the disc that it must be trimmed to."""
    inputs, (lon, lat, radius) = projector.inputs, disc
    projection = discs.fit_projection(disc, inputs.units)  # first, to refuse points that span too much
    near = (lon, lat, min(2 * radius, radius + BOUNDARY_RADIUS) + BOUNDARY_RADIUS)
    window, label = max(1.01 * near[2], 2 * WHOLE_RADIUS), _label(inputs, box)
    placed = [
        [reprojected(layer, projector.systems[layer][0], projection, window) for layer in layers]
        for layers in ([box] if box else [], inputs.boundary)
    ]
    boxes, boundaries = ([each.parts for each in group] for group in placed)
    is_cut = all(any(each.is_cut for each in group) for group in placed if group)
    circle = shapely.Polygon(projection.project(discs.disc_boundary(near)))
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
    corners = projection.unproject(shapely.get_coordinates(area.convex_hull))
    everything = np.vstack([corners, discs.disc_boundary(disc)])
    if circle.covers(area.convex_hull) or discs.enclosing_disc(everything)[2] <= WHOLE_RADIUS:
        return corners, (lon, lat, window) if is_cut else None
    pieces = shapely.intersection(shapely.get_parts(area), circle)
    if shapely.is_empty(pieces).all():
        raise InputError(f"No area near the communities lies inside {label}.")
    return projection.unproject(
        shapely.get_coordinates(shapely.geometrycollections(pieces).convex_hull)
    ), near


def _common(boxes: list[Geometries], boundaries: list[Geometries], label: str) -> Geometry:
    """The area that is inside the box, and inside any boundary."""
    areas = [joined(polygons_in(np.concatenate(parts))) for parts in (boxes, boundaries) if parts]
    area = area_of(areas[0].intersection(areas[1])) if len(areas) > 1 else areas[0]
    if area.is_empty:
        raise InputError(f"No area lies inside {label}.")
    return area


def _label(inputs: Inputs, box: Areas | None) -> str:
    boundaries = " or ".join(layer.label for layer in inputs.boundary)
    return " and ".join(filter(None, [box.label if box else "", boundaries]))


def _hull(projector: Projector, projected: Floats) -> tuple[Geometry, str]:
    inputs, projection = projector.inputs, projector.projection
    hull, whose = discs.convex_hull(projected), "the communities"
    room = 0.0
    if inputs.candidates is not None:
        whose = "the communities and candidates"
        room = 1.02 * inputs.site_radius + (CANDIDATE_ROOM / projector.metres if projection else 0.0)
    if not (_in_line(projected) or (projection and _in_line(projection.unproject(projected)))):
        return hull.buffer(room) if room else hull, f"the convex hull of {whose}"
    unit = 1000 / projector.metres if projection else 1.0
    width = float(np.hypot(*np.ptp(projected, axis=0))) / 2 or LONE_POINT_ROOM * unit
    if inputs.candidates is None:
        projector.notices.append(
            f"The communities enclose no area, so sites may lie up to {width:g} to each side of them."
        )
    return hull.buffer(width + room, cap_style="square", quad_segs=2), f"the widened hull of {whose}"


def _in_line(xy: Floats) -> bool:
    hull = discs.convex_hull(xy - xy[0])
    return bool(hull.area <= 1e-7 * hull.length**2)

"""A hairline offset of an area with very many rings.

GEOS's buffer takes time that grows with the square of their number. Here each ring is offset alone, and the
result is the faces of their arrangement that have a positive winding number.
"""

import numpy as np
import shapely
from shapely import Geometry

from frontier.earth.shapes import joined, polygons_in

FEW_RINGS = 200


def offset(area: Geometry, distance: float, mitre_limit: float) -> Geometry:
    """A valid area grown by a distance, or shrunk by a negative one, with mitred corners."""
    rings, owners = shapely.get_rings(polygons_in(area), return_index=True)
    if len(rings) <= FEW_RINGS:
        return shapely.buffer(area, distance, join_style="mitre", mitre_limit=mitre_limit)
    signs = np.where(np.diff(owners, prepend=-1) > 0, 1, -1)  # a polygon's shell, and then its holes
    moved = shapely.buffer(
        shapely.polygons(rings), signs * distance, join_style="mitre", mitre_limit=mitre_limit
    )
    edges = shapely.union_all(shapely.multilinestrings(shapely.get_rings(polygons_in(moved))))
    faces = shapely.get_parts(shapely.polygonize([edges]))
    holders, held = shapely.STRtree(shapely.point_on_surface(faces)).query(moved, predicate="intersects")
    kept = faces[np.bincount(held, signs[holders], len(faces)) > 0]
    result = shapely.multipolygons(kept) if len(kept) else shapely.Polygon()
    if distance < 0:
        return result if result.is_valid else joined(kept)
    return shapely.coverage_union_all(kept)  # where grown parts overlap, kept faces are neighbours

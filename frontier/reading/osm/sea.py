"""The sea, from the pieces of coastline in an extract. Each is drawn with the land on its left."""

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.arrays import Floats, Geometries
from frontier.reading.osm.metres import widened
from frontier.reading.osm.parsing import Found

MARGIN = 2_000.0  # metres of sea that are drawn beyond the outline and the coast
EDGE = 100.0  # metres inside the outline, within which a cut may end the coast
BESIDE = 1e-7  # degrees
RAYS, MOST_LOOKS = 32, 20_000
MOST_AFLOAT = 0.05  # of the homes, such as houseboats


def sea_of(name: str, coast: Found, outline: Geometry | None, homes: Found) -> tuple[Found, list[str]]:
    """Polygons of sea, and a warning if the coast has gaps."""
    if not coast.shapes:
        return Found(), []
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(coast.shapes), directed=True))
    known = shapely.box(*shapely.total_bounds([*lines, outline]))
    frame = widened(shapely.boundary(known), MARGIN).envelope
    land = shapely.Polygon() if outline is None else widened(shapely.make_valid(outline), -EDGE)
    unclosed = lines[~shapely.is_closed(lines)]
    ends = np.concatenate([shapely.get_point(unclosed, 0), shapely.get_point(unclosed, -1)])
    cuts: list[Geometry] = []
    for end in shapely.get_coordinates(ends):
        cuts.append(_way_out(end, frame, land, [*lines, *cuts]))
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([*lines, *cuts, frame.boundary])]))
    seas = faces[_shore_lengths(faces, lines, -1) > _shore_lengths(faces, lines, 1)]
    dwellings = shapely.STRtree(homes.shapes).query(seas, "contains")[0]
    is_sea = np.bincount(dwellings, minlength=len(seas)) <= max(MOST_AFLOAT * len(homes.shapes), 1)
    is_sound = is_sea.all() and not shapely.intersects(land, ends).any()
    warning = f"The coastline in {name} has gaps or runs the wrong way, so check that no site lies at sea."
    return Found(list(seas[is_sea]), [{"kind": "sea"}] * int(is_sea.sum())), [] if is_sound else [warning]


def _way_out(end: Floats, frame: Geometry, land: Geometry, lines: list[Geometry]) -> Geometry:
    """A line from a loose end out of the frame. It crosses the fewest others, then the least land."""
    angles = np.linspace(0, 2 * np.pi, RAYS, endpoint=False)
    steps = np.column_stack([np.cos(angles), np.sin(angles)])
    far = end + frame.length * steps
    rays = shapely.linestrings(np.stack([np.broadcast_to(end, far.shape), far], axis=1))
    clear = shapely.linestrings(np.stack([end + BESIDE * steps, far], axis=1))
    framed = shapely.intersection(clear, frame)
    crossed = np.bincount(shapely.STRtree(lines).query(framed, "intersects")[0], minlength=RAYS)
    overland = shapely.length(shapely.intersection(framed, land))
    best = np.lexsort((shapely.length(framed), overland, crossed))[0]
    return shapely.intersection(rays[best], frame.buffer(BESIDE))


def _shore_lengths(faces: Geometries, lines: Geometries, side: int) -> Floats:
    """How much of the coast has each face on its left (1) or on its right (-1)."""
    xy, line = shapely.get_coordinates(lines, return_index=True)
    starts = np.flatnonzero(line[1:] == line[:-1])
    firsts = starts[np.diff(line[starts], prepend=-1) > 0]  # so that no small island is passed over
    starts = np.union1d(starts[:: 1 + len(starts) // MOST_LOOKS], firsts)
    steps = xy[starts + 1] - xy[starts]
    lengths = np.hypot(*steps.T)
    beside = xy[starts] + steps / 2 + side * BESIDE * steps[:, ::-1] * (-1, 1) / lengths[:, None]
    face, point = shapely.STRtree(shapely.points(beside)).query(faces, "contains")
    return np.bincount(face, lengths[point], len(faces)).astype(np.float64)

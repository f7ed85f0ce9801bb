"""Service areas for any travel over open ground, traced from trips at the points of a lattice."""

from collections.abc import Callable

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.arrays import Floats, Ints

LINES = 160  # of the lattice, each way
HALVINGS = 12
TIE = 1e-9  # rectilinear trips tie over whole areas, where rounding must not choose
POINTS_AT_ONCE = 4_000


def nearest_areas(trips_from: Callable[[Floats], Floats], count: int, within: Geometry) -> list[Geometry]:
    """The part of an area that is nearest to each of `count` facilities. The first wins a tie.

    `trips_from` gives a row for each facility, of the trips from some points on the flat map.
    """

    def owners(points: Floats) -> Ints:
        tables = map(trips_from, np.array_split(points, 1 + len(points) // POINTS_AT_ONCE))
        return np.concatenate([(table <= table.min(axis=0) * (1 + TIE)).argmax(axis=0) for table in tables])

    if within.is_empty:
        return [shapely.Polygon()] * count
    west, south, east, north = within.bounds
    lattice = np.stack(np.meshgrid(np.linspace(west, east, LINES), np.linspace(south, north, LINES)), axis=-1)
    owner = owners(lattice.reshape(-1, 2)).reshape(LINES, LINES)
    borders = _borders(lattice, owner, owners)
    frame = shapely.box(west, south, east, north).exterior
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([frame, *borders])]))
    centres = shapely.get_coordinates(shapely.maximum_inscribed_circle(faces))[::2]
    face_owner = owners(centres)
    return [shapely.union_all(faces[face_owner == k]).intersection(within) for k in range(count)]


def _borders(lattice: Floats, owner: Ints, owners: Callable[[Floats], Ints]) -> list[Geometry]:
    """In each mesh, lines from the points where its sides change owner to the mean of those points."""
    across = _changes(lattice[:, :-1], lattice[:, 1:], owner[:, :-1], owner[:, 1:], owners)
    upward = _changes(lattice[:-1], lattice[1:], owner[:-1], owner[1:], owners)
    sides = np.stack([across[:-1], across[1:], upward[:, :-1], upward[:, 1:]], axis=2).reshape(-1, 4, 2)
    sides = sides[np.isfinite(sides).any(axis=(1, 2))]
    means = np.broadcast_to(np.nanmean(sides, axis=1, keepdims=True), sides.shape)
    crossed = np.isfinite(sides[:, :, 0])
    return list(shapely.linestrings(np.stack([sides[crossed], means[crossed]], axis=1)))


def _changes(
    starts: Floats, ends: Floats, first: Ints, last: Ints, owners: Callable[[Floats], Ints]
) -> Floats:
    """Where the owner changes on the way from each start to its end, or NaN."""
    changed = first != last
    near, far, own = starts[changed], ends[changed], first[changed]
    for _ in range(HALVINGS):
        middle = (near + far) / 2
        same = (owners(middle) == own)[:, None]
        near, far = np.where(same, middle, near), np.where(same, far, middle)
    points = np.full(starts.shape, np.nan)
    points[changed] = (near + far) / 2
    return points

"""Seeded polygons that are valid but awkward: spikes, slivers, touching rings, and results of clipping."""

import numpy as np
import shapely

from tests.support import star

CENTRE, SIZE, UTM = np.array([500_000.0, 5_700_000.0]), 2_000.0, "EPSG:32632"


def awkward_polygons(seed):
    """Valid polygons within a few km of CENTRE, in metres."""
    rng = np.random.default_rng(seed)
    shape = (_spiked, _clipped, _touching, _slivered)[seed % 4](rng)
    polygons = [part for part in shapely.get_parts(shape) if part.geom_type == "Polygon"]
    assert shapely.is_valid(polygons).all()
    return polygons


def _blob(rng):
    return star(rng, CENTRE + rng.uniform(-0.4, 0.4, 2) * SIZE, SIZE, 9)


def _spiked(rng):
    """A ring that runs out to a tip, and comes back to a point of the same line, but for rounding."""
    while True:
        xy = shapely.get_coordinates(_blob(rng))[:-1]
        top = xy[:, 1].argmax()
        tip = xy[top] + SIZE * np.array([rng.uniform(-0.5, 0.5), rng.choice([0.6, -0.4])])
        back = xy[top] + rng.uniform(0, 0.5) * (tip - xy[top])
        polygon = shapely.Polygon(np.insert(xy, top + 1, [tip, back], axis=0))
        if polygon.is_valid:
            return polygon


def _clipped(rng):
    """The second overlay meets the edges that the first one made, a rounding error away."""
    a, b, c = _blob(rng), _blob(rng), _blob(rng)
    return a.union(c).difference(a.intersection(b)).intersection(a.union(b))


def _touching(rng):
    """Cells of a tilted grid, whose rings meet at corners and in the middle of edges."""
    corners = np.argwhere(rng.random((8, 8)) < 0.7) - 4.0
    cells = shapely.union_all(shapely.box(*corners.T, *(corners + 1).T)).simplify(0)
    angle = rng.uniform(0, 7)
    turn = SIZE / 4 * np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    return shapely.make_valid(shapely.transform(cells, lambda xy: CENTRE + xy @ turn), method="structure")


def _slivered(rng):
    blob = _blob(rng)
    moved = shapely.transform(blob, lambda xy: xy + 10 ** rng.uniform(-9, -3))
    return blob.difference(moved).union(_blob(rng).difference(blob))

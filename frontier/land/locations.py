"""Allowed points among which the search moves sites."""

import numpy as np
from scipy.spatial import KDTree

from frontier.land.free_boundary import allowed_land, feasible_voronoi_points
from frontier.land.land import Land
from frontier.land.point_location import snap_to_land
from frontier.model.arrays import Floats


def nearest_on_land(land: Land, setback: float, points: Floats) -> Floats:
    """The allowed point nearest to each point, for those that have one."""
    moved = np.array(points, dtype=np.float64, order="C")
    snap_to_land(allowed_land(land, setback), moved, 1e100)
    return moved[np.isfinite(moved[:, 0])]


def spread_locations(land: Land, setback: float, anchors: Floats, most: int) -> Floats:
    """The allowed points nearest to `anchors`, and up to about `most` more from the boundary.

    Good sites lie near the demand where they may, and otherwise on a pocket's boundary, mostly in a corner.
    """
    pieces = allowed_land(land, setback).pieces
    starts, ends = pieces[:, :2], pieces[:, 2:4]
    on_boundary = np.vstack([starts, ends[pieces[:, 6] == 0]])
    if len(on_boundary) < most:
        lengths = np.hypot(*(ends - starts).T)
        samples = (
            np.floor(lengths / (lengths.sum() or 1.0) * (most - len(on_boundary)))
            .astype(np.int64)
            .clip(max=16)
        )
        piece = np.repeat(np.arange(len(pieces)), samples)
        share = (np.arange(len(piece)) - (np.cumsum(samples) - samples)[piece] + 1) / (samples[piece] + 1)
        on_boundary = np.vstack([on_boundary, starts[piece] + share[:, None] * (ends - starts)[piece]])
    wanted = np.vstack([anchors, thinned(on_boundary, most)])
    found = np.vstack([nearest_on_land(land, setback, wanted), feasible_voronoi_points(land, setback)[:1]])
    return _one_per_cell(found, land.size * 1e-7)


def corners_near(land: Land, setback: float, sites: Floats, most: int) -> Floats:
    """About `most` corners of the boundary, those nearest to the sites."""
    corners = allowed_land(land, setback).pieces[:, :2]
    each = max(1, min(most // len(sites), len(corners)))
    nearest = KDTree(corners, balanced_tree=False).query(sites, each)[1]
    return nearest_on_land(land, setback, corners[np.unique(nearest)])


def thinned(points: Floats, most: int) -> Floats:
    """At most `most` of the points, the first from each cell of a grid that is as fine as that permits."""
    if len(points) <= most:
        return points
    cell = float(np.ptp(points, axis=0).max()) / most or 1.0
    while len(points) > most:
        points = _one_per_cell(points, cell)
        cell *= min(2.0, max(1.15, np.sqrt(len(points) / most)))
    return points


def _one_per_cell(points: Floats, cell: float) -> Floats:
    column, row = ((points - points.min(axis=0)) / cell).astype(np.int64).T
    return points[np.sort(np.unique(column * (row.max() + 1) + row, return_index=True)[1])]

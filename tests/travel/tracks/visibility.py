"""Shortest ways round barriers by a plain visibility graph, which shares nothing with the product."""

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra


def clutter(rng, count=25, on_grid=False):
    """Houses and walls in the square from 0 to 10. On a grid, many touch or are in line."""
    corners = rng.uniform(0, 9, (count, 2))
    sizes, bends = rng.uniform(0.2, 1.5, (count, 2)), rng.normal(0, 1.2, (count // 5, 4, 2))
    if on_grid:
        corners, sizes, bends = np.round(corners), np.ceil(sizes), np.round(bends) + np.array([0.5, 0])
    houses = shapely.box(*corners.T, *(corners + sizes).T)
    walls = shapely.linestrings(corners[: len(bends), None] + bends.cumsum(axis=1))
    return np.concatenate([houses, walls])


def shortest_ways(barriers, starts, ends, clearance=1e-6):
    """The length from each start to each end. Infinite where there is no way."""
    grown = shapely.union_all(shapely.buffer(barriers, clearance, cap_style="square", join_style="mitre"))
    solid = grown.buffer(-clearance / 100, join_style="mitre")
    shapely.prepare(solid)
    points = np.vstack([starts, np.unique(shapely.get_coordinates(grown), axis=0)])

    def sights(these, those):
        pairs = np.stack(np.broadcast_arrays(these[:, None], those[None]), axis=2)
        lines = shapely.linestrings(pairs.reshape(-1, 2, 2))
        return np.where(shapely.intersects(solid, lines), np.inf, shapely.length(lines)).reshape(
            pairs.shape[:2]
        )

    reached, last = dijkstra(sights(points, points), indices=np.arange(len(starts))), sights(points, ends)
    return np.array([(row[:, None] + last).min(axis=0) for row in reached])

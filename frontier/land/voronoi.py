"""The Voronoi diagram of the protected points, cut by the region's outline."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints


class VoronoiCells(NamedTuple):
    """Voronoi cells. Cell i borders on the cells `neighbours[first[i]:first[i + 1]]`.

    No point of a cell is farther than its radius, in `radii`, from its own point.
    """

    points: Floats
    first: Ints
    neighbours: Ints
    radii: Floats


def voronoi_cells(points: Floats, bounds: Floats) -> tuple[VoronoiCells, Floats]:
    """The cells of distinct points, and their vertices.

    Four points far outside `bounds` join in, so that one point, two, or a line of them need no special case.
    """
    low, high = np.minimum(bounds[:2], points.min(axis=0)), np.maximum(bounds[2:], points.max(axis=0))
    centre, size = (low + high) / 2, (high - low).max()
    everything = np.vstack([points, centre + 3 * size * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])])
    triangulation = Delaunay((everything - centre) / size)
    a, b, c = everything[triangulation.simplices].transpose(1, 0, 2)
    b, c = b - a, c - a
    b2, c2 = (b * b).sum(axis=1), (c * c).sum(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        offset = np.column_stack([c[:, 1] * b2 - b[:, 1] * c2, b[:, 0] * c2 - c[:, 0] * b2])
        offset /= 2 * (b[:, 0] * c[:, 1] - b[:, 1] * c[:, 0])[:, None]
    radius = np.nan_to_num(np.hypot(*offset.T), nan=np.inf, posinf=np.inf)
    radii = np.zeros(len(everything))
    np.maximum.at(radii, triangulation.simplices.ravel(), np.repeat(radius, 3))
    radii[len(points) :] = 0
    first, neighbours = triangulation.vertex_neighbor_vertices
    cells = VoronoiCells(everything, first.astype(np.int64), neighbours.astype(np.int64), radii)
    return cells, (a + offset)[np.isfinite(radius)]


def cut_edges(cells: VoronoiCells, edges: Floats, owners: Ints) -> tuple[Floats, Ints]:
    """Edges cut where they pass from cell to cell, with the cell of each part, in order of cell.

    `owners` holds the cell in which each edge starts.
    """
    size = _walk(cells, edges, owners, np.empty((0, 4)), np.empty(0, np.int64))
    parts, cell = np.empty((size, 4)), np.empty(size, np.int64)
    _walk(cells, edges, owners, parts, cell)
    order = np.argsort(cell, kind="stable")
    return parts[order], cell[order]


@kernel
def _walk(cells: VoronoiCells, edges: Floats, owners: Ints, parts: Floats, cell_of_part: Ints) -> int:
    """Follow each edge through the cells. Counts all parts, and writes those that there is room for."""
    size = 0
    for e in range(len(edges)):
        x, y = edges[e, 0], edges[e, 1]
        dx, dy = edges[e, 2] - x, edges[e, 3] - y
        cell, start = owners[e], 0.0
        while cell >= 0:
            end, following = _exit(cells, cell, x, y, dx, dy)
            if end > start:
                if size < len(parts):
                    parts[size, 0], parts[size, 1] = x + start * dx, y + start * dy
                    parts[size, 2] = x + end * dx if following >= 0 else edges[e, 2]
                    parts[size, 3] = y + end * dy if following >= 0 else edges[e, 3]
                    cell_of_part[size] = cell
                size += 1
                start = end
            cell = following
    return size


@kernel
def _exit(cells: VoronoiCells, cell: int, x: float, y: float, dx: float, dy: float) -> tuple[float, int]:
    """The share of an edge at which it leaves a cell, and the cell that it enters (-1 if it ends first)."""
    ox, oy = cells.points[cell, 0] - x, cells.points[cell, 1] - y
    end, following = 1.0, -1
    for k in range(cells.first[cell], cells.first[cell + 1]):
        other = cells.neighbours[k]
        nx, ny = cells.points[other, 0] - x, cells.points[other, 1] - y
        approach = (nx * dx + ny * dy) - (ox * dx + oy * dy)
        if approach > 0:
            crossing = ((nx - ox) * (nx + ox) + (ny - oy) * (ny + oy)) / (2 * approach)
            if crossing < end:
                end, following = crossing, other
    return end, following

"""Roads as straight segments between shared vertices, while the network is being built."""

from dataclasses import dataclass, replace

import numpy as np

from frontier.model.arrays import Bools, Floats, Ints
from frontier.travel.roads.finder import Finder, finder_of


@dataclass(frozen=True, eq=False)
class Segments:
    """Each segment has two `ends` among the vertices `xy`, and is part of one of the layer's `lines`.

    `paces` are the cost of a unit of length from either end onwards, infinite against a one-way road.
    """

    xy: Floats
    ends: Ints
    paces: Floats
    takes_gates: Bools
    lines: Ints

    def __len__(self) -> int:
        return len(self.ends)

    @property
    def lengths(self) -> Floats:
        """In the unit of `xy`."""
        return np.asarray(np.hypot(*(self.xy[self.ends[:, 1]] - self.xy[self.ends[:, 0]]).T))

    @property
    def degrees(self) -> Ints:
        """How many segments meet at each vertex."""
        return np.bincount(self.ends.ravel(), minlength=len(self.xy))

    def take(self, rows: Ints | Bools) -> "Segments":
        """Some of the segments, among the same vertices."""
        return Segments(self.xy, self.ends[rows], self.paces[rows], self.takes_gates[rows], self.lines[rows])

    def finder(self) -> Finder:
        """Finds segments by their number."""
        return finder_of(self.xy[self.ends[:, 0]], self.xy[self.ends[:, 1]], np.arange(len(self)))

    def points(self, rows: Ints, shares: Floats) -> Floats:
        """The points that lie these shares of the way along these segments."""
        starts, ends = self.xy[self.ends[rows, 0]], self.xy[self.ends[rows, 1]]
        return np.asarray(starts + shares[:, None] * (ends - starts))


def segments_of(xy: Floats, line: Ints, paces: Floats, takes_gates: Bools) -> Segments:
    """The segments of lines, joined at every shared vertex. `line` numbers the line of each row of `xy`."""
    distinct, vertex = np.unique(xy[:, 0] + 1j * xy[:, 1], return_inverse=True)
    within = line[1:] == line[:-1]
    ends, lines = np.column_stack([vertex[:-1], vertex[1:]])[within], line[1:][within]
    vertices = np.column_stack([distinct.real, distinct.imag])
    return without_repeats(Segments(vertices, ends, paces[lines], takes_gates[lines], lines))


def without_repeats(segments: Segments) -> Segments:
    """One segment for each pair of vertices: the quickest each way, which takes gates only if all did."""
    segments = segments.take(segments.ends[:, 0] != segments.ends[:, 1])
    if len(segments) == 0:
        return segments
    turned = segments.ends[:, :1] > segments.ends[:, 1:]
    ends = np.where(turned, segments.ends[:, ::-1], segments.ends)
    paces = np.where(turned, segments.paces[:, ::-1], segments.paces)
    keys = ends[:, 0] * len(segments.xy) + ends[:, 1]
    order = np.argsort(keys, kind="stable")
    first = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return Segments(
        xy=segments.xy,
        ends=ends[order[first]],
        paces=np.minimum.reduceat(paces[order], first),
        takes_gates=np.logical_and.reduceat(segments.takes_gates[order], first),
        lines=segments.lines[order[first]],
    )


def subdivided(segments: Segments, parts: Ints) -> Segments:
    """Each segment cut into so many equal parts."""
    cuts = parts - 1
    rows = np.repeat(np.arange(len(segments)), cuts)
    places = np.arange(len(rows)) - (np.cumsum(cuts) - cuts)[rows] + 1
    return _cut(segments, rows, places / parts[rows])


def with_vertices(segments: Segments, rows: Ints, shares: Floats, grain: float) -> tuple[Segments, Ints]:
    """The segments with a vertex at each of these places, and those vertices. One within `grain` will do."""
    lengths = segments.lengths[rows]
    vertices = segments.ends[rows, (shares > 0.5).astype(np.int64)]
    inner = np.flatnonzero(np.minimum(shares, 1 - shares) * lengths > grain)
    inner = inner[np.lexsort((shares[inner], rows[inner]))]
    apart = np.diff(shares[inner], prepend=0.0) * lengths[inner] > grain
    is_new = apart | (np.diff(rows[inner], prepend=-1) > 0)
    vertices[inner] = len(segments.xy) + np.cumsum(is_new) - 1
    return _cut(segments, rows[inner[is_new]], shares[inner[is_new]]), vertices


def _cut(segments: Segments, rows: Ints, shares: Floats) -> Segments:
    """Cut at places that are in order of segment and share. They become the last vertices, in that order."""
    pieces = segments.take(
        np.repeat(np.arange(len(segments)), np.bincount(rows, minlength=len(segments)) + 1)
    )
    cuts = np.arange(len(rows))
    ends = pieces.ends.copy()
    ends[rows + cuts, 1] = ends[rows + cuts + 1, 0] = len(segments.xy) + cuts
    return replace(pieces, xy=np.vstack([segments.xy, segments.points(rows, shares)]), ends=ends)

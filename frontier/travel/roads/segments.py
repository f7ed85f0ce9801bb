"""Roads as straight segments between shared vertices, while the network is being built."""

from dataclasses import dataclass, replace

import numpy as np

from frontier.model.arrays import Bools, Floats, Ints
from frontier.travel.roads.finder import Finder, finder_of
from frontier.travel.roads.levels import vertex_levels
from frontier.travel.roads.tags import Ways


@dataclass(frozen=True, eq=False)
class Segments:
    """Each segment has two `ends` among the vertices `xy`, and is part of one of the layer's `lines`.

    `paces` are the cost of a unit of length from either end onwards, infinite against a one-way road.
    `off_ground` marks bridges and tunnels. Vertices at one place are apart on different levels, and on either
    side of a bollard.
    """

    xy: Floats
    ends: Ints
    paces: Floats
    takes_gates: Bools
    lines: Ints
    off_ground: Bools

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
        columns = (self.ends, self.paces, self.takes_gates, self.lines, self.off_ground)
        return Segments(self.xy, *(column[rows] for column in columns))  # type: ignore[arg-type]

    def finder(self) -> Finder:
        """Finds segments by their number."""
        return finder_of(self.xy[self.ends[:, 0]], self.xy[self.ends[:, 1]], np.arange(len(self)))

    def points(self, rows: Ints, shares: Floats) -> Floats:
        """The points that lie these shares of the way along these segments."""
        starts, ends = self.xy[self.ends[rows, 0]], self.xy[self.ends[rows, 1]]
        return np.asarray(starts + shares[:, None] * (ends - starts))


def segments_of(xy: Floats, line: Ints, shapes: Ints, ways: Ways, paces: Floats) -> Segments:
    """The segments of lines, joined at every vertex that they share on one level.

    `line` numbers the line of each row of `xy`, and `shapes` has each line's row in `ways` and `paces`.
    """
    first, vertex = np.unique(xy[:, 0] + 1j * xy[:, 1], return_index=True, return_inverse=True)[1:]
    if len(xy) and ways.levels.any():
        levels = vertex_levels(vertex, line, ways.levels[shapes])
        first, vertex = np.unique(vertex + 1j * levels, return_index=True, return_inverse=True)[1:]
    starts = np.flatnonzero(line[1:] == line[:-1])
    rows, lines = np.column_stack([starts, starts + 1]), line[starts]
    ends, parted = vertex[rows], _blocked_rows(shapes[line], ways)[rows]
    ends[parted] = len(first) + np.arange(np.count_nonzero(parted))
    vertices, owners = np.vstack([xy[first], xy[rows[parted]]]), shapes[lines]
    segments = Segments(
        vertices, ends, paces[owners], ways.takes_gates[owners], lines, ways.off_ground[owners]
    )
    return without_repeats(segments)


def _blocked_rows(owners: Ints, ways: Ways) -> Bools:
    """Which vertices no lorry can pass, given the shape that each belongs to, in rising order."""
    blocked = np.zeros(len(owners), bool)
    for shape, numbers in ways.blocked.items():
        first, beyond = np.searchsorted(owners, [shape, shape + 1])
        blocked[[first + number for number in numbers if first + number < beyond]] = True
    return blocked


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
        off_ground=np.logical_and.reduceat(segments.off_ground[order], first),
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

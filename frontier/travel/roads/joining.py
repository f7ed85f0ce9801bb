"""Which roads are joined to which."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from frontier.model.arrays import Floats, Ints
from frontier.travel.roads.finder import pieces_within
from frontier.travel.roads.segments import Segments, with_vertices, without_repeats

NO_PIECE = -1


class LooseEnds(NamedTuple):
    """Pairs of a loose end and a line near it: the end's segment in `rows` and its vertex, the line's nearest
    segment in `targets`, the share of the way along that, and the width of the gap."""

    rows: Ints
    vertices: Ints
    targets: Ints
    shares: Floats
    widths: Floats


def loose_ends(segments: Segments, reach: float) -> LooseEnds:
    """Each loose end with every other line within `reach` that it could join.

    An end at a bollard or under an overpass is not loose, and only their ends join bridges to the ground.
    """
    degrees, places = segments.degrees, segments.xy[:, 0] + 1j * segments.xy[:, 1]
    rows, sides = np.nonzero(degrees[segments.ends] == 1)
    shared, counts = np.unique(places[degrees > 0], return_counts=True)
    alone = ~np.isin(places[segments.ends[rows, sides]], shared[counts > 1])
    rows, loose = rows[alone], segments.ends[rows, sides][alone]
    end, target, shares = pieces_within(segments.finder(), segments.xy[loose], reach)
    gaps = np.hypot(*(segments.points(target, shares) - segments.xy[loose[end]]).T)
    nearer = segments.ends[target, (shares > 0.5).astype(np.int64)]
    portals = np.bincount(segments.ends[segments.off_ground].ravel(), minlength=len(degrees)) == 1
    at_portal = portals[nearer] & (np.abs(places[nearer] - places[loose[end]]) <= reach)
    level = ~segments.off_ground[target] | segments.off_ground[rows[end]] | at_portal
    others = np.flatnonzero(level & (segments.lines[target] != segments.lines[rows[end]]))
    others = others[np.argsort(gaps[others], kind="stable")]
    pair = end[others] * (segments.lines.max() + 1) + segments.lines[target[others]]
    chosen = others[np.unique(pair, return_index=True)[1]]
    return LooseEnds(rows[end[chosen]], loose[end[chosen]], target[chosen], shares[chosen], gaps[chosen])


def with_loose_ends_joined(segments: Segments, reach: float, grain: float) -> Segments:
    """Join each loose end to the nearest point of every other line within `reach`.

    The joint is open both ways, and is otherwise like the segment that it prolongs.
    """
    ends = loose_ends(segments, reach)
    if len(ends.rows) == 0:
        return segments
    prolonged = segments.take(ends.rows)
    cut, vertices = with_vertices(segments, ends.targets, ends.shares, grain)
    joined = replace(
        cut,
        ends=np.vstack([cut.ends, np.column_stack([ends.vertices, vertices])]),
        paces=np.vstack([cut.paces, np.repeat(prolonged.paces.min(axis=1, keepdims=True), 2, axis=1)]),
        takes_gates=np.concatenate([cut.takes_gates, prolonged.takes_gates]),
        lines=np.concatenate([cut.lines, prolonged.lines]),
        off_ground=np.concatenate([cut.off_ground, prolonged.off_ground]),
    )
    return without_repeats(joined)


def pieces_of(segments: Segments) -> tuple[Ints, Floats]:
    """Each segment's piece, within which a lorry can go from anywhere to anywhere, and each piece's length.

    A one-way road from one piece to another is in NO_PIECE.
    """
    passable = np.isfinite(segments.paces)
    starts, ends = segments.ends[passable], segments.ends[:, ::-1][passable]
    graph = csr_array((np.ones(len(starts), bool), (starts, ends)), shape=(len(segments.xy),) * 2)
    count, labels = connected_components(graph, connection="strong")
    first, second = labels[segments.ends].T
    within = first == second
    lengths = np.bincount(first[within], segments.lengths[within], count).astype(np.float64)
    return np.where(within, first, NO_PIECE).astype(np.int64), lengths

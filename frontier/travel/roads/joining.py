"""Which roads are joined to which."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from frontier.model.arrays import Floats, Ints
from frontier.travel.roads.finder import pieces_within
from frontier.travel.roads.segments import Segments, with_vertices, without_repeats

NO_PIECE = -1


def with_loose_ends_joined(segments: Segments, reach: float, grain: float) -> Segments:
    """Join each loose end to the nearest point of every other line within `reach`.

    The joint is open both ways, and is otherwise like the segment that it prolongs.
    """
    rows, sides = np.nonzero(segments.degrees[segments.ends] == 1)
    loose = segments.ends[rows, sides]
    end, target, shares = pieces_within(segments.finder(), segments.xy[loose], reach)
    gaps = np.hypot(*(segments.points(target, shares) - segments.xy[loose[end]]).T)
    others = np.flatnonzero(segments.lines[target] != segments.lines[rows[end]])
    others = others[np.argsort(gaps[others], kind="stable")]
    pair = end[others] * (segments.lines.max() + 1) + segments.lines[target[others]]
    chosen = others[np.unique(pair, return_index=True)[1]]
    if len(chosen) == 0:
        return segments
    prolonged = segments.take(rows[end[chosen]])
    cut, vertices = with_vertices(segments, target[chosen], shares[chosen], grain)
    joined = replace(
        cut,
        ends=np.vstack([cut.ends, np.column_stack([loose[end[chosen]], vertices])]),
        paces=np.vstack([cut.paces, np.repeat(prolonged.paces.min(axis=1, keepdims=True), 2, axis=1)]),
        takes_gates=np.concatenate([cut.takes_gates, prolonged.takes_gates]),
        lines=np.concatenate([cut.lines, prolonged.lines]),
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

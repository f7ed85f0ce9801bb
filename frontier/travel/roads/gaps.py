"""Loose ends that nearly join another road, and so look like faults of the drawing."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from frontier.model.arrays import Floats, Ints
from frontier.travel.roads.joining import loose_ends
from frontier.travel.roads.segments import Segments

MOST_TRIED = 50  # gaps, the narrowest first
MOST_ORIGINS = 6


class Gaps(NamedTuple):
    """Where each is, and its width. Closing them all would shorten the average trip by the share `saving`."""

    xy: Floats
    widths: Floats
    saving: float


def costly_gaps(segments: Segments, reach: float, detour: float, origins: Floats) -> Gaps:
    """The gaps within `reach` that cut off a road, or force a way round, longer than `detour`.

    Trips run from some of the `origins` to anywhere on the roads, one-way or not.
    """
    ends = loose_ends(segments, reach)
    lengths, across = segments.lengths, segments.ends[ends.targets]
    graph = _graph(segments.ends, lengths, len(segments.xy))
    pieces = connected_components(graph)[1]
    piece_lengths = np.bincount(pieces[segments.ends[:, 0]], lengths, pieces.max() + 1)
    smaller = np.minimum(piece_lengths[pieces[ends.vertices]], piece_lengths[pieces[across[:, 0]]])
    order = np.argsort(ends.widths, kind="stable")
    found: list[int] = []
    for k in order[smaller[order] > detour][:MOST_TRIED].tolist():
        vertex = ends.vertices[k]
        is_new = (np.hypot(*(segments.xy[ends.vertices[found]] - segments.xy[vertex]).T) > reach).all()
        if is_new and np.isinf(dijkstra(graph, indices=vertex, limit=detour)[across[k]]).all():
            found.append(k)
    if not found:
        return Gaps(np.empty((0, 2)), np.empty(0), 0.0)
    joints = np.column_stack([np.repeat(ends.vertices[found], 2), across[found].ravel()])
    spans = np.hypot(*(segments.xy[joints[:, 0]] - segments.xy[joints[:, 1]]).T)
    closed = graph + _graph(joints, spans, len(segments.xy))
    return Gaps(
        segments.xy[ends.vertices[found]], ends.widths[found], _saving(segments, graph, closed, origins)
    )


def _graph(ends: Ints, lengths: Floats, size: int) -> csr_array:
    return csr_array((np.tile(lengths, 2), (ends.T.ravel(), ends.T[::-1].ravel())), shape=(size, size))


def _saving(segments: Segments, graph: csr_array, closed: csr_array, origins: Floats) -> float:
    """The mean share by which a trip is shorter on `closed`. A road that was out of reach saves all."""
    some = origins[:: -(-len(origins) // MOST_ORIGINS)]
    starts = segments.ends[:, 0]
    sources = [starts[np.hypot(*(segments.xy[starts] - origin).T).argmin()] for origin in some]
    before, after = (
        dijkstra(each, indices=sources)[:, segments.ends].mean(axis=2) for each in (graph, closed)
    )
    shares = np.divide(after, before, out=np.ones_like(after), where=np.isfinite(after) & (before > 0))
    return float(np.average(1 - shares.mean(axis=0), weights=segments.lengths))

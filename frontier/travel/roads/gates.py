"""Where on the network a gate is."""

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.travel.roads.finder import Finder, finder_of, nearest_piece, nearest_pieces
from frontier.travel.roads.network import Network


def nearest_mileposts(network: Network, projected: Floats, *, any_road: bool = False) -> Floats:
    """The place nearest to each point where a gate may open, or on `any_road` at all."""
    rows, mileposts = nearest_pieces(road_finder(network, any_road=any_road), projected)
    _to_mileposts(network.mileposts, network.first, network.grain, rows, mileposts)
    return mileposts


def moved_gates(network: Network, mileposts: Floats, slides: Floats, step: float) -> Floats:
    """A row for each gate: it slid along its link, and then gates on other links a `step` to four sides.

    A move is NaN if it leads nowhere new.
    """
    moved, finder = np.full((len(mileposts), len(slides) + 4), np.nan), road_finder(network)
    spans, gates = network.spans[network.links_at(mileposts)], network.flat_at(mileposts)
    _slide(spans, mileposts.copy(), slides, moved)
    _step_aside(finder, network.mileposts, network.first, network.grain, spans, gates, step, moved)
    return moved


def road_finder(network: Network, *, any_road: bool = False) -> Finder:
    """Finds the pieces of road that take gates, each by the row of its first point."""

    def build() -> Finder:
        links = network.point_links()
        rows = np.flatnonzero((links[1:] == links[:-1]) & (network.takes_gates[links[1:]] | any_road))
        return finder_of(network.points[rows], network.points[rows + 1], rows)

    return memoize(("road finder", network.digest, any_road), build)


@kernel
def _milepost(mileposts: Floats, first: Ints, grain: float, row: int, share: float) -> float:
    """The milepost a share of the way from one point to the next. Within a grain of a node, it is there."""
    low, high = 0, len(first) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if first[middle] <= row else (low, middle)
    milepost = min(mileposts[row] + share * (mileposts[row + 1] - mileposts[row]), mileposts[row + 1])
    for node in (mileposts[first[low]], mileposts[first[high] - 1]):
        milepost = node if abs(milepost - node) <= grain else milepost
    return float(milepost)


@kernel
def _to_mileposts(mileposts: Floats, first: Ints, grain: float, rows: Ints, shares: Floats) -> None:
    for k in range(len(rows)):
        shares[k] = _milepost(mileposts, first, grain, rows[k], shares[k])


@kernel
def _slide(spans: Floats, starts: Floats, slides: Floats, moved: Floats) -> None:
    for k in range(len(starts)):
        for j in range(len(slides)):
            moved[k, j] = min(max(starts[k] + slides[j], spans[k, 0]), spans[k, 1])
            for earlier in range(j):
                if moved[k, earlier] == moved[k, j]:
                    moved[k, j] = np.nan


@kernel
def _step_aside(
    finder: Finder,
    mileposts: Floats,
    first: Ints,
    grain: float,
    spans: Floats,
    gates: Floats,
    step: float,
    moved: Floats,
) -> None:
    for k in range(len(gates)):
        for side, (east, north) in enumerate(((1, 0), (0, 1), (-1, 0), (0, -1))):
            row, share = nearest_piece(
                finder, gates[k, 0] + east * step, gates[k, 1] + north * step, step * step
            )
            if row >= 0:
                milepost = _milepost(mileposts, first, grain, finder.numbers[row], share)
                moved[k, -1 - side] = np.nan if spans[k, 0] <= milepost <= spans[k, 1] else milepost

"""Where on the network a gate is."""

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.travel.roads.finder import Finder, finder_of, nearest_piece, nearest_pieces
from frontier.travel.roads.network import Links, Network, link_at, point_at

SLIDES = (0.0, -1.0, 1.0, -0.3, 0.3, -0.6, 0.6, -0.1, 0.1)  # of the radius
MOVES = len(SLIDES) + 4


def nearest_mileposts(network: Network, projected: Floats, *, any_road: bool = False) -> Floats:
    """The place nearest to each point where a gate may open, or on `any_road` at all."""
    rows, mileposts = nearest_pieces(road_finder(network, any_road=any_road), projected)
    _to_mileposts(network.links, rows, mileposts)
    return mileposts


def moved_gates(network: Network, mileposts: Floats, radius: float) -> Floats:
    """A row of `move_gate` for each gate."""
    moved = np.empty((len(mileposts), MOVES))
    _move_gates(network.links, road_finder(network), mileposts.copy(), radius, moved)
    return moved


def road_finder(network: Network, *, any_road: bool = False) -> Finder:
    """Finds the pieces of road that take gates, each by the row of its first point."""

    def build() -> Finder:
        links = network.point_links()
        rows = np.flatnonzero((links[1:] == links[:-1]) & (network.takes_gates[links[1:]] | any_road))
        return finder_of(network.points[rows], network.points[rows + 1], rows)

    return memoize(("road finder", network.digest, any_road), build)


@kernel
def move_gate(links: Links, finder: Finder, milepost: float, radius: float, moved: Floats) -> None:
    """Fill in a gate's own milepost, its slides along its link, and the gates on other links to four sides.

    A move is NaN if it leads nowhere new.
    """
    _, start, end = link_at(links, milepost)
    for k in range(len(SLIDES)):
        moved[k] = min(max(milepost + radius * SLIDES[k], start), end)
        for earlier in range(k):
            moved[k] = np.nan if moved[earlier] == moved[k] else moved[k]
    (x, y), step = point_at(links, milepost), radius / 2
    for side, (east, north) in enumerate(((1, 0), (0, 1), (-1, 0), (0, -1))):
        row, share = nearest_piece(finder, x + east * step, y + north * step, step * step)
        beside = milepost if row < 0 else _milepost(links, finder.numbers[row], share)
        moved[len(SLIDES) + side] = np.nan if start <= beside <= end else beside


@kernel
def _move_gates(links: Links, finder: Finder, mileposts: Floats, radius: float, moved: Floats) -> None:
    for k in range(len(mileposts)):
        move_gate(links, finder, mileposts[k], radius, moved[k])


@kernel
def _milepost(links: Links, row: int, share: float) -> float:
    """The milepost a share of the way from one point to the next. Within a grain of a node, it is there."""
    before, after = links.mileposts[row], links.mileposts[row + 1]
    milepost, (_, start, end) = min(before + share * (after - before), after), link_at(links, before)
    return float(
        end if end - milepost <= links.grain else start if milepost - start <= links.grain else milepost
    )


@kernel
def _to_mileposts(links: Links, rows: Ints, shares: Floats) -> None:
    for k in range(len(rows)):
        shares[k] = _milepost(links, rows[k], shares[k])

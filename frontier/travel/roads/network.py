"""The main network: nodes, and links that run between them without a junction or a change."""

import hashlib
from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Bools, Floats, Geometries, Ints


class Links(NamedTuple):
    """The fields of a `Network` that compiled code needs."""

    points: Floats
    mileposts: Floats
    first: Ints
    ends: Ints
    paces: Floats
    grain: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Network:
    """Link k joins the nodes `ends[k]`, through the rows `first[k]` up to `first[k + 1]` of `points`.

    Points are on the flat map. The links are laid end to end on one line, with gaps and with neighbours close
    together, so one number names any place on any road: its milepost. Mileposts measure length on the ground.

    `paces` are the cost of a unit of a link's length when setting out from either end, infinite against a
    one-way road. Each community joins at one of the nodes, `feet`, by a straight leg with a length in `legs`.
    Places within `grain` of each other are the same.
    """

    points: Floats
    mileposts: Floats
    first: Ints
    ends: Ints
    paces: Floats
    takes_gates: Bools
    feet: Ints
    legs: Floats
    off_road_pace: float
    grain: float

    @cached_property
    def digest(self) -> str:
        """Identifies the network and the communities' ways onto it."""
        parts = (np.asarray(getattr(self, field.name)).tobytes() for field in fields(self))
        return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()

    @property
    def links(self) -> Links:
        """The network as compiled code takes it."""
        return Links(self.points, self.mileposts, self.first, self.ends, self.paces, self.grain)

    @cached_property
    def node_count(self) -> int:
        """The number of nodes."""
        return int(self.ends.max()) + 1

    @cached_property
    def spans(self) -> Floats:
        """The mileposts of each link's two ends."""
        return np.asarray(self.mileposts[np.column_stack([self.first[:-1], self.first[1:] - 1])])

    @property
    def lengths(self) -> Floats:
        """The length of each link."""
        return self.spans[:, 1] - self.spans[:, 0]

    def links_at(self, mileposts: Floats) -> Ints:
        """The link that each milepost is on."""
        return (np.searchsorted(self.spans.ravel(), mileposts, side="right") - 1) // 2

    def flat_at(self, mileposts: Floats) -> Floats:
        """Where mileposts are on the flat map."""
        points = np.empty((len(mileposts), 2))
        _fill_points(self.links, np.array(mileposts, np.float64), points)
        return points

    def points_between(self, start: float, end: float) -> Floats:
        """The points on the flat map from one milepost to another on the same link."""
        first, last = np.searchsorted(self.mileposts, sorted([start, end]))
        ends = self.flat_at(np.array([start, end]))
        return np.vstack([ends[0], self.points[first:last][:: 1 if start <= end else -1], ends[1]])

    def costs_to_ends(self, mileposts: Floats) -> Floats:
        """The cost from each milepost to either end of its link. One at a node is there, whatever the way."""
        links = self.links_at(mileposts)
        lengths = np.abs(mileposts[:, None] - self.spans[links])
        return lengths * np.where(lengths > 0, self.paces[links, ::-1], 0.0)

    def costs_from_ends(self, mileposts: Floats) -> Floats:
        """The cost to each milepost from either end of its link."""
        links = self.links_at(mileposts)
        lengths = np.abs(mileposts[:, None] - self.spans[links])
        return lengths * np.where(lengths > 0, self.paces[links], 0.0)

    def point_links(self) -> Ints:
        """The link that each point is on."""
        return np.repeat(np.arange(len(self.ends)), np.diff(self.first))

    def lines(self) -> Geometries:
        """Each link as a line on the flat map."""
        return np.asarray(shapely.linestrings(self.points, indices=self.point_links()))

    def arcs(self) -> tuple[Ints, Ints, Floats, Ints]:
        """The cheapest way from one node straight to another: both nodes, the cost and the link.

        They are in order of the node reached, and then of the node left.
        """
        links, sides = np.nonzero(np.isfinite(self.paces) & (self.ends[:, :1] != self.ends[:, 1:]))
        tails, heads = self.ends[links, sides], self.ends[links, 1 - sides]
        costs = self.lengths[links] * self.paces[links, sides]
        pairs = heads * self.node_count + tails
        order = np.lexsort((costs, pairs))
        order = order[np.diff(pairs[order], prepend=-1) > 0]
        return tails[order], heads[order], costs[order], links[order]


@kernel
def point_at(links: Links, milepost: float) -> tuple[float, float]:
    """Where a milepost is on the flat map."""
    points, mileposts, low, high = links.points, links.mileposts, 0, len(links.mileposts) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if mileposts[middle] <= milepost else (low, middle)
    length = mileposts[high] - mileposts[low]
    share = (milepost - mileposts[low]) / length if length > 0 else 0.0
    x, y = points[low, 0], points[low, 1]
    return x + share * (points[high, 0] - x), y + share * (points[high, 1] - y)


@kernel
def link_at(links: Links, milepost: float) -> tuple[int, float, float]:
    """The link that a milepost is on, and the mileposts of its ends."""
    first, mileposts, low, high = links.first, links.mileposts, 0, len(links.first) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if mileposts[first[middle]] <= milepost else (low, middle)
    return low, mileposts[first[low]], mileposts[first[high] - 1]


@kernel
def _fill_points(links: Links, mileposts: Floats, points: Floats) -> None:
    for k in range(len(mileposts)):
        points[k, 0], points[k, 1] = point_at(links, mileposts[k])

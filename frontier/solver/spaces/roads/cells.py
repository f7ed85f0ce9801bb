"""Cells that hold every gate on every road, with every site that it can serve.

A cell is part of one link, or a run of stretches that lie close together. Along a link each trip is
concave, so it is at least the straight line between its values at a cell's two ends.
"""

from dataclasses import dataclass

import numpy as np

from frontier.model.arrays import Bools, Floats, Ints
from frontier.solver.spaces.roads.driving import driving_on
from frontier.solver.spaces.roads.frontage import Frontage, cut_evenly
from frontier.solver.spaces.roads.landing import Landing
from frontier.solver.spaces.roads.locations import owners_of
from frontier.solver.spaces.roads.tracks import track_floors
from frontier.travel.roads.network import Network

# After x and y: the owner, two mileposts, the floor of the track at each, and for a run its stretches.
SPAN, TRACKS, FIRST, COUNT = slice(3, 5), slice(5, 7), 7, 8
PARTS = 4
FEWEST_CELLS, FIRST_FLOORS = 4_000, 4_000_000  # at the start: cells, and cells x communities
SHORTEST = 10  # grains
ROUNDING = 1e-8  # of a trip


@dataclass(frozen=True, eq=False)
class Cover:
    """A cell for each of the `stretches` that may have a site within reach."""

    stretches: Floats

    def first_cells(self, communities: int) -> Floats:
        """The stretches, in runs if they are too many."""
        count = len(self.stretches)
        size = max(1, -(-count // max(FEWEST_CELLS, FIRST_FLOORS // communities)))
        new_owner = np.flatnonzero(np.diff(owners_of(self.stretches))) + 1
        first = np.union1d(np.arange(0, count, size), new_owner)
        return self._runs(first, np.diff(first, append=count))

    def trip_bounds(self, network: Network, cells: Floats, communities: Ints) -> Floats:
        """Two rows for each cell. Both rows of a run are the least at the ends of all its stretches."""
        counts = cells[:, COUNT].astype(np.int64)
        is_run = counts > 1
        cell = np.repeat(np.arange(len(cells)), counts)
        members = cells[cell]
        place = np.arange(len(cell)) - (np.cumsum(counts) - counts)[cell]
        members[is_run[cell]] = self.stretches[(members[:, FIRST].astype(np.int64) + place)[is_run[cell]]]
        rows = np.where(is_run, 1, 2)
        first = np.concatenate([[0], np.cumsum(np.repeat(np.where(is_run, 2 * counts, 1), rows))])
        mileposts, tracks = members[:, SPAN].ravel(), members[:, TRACKS].ravel()
        trips = driving_on(network).trips(network, first, mileposts, tracks, communities)
        trips *= 1 - ROUNDING
        if is_run.any():
            trips = np.repeat(trips, np.repeat(3 - rows, rows), axis=0)
        return trips.reshape(len(cells), 2, len(communities))

    def split(self, network: Network, landing: Landing, cells: Floats) -> tuple[Floats, Ints]:
        """Shorter runs, and parts of the other cells."""
        runs, single = np.flatnonzero(cells[:, COUNT] > 1), np.flatnonzero(cells[:, COUNT] == 1)
        offsets = (cells[runs, COUNT, None] * np.arange(PARTS + 1) // PARTS).astype(np.int64)
        run, part = np.nonzero(np.diff(offsets))
        first = cells[runs[run], FIRST].astype(np.int64) + offsets[run, part]
        shorter = self._runs(first, np.diff(offsets)[run, part])
        spans, whole = cut_evenly(cells[single, SPAN], np.full(len(single), PARTS))
        owners = owners_of(cells)[single[whole]]
        points = network.flat_at(spans.ravel())
        tracks = landing.least_tracks(points, np.repeat(owners, 2), _longest(spans))
        parts, kept = _cells(landing, owners, spans, points.reshape(-1, 2, 2), tracks.reshape(-1, 2))
        return np.vstack([shorter, parts]), np.concatenate([runs[run], single[whole[kept]]])

    def _runs(self, first: Ints, counts: Ints) -> Floats:
        """Each run is otherwise described by the stretch in its middle."""
        cells = self.stretches[first + counts // 2]
        cells[:, FIRST], cells[:, COUNT] = first, counts
        return np.asarray(cells)


def cover_of(frontage: Frontage, landing: Landing) -> Cover:
    """The cover at the landing's setback."""
    gates = np.flatnonzero(landing.is_usable(frontage.gate_owners))
    tracks = np.zeros(len(frontage.gate_owners))
    slack = _longest(frontage.spans)
    tracks[gates] = landing.least_tracks(frontage.gate_points[gates], frontage.gate_owners[gates], slack)
    rows = np.flatnonzero(landing.is_usable(frontage.owners))
    ends = frontage.ends[rows]
    return Cover(
        _cells(
            landing, frontage.owners[rows], frontage.spans[rows], frontage.gate_points[ends], tracks[ends]
        )[0]
    )


def is_divisible(network: Network, cells: Floats) -> Bools:
    """Runs, and cells that are not yet tiny."""
    return np.asarray((cells[:, COUNT] > 1) | (np.ptp(cells[:, SPAN], axis=1) > SHORTEST * network.grain))


def _longest(spans: Floats) -> float:
    return float(np.ptp(spans, axis=1).max(initial=0.0))


def _cells(
    landing: Landing, owners: Ints, spans: Floats, points: Floats, tracks: Floats
) -> tuple[Floats, Bools]:
    """The cells that may have a site within reach, from the least tracks on the map, and which those are."""
    stretch, chords = landing.stretch, np.hypot(*(points[:, 1] - points[:, 0]).T)
    floors = track_floors(tracks, np.ptp(spans, axis=1) * stretch, chords)
    floors = (floors - landing.problem.margin) / stretch
    floors[floors.min(axis=1) < 0] = 0.0
    kept = floors.min(axis=1) <= landing.reach + landing.network.grain
    alone = np.tile([0.0, 1.0], (len(spans), 1))
    return np.column_stack([points.mean(axis=1), owners, spans, floors, alone])[kept], kept

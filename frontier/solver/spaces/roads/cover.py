"""The first cells of a proof by road. On a large network, neighbouring stretches start as one *run*.

A run's bounds are the least of those of its stretches.
"""

from dataclasses import dataclass

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.solver.spaces.roads.cells import COUNT, FIRST, PARTS, SPAN, TRACKS, cells_of, split_cells
from frontier.solver.spaces.roads.frontage import frontage_of
from frontier.solver.spaces.roads.locations import owners_of
from frontier.solver.spaces.roads.placement import SitePlacement
from frontier.travel.tracks.routing import EVERYWHERE

FEWEST_CELLS, FIRST_PAIRS = 4_000, 4_000_000  # at the start: cells, and cells x communities
FIRST_STEPS = 200


@dataclass(frozen=True, eq=False)
class Cover:
    """A cell for each of the `stretches` that may have a site within reach."""

    stretches: Floats

    def first_cells(self, communities: int) -> Floats:
        """The stretches, in runs if they are too many."""
        count = len(self.stretches)
        size = max(1, -(-count // max(FEWEST_CELLS, FIRST_PAIRS // communities)))
        new_owner = np.flatnonzero(np.diff(owners_of(self.stretches))) + 1
        first = np.union1d(np.arange(0, count, size), new_owner)
        return self._runs(first, np.diff(first, append=count))

    def ends(self, cells: Floats) -> tuple[Floats, Floats, Ints, Ints]:
        """The mileposts and track bounds at all ends of stretches, where each group of them begins, and the
        group for both rows of each cell. A run is one group, and each end of another cell is one."""
        counts = cells[:, COUNT].astype(np.int64)
        is_run, cell = counts > 1, np.repeat(np.arange(len(cells)), counts)
        members, place = cells[cell], np.arange(len(cell)) - (np.cumsum(counts) - counts)[cell]
        members[is_run[cell]] = self.stretches[(members[:, FIRST].astype(np.int64) + place)[is_run[cell]]]
        groups = np.where(is_run, 1, 2)
        first = np.concatenate([[0], np.cumsum(np.repeat(np.where(is_run, 2 * counts, 1), groups))])
        rows = np.cumsum(groups)[:, None] - np.column_stack([groups, np.ones_like(groups)])
        return members[:, SPAN].ravel(), members[:, TRACKS].ravel(), first, rows

    def split(self, placement: SitePlacement, cells: Floats) -> tuple[Floats, Ints]:
        """Shorter runs, and parts of the other cells."""
        runs, single = np.flatnonzero(cells[:, COUNT] > 1), np.flatnonzero(cells[:, COUNT] == 1)
        offsets = (cells[runs, COUNT, None] * np.arange(PARTS + 1) // PARTS).astype(np.int64)
        run, part = np.nonzero(np.diff(offsets))
        first = cells[runs[run], FIRST].astype(np.int64) + offsets[run, part]
        parts, parents = split_cells(placement, cells[single])
        shorter = self._runs(first, np.diff(offsets)[run, part])
        return np.vstack([shorter, parts]), np.concatenate([runs[run], single[parents]])

    def _runs(self, first: Ints, counts: Ints) -> Floats:
        """Each run is otherwise described by the stretch in its middle."""
        cells = self.stretches[first + counts // 2]
        cells[:, FIRST], cells[:, COUNT] = first, counts
        return np.asarray(cells)


def cover_of(placement: SitePlacement) -> Cover:
    """The cover at the placement's setback."""
    frontage = frontage_of(placement)
    rows = np.flatnonzero(placement.is_usable(frontage.owners))
    boxes = np.tile(EVERYWHERE, (len(rows), 1))
    return Cover(cells_of(placement, frontage.owners[rows], frontage.spans[rows], boxes, FIRST_STEPS)[0])

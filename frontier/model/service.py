"""Facilities where they stand, and who goes to which."""

from dataclasses import dataclass

import numpy as np

from frontier.model.arrays import Floats, Ints

NO_CANDIDATE = -1


@dataclass(frozen=True, eq=False)
class Sites:
    """Facilities on the `lonlat` and on the `projected` map.

    On roads, `gates` are where they join the network, in ground coordinates. With a shortlist, `candidates`
    are their places in it, or NO_CANDIDATE.
    """

    lonlat: Floats
    projected: Floats
    gates: Floats | None = None
    candidates: Ints | None = None

    def __len__(self) -> int:
        return len(self.projected)

    @property
    def key(self) -> tuple[bytes | None, ...]:
        """Identifies where the sites stand, within one problem."""
        arrays = (self.lonlat, self.gates, self.candidates)
        return tuple(None if array is None else array.tobytes() for array in arrays)

    def take(self, rows: Ints | slice) -> "Sites":
        """Some of the sites, in the order given."""
        return Sites(
            lonlat=self.lonlat[rows],
            projected=self.projected[rows],
            gates=None if self.gates is None else self.gates[rows],
            candidates=None if self.candidates is None else self.candidates[rows],
        )


@dataclass(frozen=True, eq=False)
class Service:
    """A row for each `share` of a `community` that makes a `trip` to a `facility`.

    Existing facilities are numbered first. Rows are in order of community, the largest share first, and only
    capacities give a community more than one. A trip that cannot be made is infinite.
    """

    community: Ints
    facility: Ints
    share: Floats
    trip: Floats

    @property
    def main_facility(self) -> Ints:
        """The facility that takes most of each community."""
        return self.facility[np.diff(self.community, prepend=-1) > 0]

    @property
    def mean_trip(self) -> Floats:
        """Each community's trip, averaged over its shares."""
        return np.bincount(self.community, self.share * self.trip).astype(np.float64)

    def flows(self, weights: Floats) -> Floats:
        """The weight in each row, given that of each community."""
        return weights[self.community] * self.share

    def loads(self, weights: Floats, facilities: int) -> Floats:
        """The weight that each facility takes."""
        return np.bincount(self.facility, self.flows(weights), facilities).astype(np.float64)

"""How hard a proof by offers tries."""

from dataclasses import dataclass

LOOSENESS = 0.1  # the share of the remaining gap that whole cells may add to it
PATIENCE, PROGRESS = 2, 0.05  # rounds in a row that may close less than this share of the gap


@dataclass(frozen=True)
class Rigour:
    """A proof ends at a `gap` this small, or after `rounds` of so many `steps`, which split so many `cells`
    at each depth. Its table has about so many `locations`, for at most so many `clusters`."""

    gap: float
    rounds: int
    steps: int
    cells: int
    locations: int
    clusters: int

"""Tables of trips are computed a piece at a time, so that memory stays bounded."""

from collections.abc import Iterator

PAIRS_AT_ONCE = 500_000


def pieces(rows: int, width: int) -> Iterator[slice]:
    """Slices of a table's rows, each of about PAIRS_AT_ONCE numbers, and of one row at least."""
    step = max(1, PAIRS_AT_ONCE // max(width, 1))
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))

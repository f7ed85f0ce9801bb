"""Matrices of trips are computed a few rows at a time, so that memory stays bounded."""

from collections.abc import Iterator

PAIRS_AT_ONCE = 500_000


def chunks(rows: int, width: int) -> Iterator[slice]:
    """Slices of a matrix's rows, each of about PAIRS_AT_ONCE numbers, and of one row at least."""
    step = max(1, PAIRS_AT_ONCE // max(width, 1))
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))

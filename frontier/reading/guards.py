"""Refusals of files that are too large or damaged."""

from collections.abc import Iterator
from contextlib import contextmanager

from frontier.model import limits
from frontier.model.errors import InputError

MAX_CELLS = 50_000_000
MAX_COLUMNS = 16_384
SPARE_ROWS = 1_000  # titles, headers and footnotes, which are rows but not points
_MOST_BYTES_A_VERTEX = 32
_MOST_BYTES_A_FEATURE = 100


def check_file_size(name: str, size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        advice = " Cut it first, for example with `osmium extract`." if name.lower().endswith(".pbf") else ""
        raise InputError(
            f"{name} is larger than the limit of {limits.MAX_FILE_BYTES / 2**20:,.0f} MB.{advice}"
        )


def check_unpacked_size(name: str, size: int) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        limit = limits.MAX_UNPACKED_BYTES / 2**20
        raise InputError(f"{name} unpacks to more than the limit of {limit:,.0f} MB.")


def check_points(name: str, count: int) -> None:
    if count > limits.MAX_POINTS:
        raise InputError(f"{name} has more than the limit of {limits.MAX_POINTS:,} rows or features.")


def check_grid(name: str, rows: int, columns: int) -> None:
    check_points(name, rows - SPARE_ROWS)
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"{name} spans {columns:,} columns and at least {rows:,} rows, "
            f"and the limits are {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells."
        )


def check_vertices(name: str, count: int) -> None:
    if count > limits.MAX_VERTICES:
        raise InputError(f"{name} has more than the limit of {limits.MAX_VERTICES:,} vertices.")


def check_geometry_size(name: str, size: int, features: int) -> None:
    """Refuse binary geometry whose size alone proves that it is past the limits."""
    check_points(name, features)
    check_vertices(name, (size - features * _MOST_BYTES_A_FEATURE) // _MOST_BYTES_A_VERTEX)


@contextmanager
def refusing_damage(name: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in the workbook library, which is written in Rust, is no `Exception`.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"{name} is damaged or incomplete, so it cannot be read.") from error

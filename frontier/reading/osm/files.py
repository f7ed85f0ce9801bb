"""Telling an extract by its content, its limits, and the part of it that is wanted."""

import bz2
import gzip
import io
import json
import re
import zlib
from dataclasses import replace

from osmium.io import FileBuffer

from frontier.model import limits
from frontier.model.errors import InputError
from frontier.reading.guards import check_unpacked_size
from frontier.reading.source import Source

Bounds = tuple[float, float, float, float]

MAX_UNCUT_BYTES = 100 * 2**20  # of a PBF file. Other forms hold less in as many bytes.
MAX_FEATURES = 1_500_000
ADVICE = (
    "Give a boundary to cut it to (--boundary), or use a smaller extract: one county's, or a part cut out "
    "with `osmium extract`."
)
_CUT = "bounds"  # the name of the companion that holds a cut
_PBF = re.compile(rb".{4}\n\tOSMHeader", re.DOTALL)
_XML = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:<\?xml[^>]*>\s*)?(?:<!--[^>]*>\s*)*<osm[\s>]")
_HEAD_BYTES = 2_000


def is_extract(source: Source) -> bool:
    """Whether a file is OpenStreetMap data: PBF, or XML that is plain or packed with gzip or bzip2."""
    try:
        return bool(_PBF.match(source.data) or _XML.match(_unpacked(source.data, _HEAD_BYTES)))
    except (OSError, EOFError, zlib.error):
        return False


def cut_extract(source: Source, bounds: Bounds) -> Source:
    """The extract, to be read only in and around a box in degrees: west, south, east, north."""
    return replace(source, companions=((_CUT, json.dumps([float(side) for side in bounds]).encode()),))


def cut_of(source: Source) -> Bounds | None:
    """The box that an extract was cut to."""
    text = dict(source.companions).get(_CUT)
    return None if text is None else tuple(json.loads(text))


def opened(source: Source) -> tuple[FileBuffer, bytes]:
    """The extract as pyosmium takes it, and the bytes which that points into: they must outlive it."""
    if not _PBF.match(source.data):
        text = _unpacked(source.data, limits.MAX_UNPACKED_BYTES + 1)
        check_unpacked_size(source.name, len(text))
        return FileBuffer(text, "osm"), text
    if len(source.data) > MAX_UNCUT_BYTES and cut_of(source) is None:
        limit = f"{MAX_UNCUT_BYTES / 2**20:,.0f} MB"
        raise InputError(f"{source.name} is larger than the limit of {limit} for a whole extract. {ADVICE}")
    return FileBuffer(source.data, "pbf"), source.data


def check_features(source: Source, count: int) -> None:
    """Stop reading before an extract takes the memory."""
    if count > MAX_FEATURES:
        advice = ADVICE if cut_of(source) is None else "Give a smaller boundary."
        raise InputError(
            f"{source.name} has more than the limit of {MAX_FEATURES:,} features to read. {advice}"
        )


def _unpacked(data: bytes, most: int) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=io.BytesIO(data)).read(most)
    if data.startswith(b"BZh"):
        return bz2.BZ2File(io.BytesIO(data)).read(most)
    return data[:most]

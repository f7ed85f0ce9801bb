"""Telling an extract by its content, its limits, and the part of it that is wanted."""

import bz2
import gzip
import html
import io
import json
import re
import zlib
from dataclasses import replace
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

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
OVERPASS_ADVICE = 'End the query to Overpass with "(._;>;); out;".'
_CUT = "bounds"  # the name of the companion that holds a cut
_PBF = re.compile(rb".{4}\n\tOSMHeader", re.DOTALL)
_XML = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:<\?xml[^>]*>\s*)?(?:<!--[^>]*>\s*)*<osm[\s>]")
_HEAD_BYTES = 2_000
_BESIDE = re.compile(r"(?:/|\.(?:txt|md|pdf|html))$|(?:^|/)(?:\.|readme|licen)", re.IGNORECASE)  # in a zip
_REMARK = re.compile(rb"<remark>([^<]*error[^<]*)</remark>")
_PLACED_REFERENCE = re.compile(rb"<nd [^>]*lat=")
_THING = re.compile(rb"<(node|way|relation)\b[^>]*?\sid=[\"'](-?\d+)")
_DELETED = re.compile(rb"(<(?:node|way|relation)\b[^>]*\saction=[\"']delete[\"'][^>]*?)(/?>)")
_STATE = re.compile(rb"\s(?:action|visible)=[\"']\w*[\"']")


def is_extract(source: Source) -> bool:
    """Whether a file is OpenStreetMap's PBF or XML: plain, packed with gzip or bzip2, or alone in a zip."""
    try:
        head = _unpacked(source.data, _HEAD_BYTES)
    except (OSError, EOFError, RuntimeError, ValueError, zlib.error, BadZipFile):
        return False
    return bool(_PBF.match(head) or _XML.match(head))


def cut_extract(source: Source, bounds: Bounds) -> Source:
    """The extract, to be read only in and around a box in degrees: west, south, east, north."""
    return replace(source, companions=((_CUT, json.dumps([float(side) for side in bounds]).encode()),))


def cut_of(source: Source) -> Bounds | None:
    """The box that an extract was cut to."""
    text = dict(source.companions).get(_CUT)
    return None if text is None else tuple(json.loads(text))


def opened(source: Source) -> tuple[FileBuffer, bytes]:
    """The extract as pyosmium takes it, and the bytes which that points into: they must outlive it."""
    content = _unpacked(source.data, limits.MAX_UNPACKED_BYTES + 1)
    check_unpacked_size(source.name, len(content))
    if not _PBF.match(content):
        text = _plain_xml(source.name, content)
        return FileBuffer(text, "osm"), text
    if len(content) > MAX_UNCUT_BYTES and cut_of(source) is None:
        limit = f"{MAX_UNCUT_BYTES / 2**20:,.0f} MB"
        raise InputError(f"{source.name} is larger than the limit of {limit} for a whole extract. {ADVICE}")
    return FileBuffer(content, "pbf"), content


def server_remark(content: bytes) -> str | None:
    """Overpass ends an answer with a remark if it ran out of time or memory."""
    remark = None if _PBF.match(content) else _REMARK.search(content[-_HEAD_BYTES:])
    return html.unescape(remark[1].decode(errors="replace")).strip() if remark else None


def history_error(name: str) -> InputError:
    """The refusal of a file with several versions of one thing."""
    return InputError(f"{name} holds the history of OpenStreetMap; use an extract of its present.")


def _plain_xml(name: str, text: bytes) -> bytes:
    """The text with what an editor deleted marked as osmium knows it."""
    if _PLACED_REFERENCE.search(text):
        raise InputError(f'{name} was written with "out geom", which leaves out the nodes. {OVERPASS_ADVICE}')
    if b'visible="false"' in text or b"visible='false'" in text:
        things = _THING.findall(text)
        if len(set(things)) < len(things):
            raise history_error(name)
    if b"delete" not in text:
        return text
    return _DELETED.sub(lambda start: _STATE.sub(b"", start[1]) + b' visible="false"' + start[2], text)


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
    if data.startswith(b"PK\x03\x04"):
        package = ZipFile(io.BytesIO(data))
        members = [entry for entry in package.infolist() if not _BESIDE.search(entry.filename)]
        if len(members) == 1 and members[0].compress_type in (ZIP_STORED, ZIP_DEFLATED):
            return package.open(members[0]).read(most)
    return data[:most]

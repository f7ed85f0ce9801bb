"""ESRI shapefiles."""

import struct
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from frontier.model.errors import InputError
from frontier.reading.crs import own_system
from frontier.reading.formats.gdal import read_layer
from frontier.reading.guards import check_geometry_size
from frontier.reading.sheet import Sheet
from frontier.reading.source import Source, suffix

MAGIC = b"\x00\x00\x27\x0a"
_HEADER_BYTES = 100
_INDEX_ENTRY_BYTES = 8


def read_shapefile(source: Source) -> Sheet:
    name = source.name
    parts = {suffix(part): data for part, data in source.companions} | {"shp": source.data}
    if "shx" not in parts:
        raise InputError(f"{name} needs its .shx file with it, and its .dbf and .prj files if it has them.")
    count = (len(parts["shx"]) - _HEADER_BYTES) // _INDEX_ENTRY_BYTES
    check_geometry_size(name, len(source.data), count)
    if not _is_whole(parts, count):
        raise InputError(f"{name} is incomplete, or its .shp, .shx and .dbf files do not belong together.")
    if "dbf" in parts and _is_utf8(parts["dbf"]):
        parts.setdefault("cpg", b"UTF-8")
    with TemporaryDirectory() as folder:
        for ending in parts.keys() & {"shp", "shx", "dbf", "cpg"}:
            Path(folder, f"layer.{ending}").write_bytes(parts[ending])
        table = read_layer(name, str(Path(folder, "layer.shp")), "ESRI Shapefile")
    notices = () if "dbf" in parts else (f"{name} came without its .dbf file, so it has no columns.",)
    system = own_system(parts.get("prj", b"").decode("utf-8-sig", "replace"), name)
    return replace(table, crs=system, notices=notices)


def _is_whole(parts: dict[str, bytes], count: int) -> bool:
    """GDAL reads a cut-off file as far as it goes, so compare the sizes that the headers state."""
    if any(
        len(parts[ending]) < 2 * struct.unpack_from(">I", parts[ending], 24)[0] for ending in ("shp", "shx")
    ):
        return False
    if "dbf" not in parts:
        return True
    records, start, size = struct.unpack_from("<IHH", parts["dbf"], 4)
    return bool(records == count and len(parts["dbf"]) >= start + records * size)


def _is_utf8(dbf: bytes) -> bool:
    records = dbf[struct.unpack_from("<H", dbf, 8)[0] :]
    return not records.isascii() and "\ufffd" not in records.decode(errors="replace")

"""ESRI shapefiles."""

import struct
from dataclasses import replace
from itertools import chain

import pandas as pd

from frontier.model.errors import InputError
from frontier.reading.choices import Choices, codec
from frontier.reading.crs import own_system
from frontier.reading.formats.encoding import decode_fields
from frontier.reading.formats.gdal import private_files, read_layer
from frontier.reading.guards import check_geometry_size
from frontier.reading.sheet import Sheet, make_columns
from frontier.reading.source import Source, suffix

MAGIC = b"\x00\x00\x27\x0a"
_HEADER_BYTES = 100
_INDEX_ENTRY_BYTES = 8
_BYTE_FOR_BYTE = "ISO-8859-1"
_LANGUAGES = {  # the codes for "ANSI" are left out, since programs write them whatever the text is
    "cp437": (0x01,),
    "cp850": (0x02,),
    "cp852": (0x1F, 0x22, 0x23, 0x64),
    "cp866": (0x26, 0x65),
    "cp874": (0x50, 0x7C),
    "cp932": (0x13, 0x7B),
    "gbk": (0x4D, 0x7A),
    "cp949": (0x4E, 0x79),
    "cp950": (0x4F, 0x78),
    "cp1250": (0xC8,),
    "cp1251": (0xC9,),
    "cp1253": (0xCB,),
    "cp1254": (0xCA,),
    "cp1257": (0xCC,),
}


def read_shapefile(source: Source, choices: Choices) -> Sheet:
    name = source.name
    parts = {suffix(part): data for part, data in source.companions} | {"shp": source.data}
    if "shx" not in parts:
        raise InputError(f"{name} needs its .shx file with it, and its .dbf and .prj files if it has them.")
    count = (len(parts["shx"]) - _HEADER_BYTES) // _INDEX_ENTRY_BYTES
    check_geometry_size(name, len(source.data), count)
    if not _is_whole(parts, count):
        raise InputError(f"{name} is incomplete, or its .shp, .shx and .dbf files do not belong together.")
    files = {f"layer.{ending}": parts[ending] for ending in parts.keys() & {"shp", "shx", "dbf"}}
    with private_files(files) as folder:
        sheet = read_layer(name, str(folder / "layer.shp"), "ESRI Shapefile", encoding=_BYTE_FOR_BYTE)
    if "dbf" in parts:
        sheet = _decoded(sheet, choices.encoding, _declared_encoding(parts))
    else:
        sheet = sheet.noted(f"{name} came without its .dbf file, so it has no columns.")
    return replace(sheet, crs=own_system(parts.get("prj", b"").decode("utf-8-sig", "replace"), name))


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


def _declared_encoding(parts: dict[str, bytes]) -> str | None:
    """What the .cpg file says, or else the language byte of the .dbf file."""
    stated = parts.get("cpg", b"")[:50].decode("utf-8-sig", "ignore").strip("\0")
    language = next((page for page, codes in _LANGUAGES.items() if parts["dbf"][29] in codes), None)
    return codec(stated) or language


def _decoded(sheet: Sheet, chosen: str | None, declared: str | None) -> Sheet:
    """The sheet with its bytes turned into letters. Each distinct text is decoded once."""
    texts = {place: cells for place, cells in sheet.cells.items() if isinstance(cells.dtype, pd.StringDtype)}
    accented = {place: cells[~cells.fillna("").str.isascii()].unique() for place, cells in texts.items()}
    titles = [column.parts[0] for column in sheet.columns]
    raw = list(dict.fromkeys(chain((title for title in titles if not title.isascii()), *accented.values())))
    decoded, notices = decode_fields(
        sheet.label, [text.encode(_BYTE_FOR_BYTE) for text in raw], chosen, declared
    )
    letters = dict(zip(raw, decoded, strict=True))
    cells = sheet.cells.copy(deep=False)
    for place in (place for place, found in accented.items() if len(found)):
        cells[place] = pd.Series(
            [letters.get(cell, cell) for cell in texts[place].tolist()], cells.index, "str"
        )
    columns = make_columns([(letters.get(title, title),) for title in titles])
    return replace(sheet, columns=columns, cells=cells, is_decoded=True).noted(*notices)

"""FlatGeobuf."""

import struct
from dataclasses import replace

from frontier.model.errors import InputError
from frontier.reading.crs import own_system
from frontier.reading.formats.gdal import private_files, read_layer
from frontier.reading.sheet import Sheet
from frontier.reading.source import Source

MAGIC = b"fgb\x03fgb"
_LARGEST_HEADER = 2**24 - 1


def read_flatgeobuf(source: Source) -> Sheet:
    # The zero byte that ends a true header's size also stops GDAL from taking the file for a text format.
    if struct.unpack_from("<I", source.data, 8)[0] > min(_LARGEST_HEADER, len(source.data)):
        raise InputError(f"{source.name} is not the FlatGeobuf file that it appears to be.")
    with private_files({"layer.fgb": source.data}) as folder:
        sheet = read_layer(source.name, str(folder / "layer.fgb"), "FlatGeobuf")
    return replace(sheet, crs=own_system(sheet.crs, source.name))

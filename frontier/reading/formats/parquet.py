"""Parquet and GeoParquet, read by pyarrow from memory."""

import json
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import shapely

from frontier.model.arrays import Geometries
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES
from frontier.model.wording import quoted
from frontier.reading.crs import own_system
from frontier.reading.guards import check_geometry_size, check_grid, check_unpacked_size, check_vertices
from frontier.reading.json_text import load_json
from frontier.reading.sheet import Sheet, make_columns
from frontier.reading.source import Source

_SHAPE_COLUMNS = ("geometry", "geom", "wkb_geometry", "the_geom", "shape", "wkb")
_MOST_BYTES_AT_ONCE = 2**28
_MOST_ROWS_AT_ONCE = 65_536


def read_parquet(source: Source) -> Sheet:
    name = source.name
    file = pq.ParquetFile(pa.BufferReader(source.data), arrow_extensions_enabled=False)
    table = _bounded(name, file)
    column, details = _shape_column(name, file)
    titles = [
        title for title in table.column_names if title != column and not title.startswith("__index_level")
    ]
    cells = pd.DataFrame(
        {position: _cells(table[title]) for position, title in enumerate(titles)}, index=range(len(table))
    )
    cells.index += 1
    columns = make_columns([(title.strip(),) for title in titles])
    if column is None:
        return Sheet(name, columns, cells)
    shapes = _shapes(name, table[column], str(details.get("encoding", "WKB")))
    system = details.get("crs")
    text = json.dumps(system) if isinstance(system, dict) else system
    return Sheet(name, columns, cells, shapes=shapes, crs=own_system(text, name), usually_degrees=not details)


def _bounded(name: str, file: pq.ParquetFile) -> pa.Table:
    """Repeated values take no room in the file, so its rows are unpacked a few at a time and measured."""
    about = file.metadata
    check_grid(name, about.num_rows, about.num_columns)
    groups = [about.row_group(i) for i in range(about.num_row_groups)]
    chunks = [group.column(i) for group in groups for i in range(about.num_columns)]
    check_unpacked_size(name, sum(chunk.total_uncompressed_size for chunk in chunks))
    check_unpacked_size(name, 8 * sum(chunk.num_values for chunk in chunks))
    largest_row = max((group.total_byte_size for group in groups), default=0) + 1
    rows = int(np.clip(_MOST_BYTES_AT_ONCE // largest_row, 16, _MOST_ROWS_AT_ONCE))
    batches, size = [], 0
    for batch in file.iter_batches(rows, use_threads=False):
        size += batch.nbytes
        check_unpacked_size(name, size)
        batches.append(batch)
    return pa.Table.from_batches(batches, file.schema_arrow).combine_chunks()


def _shape_column(name: str, file: pq.ParquetFile) -> tuple[str | None, dict[str, Any]]:
    """The column of shapes, and what the file says about it."""
    if described := (file.metadata.metadata or {}).get(b"geo"):
        geo = load_json(described, name)
        return geo["primary_column"], {"crs": DEGREES} | geo["columns"][geo["primary_column"]]
    for column in file.schema:
        kind = json.loads(column.logical_type.to_json())
        if kind.get("Type") in ("Geometry", "Geography"):
            system = kind.get("crs") or DEGREES
            return column.name, {
                "crs": system.replace("srid:", "EPSG:") if isinstance(system, str) else system
            }
        if column.path.lower() in _SHAPE_COLUMNS and (column.physical_type, kind.get("Type")) == (
            "BYTE_ARRAY",
            "None",
        ):
            return column.name, {}
    return None, {}


def _cells(column: pa.ChunkedArray) -> pd.Series:
    kind = column.type
    if pa.types.is_decimal(kind):
        column = column.cast(pa.float64())
    elif pa.types.is_dictionary(kind):
        return _cells(column.cast(kind.value_type))
    elif pa.types.is_string(kind) or pa.types.is_large_string(kind):
        return pd.Series(column, dtype="str")
    if pa.types.is_floating(column.type) or (pa.types.is_integer(kind) and not column.null_count):
        return pd.Series(column.to_numpy())
    return pd.Series(column.to_pylist(), dtype=object)


def _shapes(name: str, column: pa.ChunkedArray, encoding: str) -> Geometries:
    if encoding.upper() == "WKB":
        check_geometry_size(name, column.nbytes, len(column))
        shapes = shapely.from_wkb(column.to_numpy(zero_copy_only=False), on_invalid="fix")
    elif encoding.upper() in shapely.GeometryType.__members__:
        shapes = _from_nested_lists(column.combine_chunks(), shapely.GeometryType[encoding.upper()])
    else:
        raise InputError(f"{name} stores its shapes as {quoted(encoding)}, which GeoParquet does not define.")
    check_vertices(name, int(shapely.get_num_coordinates(shapes).sum()))
    return np.asarray(shapely.force_2d(shapes))


def _from_nested_lists(array: pa.Array, kind: shapely.GeometryType) -> Geometries:
    missing, offsets = np.array(array.is_null()), list[np.ndarray]()
    while not pa.types.is_struct(array.type):
        offsets.insert(0, np.array(array.offsets, dtype=np.int64))
        array = array.values
    xy = np.column_stack([array.field(axis).to_numpy(zero_copy_only=False) for axis in "xy"])
    shapes: Geometries = shapely.from_ragged_array(kind, xy, tuple(offsets) or None)
    shapes[missing] = None
    return shapes

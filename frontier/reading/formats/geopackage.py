"""GeoPackages. Only stored tables are read: a view or a virtual table is code, and can open other files."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from frontier.model.errors import InputError
from frontier.model.wording import quoted
from frontier.reading.choices import Choices
from frontier.reading.crs import own_system, refuse_links
from frontier.reading.formats.gdal import private_files, read_layer
from frontier.reading.guards import check_geometry_size
from frontier.reading.sheet import LazySheet, Sheet
from frontier.reading.source import Source

MAGIC = b"SQLite format 3\0"
_STORED = re.compile(r"CREATE (TABLE|(UNIQUE )?INDEX)\b", re.IGNORECASE)
_COMPUTED_COLUMN = 2  # in `PRAGMA table_xinfo`
_JOURNAL_MODE, _WRITE_AHEAD = 18, 2  # a byte of the header, and its value while edits go to a log


def layers(source: Source) -> list[LazySheet]:
    """The layers of shapes, those that cannot be read last."""
    with _private_copy(source) as (_, database):
        stored = _stored_tables(database)
        if "gpkg_geometry_columns" not in stored:
            return []
        found = database.execute("SELECT table_name, column_name FROM gpkg_geometry_columns ORDER BY rowid")
        columns = dict(found.fetchall())
    return [
        LazySheet(name, partial(_read, source, name, columns[name], alone=len(columns) == 1))
        for name in sorted(columns, key=lambda name: name.lower() not in stored)
    ]


def _read(source: Source, layer: str, column: str, _: Choices, *, alone: bool) -> Sheet:
    label = source.name if alone else f"{source.name}, layer {quoted(layer)}"
    with _private_copy(source) as (path, database):
        if layer.lower() not in _stored_tables(database):
            raise InputError(f"{label} is a view or a virtual table; export it as an ordinary layer.")
        for system in database.execute("SELECT * FROM gpkg_spatial_ref_sys"):
            refuse_links("]".join(map(str, system)), f"{label}: a coordinate system")
        sizes = f"SELECT total(length({_identifier(column)})), count(*) FROM {_identifier(layer)}"
        size, count = database.execute(sizes).fetchone()
        check_geometry_size(label, int(size), count)
        sheet = read_layer(label, f'GPKG:"{path.as_posix()}"', "GPKG", layer)
    if source.data[_JOURNAL_MODE] == _WRITE_AHEAD and not source.companions:
        sheet = sheet.warned(
            f"{source.name} may be open in a program such as QGIS, which keeps saved edits in a second file, "
            "ending in -wal, that did not come with it. Close the program, or give both files."
        )
    return replace(sheet, crs=own_system(sheet.crs, label))


@contextmanager
def _private_copy(source: Source) -> Iterator[tuple[Path, sqlite3.Connection]]:
    """A copy on disk with its logged edits applied, and its views, triggers and virtual tables removed."""
    log = b"".join(data for _, data in source.companions)
    with private_files({"layers.gpkg": source.data, "layers.gpkg-wal": log}) as folder:
        path = folder / "layers.gpkg"
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.execute("PRAGMA synchronous = OFF")  # nobody misses this copy after a crash
            database.execute("PRAGMA journal_mode = DELETE")
            database.execute("PRAGMA writable_schema = ON")
            for row, sql in database.execute("SELECT rowid, sql FROM sqlite_master").fetchall():
                if sql is not None and not _STORED.match(sql):
                    database.execute("DELETE FROM sqlite_master WHERE rowid = ?", (row,))
        with closing(sqlite3.connect(path)) as database:
            for table in _stored_tables(database):
                columns = database.execute(f"PRAGMA table_xinfo({_identifier(table)})").fetchall()
                if any(column[-1] == _COMPUTED_COLUMN for column in columns):
                    raise InputError(f"{source.name} has computed columns; export its layer without them.")
            yield path, database


def _stored_tables(database: sqlite3.Connection) -> set[str]:
    return {
        name.lower() for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
    }


def _identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'

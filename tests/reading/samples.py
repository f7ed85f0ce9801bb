"""Small files for the readers' tests, made in memory or in a test's own folder."""

import io
import json
import zipfile

import numpy as np
import openpyxl
import pyogrio.raw
import pytest
import shapely

from frontier.model.errors import InputError
from frontier.reading import Choices, Source, read_points

HEADER = ["name", "longitude", "latitude", "population"]
TOWNS = [
    ["Zürich", 8.5417, 47.3769, 421878],
    ["Genève", 6.1432, 46.2044, 760],
    ["Biel", 7.2468, 47.1368, 1730],
]


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


TOWNS_CSV = text([HEADER, *TOWNS])


def source(content, name="towns.csv"):
    return Source(name, content.encode() if isinstance(content, str) else content)


def read(content, **choices):
    return read_points(content if isinstance(content, Source) else source(content), Choices(**choices))


def refusal(content, **choices):
    with pytest.raises(InputError) as caught:
        read(content, **choices)
    return str(caught.value)


def said(layer, *phrases):
    """Whether one notice holds all the phrases."""
    return any(all(phrase in notice for phrase in phrases) for notice in layer.notices)


def warned(layer, *phrases):
    """Whether one warning holds all the phrases."""
    return any(all(phrase in warning for phrase in phrases) for warning in layer.warnings)


def rows_of(points):
    return [[points.name(i), *points.xy[i].tolist(), points.weights[i]] for i in range(len(points))]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return Source("towns.xlsx", stream.getvalue())


def zipped(files, name="layers.zip"):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as package:
        for member, data in files.items():
            package.writestr(member, data)
    return Source(name, stream.getvalue())


def geojson(shapes, properties=None, **members):
    features = [
        {"type": "Feature", "geometry": getattr(shape, "__geo_interface__", shape), "properties": record}
        for shape, record in zip(shapes, properties or [None] * len(shapes), strict=True)
    ]
    return source(json.dumps({"type": "FeatureCollection", "features": features, **members}), "land.geojson")


def write_layer(path, shapes=None, crs="EPSG:4326", **options):
    """Write the towns, or these shapes without columns, as a shapefile or into a GeoPackage."""
    fields = {}
    if shapes is None:
        shapes = [shapely.Point(town[1:3]) for town in TOWNS]
        fields["name"] = np.array([town[0] for town in TOWNS], dtype=object)
        fields["population"] = np.array([town[3] for town in TOWNS])
    pyogrio.raw.write(
        path,
        shapely.to_wkb(shapes),
        list(fields.values()),
        list(fields),
        geometry_type=shapes[0].geom_type,
        crs=crs,
        **options,
    )
    return path


def files_in(folder):
    return {file.name: file.read_bytes() for file in sorted(folder.iterdir())}

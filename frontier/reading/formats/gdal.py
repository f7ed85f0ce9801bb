"""The one place where GDAL opens a file: a private copy, under a name that Frontier chose."""

import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
import shapely

from frontier.model import limits
from frontier.model.arrays import Geometries
from frontier.model.errors import InputError
from frontier.reading.curves import slivers
from frontier.reading.guards import check_grid, check_vertices
from frontier.reading.sheet import Sheet, make_columns

_LOCK = threading.Lock()  # warning filters and GDAL's options belong to the whole process
_WITH_CURVES = ("GPKG", "OpenFileGDB", "FlatGeobuf")
_USUAL_STEP, _FINEST_STEP = 4.0, 0.25  # degrees of an arc that one straight edge stands for
_VERTICES_FOR_ARCS = 300_000


@contextmanager
def private_files(files: Mapping[str, bytes]) -> Iterator[Path]:
    """A folder that holds just these files. Their names must be Frontier's own."""
    with TemporaryDirectory() as folder:
        for name, data in files.items():
            path = Path(folder, name)
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(data)
        yield Path(folder)


def list_layers(dataset: str) -> list[tuple[str, bool]]:
    """Each layer's name, and whether it has shapes."""
    import pyogrio  # loading GDAL is slow, and most files do not need it

    with _LOCK, warnings.catch_warnings(action="ignore"):
        return [(name, kind is not None) for name, kind in pyogrio.list_layers(dataset)]


def read_layer(
    label: str, dataset: str, driver: str, layer: str | None = None, encoding: str | None = None
) -> Sheet:
    """A layer's attributes and 2D shapes, with the text of its system as GDAL gives it."""
    import pyogrio

    options = {"layer": layer, "encoding": encoding}
    with _LOCK, warnings.catch_warnings(action="ignore"):
        info = pyogrio.read_info(dataset, **options)
        if not info["driver"].endswith(driver):
            raise InputError(f"{label} is not the {driver} file that it appears to be.")
        check_grid(label, info["features"], len(info["fields"]))
        meta, numbers, wkb, fields = _read(dataset, _USUAL_STEP, return_fids=True, **options)
        check_grid(label, len(numbers), len(fields))
        cells = pd.DataFrame(dict(enumerate(fields)), index=range(1, len(numbers) + 1))
        sheet = Sheet(label, make_columns([(str(field).strip(" "),) for field in meta["fields"]]), cells)
        if wkb is None:
            return sheet
        sheet = replace(sheet, shapes=shapely.from_wkb(wkb, on_invalid="fix"), crs=meta["crs"])
        check_vertices(label, int(shapely.get_num_coordinates(sheet.shapes).sum()))
        if driver in _WITH_CURVES and (shapely.get_dimensions(sheet.shapes) > 0).any():
            sheet = _with_fine_arcs(sheet, wkb, dataset, layer)
    return sheet


def read_numbered_shapes(label: str, dataset: str, driver: str, numbers: list[int]) -> Geometries:
    """The shapes in a file that Frontier wrote, whose features have these numbers as their "name".

    GDAL passes over a shape that it cannot read, and a lost one would free land.
    """
    sheet = read_layer(label, dataset, driver)
    found = {}
    if sheet.shapes is not None and len(sheet.shapes):
        names = next(column for column in sheet.columns if column.name.lower() == "name")
        found = dict(zip(map(int, sheet.cells[names.position]), sheet.shapes, strict=True))
    shapes = np.array([found.get(number) for number in numbers], dtype=object)
    lost = shapely.is_missing(shapes)
    if lost.any():
        raise InputError(f"{label}, feature {numbers[int(np.argmax(lost))] + 1}: its shape is not valid.")
    return shapes


def _read(dataset: str, step: float, **options: Any) -> Any:
    import pyogrio

    pyogrio.set_gdal_config_options({"OGR_ARC_STEPSIZE": str(step)})
    try:
        return pyogrio.raw.read(dataset, force_2d=True, datetime_as_string=True, **options)
    finally:
        pyogrio.set_gdal_config_options({"OGR_ARC_STEPSIZE": None})


def _with_fine_arcs(sheet: Sheet, usual: Geometries, dataset: str, layer: str | None) -> Sheet:
    """GDAL hands over arcs as straight edges, so only another step shows which shapes have any."""
    assert sheet.shapes is not None
    other = _read(dataset, 0.9 * _USUAL_STEP, layer=layer, columns=[])[2]
    curved = np.array(other != usual)
    if not curved.any():
        return sheet
    vertices = int(shapely.get_num_coordinates(sheet.shapes[curved]).sum())
    room = min(_VERTICES_FOR_ARCS, limits.MAX_VERTICES - int(shapely.get_num_coordinates(sheet.shapes).sum()))
    step = float(np.clip(_USUAL_STEP * vertices / max(room, 1), _FINEST_STEP, _USUAL_STEP))
    shapes, depths = sheet.shapes.copy(), np.zeros(len(usual))
    shapes[curved] = shapely.from_wkb(
        _read(dataset, step, layer=layer, columns=[])[2][curved], on_invalid="fix"
    )
    depths[curved] = slivers(shapes[curved], step)
    return replace(sheet, shapes=shapes, slivers=depths)

"""The one place where GDAL opens a file: a private copy, under a name that Frontier chose."""

import threading
import warnings

import pandas as pd
import pyogrio
import shapely

from frontier.model.errors import InputError
from frontier.reading.guards import check_grid, check_vertices
from frontier.reading.sheet import Sheet, make_columns

_LOCK = threading.Lock()  # warning filters belong to the whole process


def read_layer(label: str, dataset: str, driver: str, layer: str | None = None) -> Sheet:
    """A layer's attributes and 2D shapes, with the text of its system as GDAL gives it."""
    with _LOCK, warnings.catch_warnings(action="ignore"):
        info = pyogrio.read_info(dataset, layer=layer)
        if info["driver"] != driver:
            raise InputError(f"{label} is not the {driver} file that it appears to be.")
        check_grid(label, info["features"], len(info["fields"]))
        meta, _, wkb, fields = pyogrio.raw.read(dataset, layer=layer, force_2d=True, datetime_as_string=True)
        shapes = shapely.from_wkb(wkb, on_invalid="fix")
    check_vertices(label, int(shapely.get_num_coordinates(shapes).sum()))
    cells = pd.DataFrame(dict(enumerate(fields)), index=range(1, len(shapes) + 1))
    columns = make_columns([(str(field).strip(),) for field in meta["fields"]])
    return Sheet(label, columns, cells, shapes=shapes, crs=meta["crs"])

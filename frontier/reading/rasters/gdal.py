"""GeoTIFF and Esri ASCII grids through rasterio, which may open nothing but the one file."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import rasterio
from rasterio.enums import ColorInterp
from rasterio.errors import NotGeoreferencedWarning
from rasterio.io import MemoryFile
from rasterio.windows import Window as Slices

from frontier.earth.systems import coordinate_system
from frontier.model.errors import InputError
from frontier.model.rasters import MAX_RASTER_CELLS, Grid, Tile, Values, Window
from frontier.model.units import METRES
from frontier.model.wording import quoted
from frontier.reading.choices import Choices
from frontier.reading.crs import chosen_system, own_system
from frontier.reading.guards import refusing_damage
from frontier.reading.source import WORLD_FILES, Source, suffix

WHOLE_TAG = "FRONTIER_WHOLE"  # in the part of a file that a study saved: `Tile.whole`
_ALONE = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GTIFF_REPORT_COMPD_CS": "YES",
    "GDAL_CACHEMAX": 64 * 2**20,
}
_OPTIONS = {"GTiff": {"GEOREF_SOURCES": "INTERNAL"}, "AAIGrid": {"DATATYPE": "Float64"}}
_HEIGHT_UNITS = {
    r"m|met(?:er|re)s?": 1.0,
    r"(?:international )?(?:ft|f(?:oo|ee)t)": METRES["ft"],
    r"us[ _-]?(?:survey[ _])?(?:ft|f(?:oo|ee)t)|ftus|foot_us": 1200 / 3937,
    r"dm|decimet(?:er|re)s?": 0.1,
    r"cm|centimet(?:er|re)s?": 0.01,
}
_ESRI_HEADER = re.compile(
    rb"(?:\xef\xbb\xbf)?(?:\s*(?:ncols|nrows|[xy]ll\w+|cellsize|d[xy]|nodata\w*)\s+\S+)+", re.I
)
_NO_NUMBER = re.compile(rb"[^-+.,\deE\s\x1a]")
_FEW_BYTES = 64 * 2**20  # an ASCII grid up to this size is checked to its end


@dataclass(frozen=True, eq=False)
class _FileBand:
    source: Source
    driver: str
    label: str

    def __getitem__(self, window: tuple[slice, slice], /) -> Values:
        with _opened(self.source, self.driver, self.label) as file:
            kind = np.result_type(file.dtypes[0], np.float32)
            read = file.read(1, window=Slices.from_slices(*window), masked=True)
            scale, offset = file.scales[0], file.offsets[0]
        values: Values = read.data.astype(kind, copy=False)
        if (scale, offset) != (1, 0):
            values = (values.astype(np.float64) * scale + offset).astype(kind)
        values[np.ma.getmaskarray(read) | np.isinf(values)] = np.nan
        return values


def gdal_tile(
    source: Source, driver: str, label: str, choices: Choices, *, is_heights: bool
) -> tuple[Tile, list[str], list[str]]:
    """The tile, with notices and warnings on how it was read."""
    with _opened(source, driver, label) as file:
        _check_bands(file, label, is_heights=is_heights and choices.height_unit is None)
        own, transform, shape = file.crs and file.crs.to_wkt(), _transform(file, source, label), file.shape
        unit, whole = file.units[0], file.tags().get(WHOLE_TAG)
        saved = Window(*map(int, whole.split())) if whole else None
    own = own_system(own or _companion(source, ("prj",)), label)
    crs, notices = _system(own, choices, label)
    grid, band = Grid(transform, shape[0], shape[1], _horizontal(crs)), _FileBand(source, driver, label)
    _check_place(grid, label)
    _check_end(band, grid)
    metres, doubts = _height_unit(unit, crs, label) if is_heights and not choices.height_unit else (1.0, [])
    return Tile(grid, band, metres, saved), notices, doubts


def geotiff(tile: Tile) -> bytes:
    """A file that reads back as this tile."""
    values = tile.band[tile.grid.window.slices]
    profile = {"height": tile.grid.rows, "width": tile.grid.columns, "count": 1, "dtype": values.dtype.name}
    profile |= {
        "crs": coordinate_system(tile.grid.crs).to_wkt(),
        "transform": rasterio.Affine(*tile.grid.transform),
    }
    with rasterio.Env(**_ALONE), MemoryFile() as memory:
        with memory.open(
            driver="GTiff", nodata=np.nan, compress="deflate", zlevel=1, tiled=True, **profile
        ) as file:
            file.write(values, 1)
            file.units = (f"{tile.metres!r} m",)
            file.update_tags(**({WHOLE_TAG: " ".join(map(str, tile.whole))} if tile.whole else {}))
        return bytes(memory.read())


@contextmanager
def _opened(source: Source, driver: str, label: str) -> Iterator[Any]:
    if source.path and not source.path.is_file():
        raise InputError(f"There is no file {source.path} any more.")
    with refusing_damage(label), rasterio.Env(**_ALONE), ExitStack() as stack:
        warnings.filterwarnings("ignore", category=NotGeoreferencedWarning)  # it is refused by name later
        path = source.path or stack.enter_context(MemoryFile(source.data, filename="raster")).name
        file = stack.enter_context(rasterio.open(path, driver=driver, **_OPTIONS[driver]))
        if any(key.upper() == "OVERVIEW_FILE" for key in file.tags(ns="OVERVIEWS")):
            raise InputError(f"{label} refers to another file, which Frontier does not follow.")
        yield file


def _check_bands(file: Any, label: str, *, is_heights: bool) -> None:
    bands = [kind for kind in file.colorinterp if kind != ColorInterp.alpha]
    if ColorInterp.red in bands or (is_heights and ColorInterp.palette in bands):
        raise InputError(
            f"{label} is a picture in colours, and holds no {'heights' if is_heights else 'classes'}."
        )
    if len(bands) != 1:
        raise InputError(f"{label} has {len(bands)} bands: save the one that you need as a file of its own.")
    if "complex" in file.dtypes[0]:
        raise InputError(f"{label} holds complex numbers, which are no heights or classes.")
    if is_heights and file.dtypes[0] == "uint8" and file.scales[0] == 1:
        raise InputError(
            f"{label} holds whole numbers up to 255, like a picture of shaded relief or a map of classes. If "
            "they are heights, name their unit (::--units)."
        )
    if math.prod(file.block_shapes[0]) > MAX_RASTER_CELLS:
        raise InputError(
            f"{label} has blocks of more than the limit of {MAX_RASTER_CELLS:,} cells: save it in tiles."
        )


def _transform(file: Any, source: Source, label: str) -> tuple[float, ...]:
    """A world file gives the centre of the first cell."""
    transform = tuple(file.transform)[:6]
    if file.transform.is_identity and (world := _companion(source, WORLD_FILES)):
        a, d, b, e, x, y = map(float, world.replace(",", ".").split())
        transform = (a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)
    elif file.transform.is_identity:
        raise InputError(
            f"{label} has no coordinate system or place on the earth, as with a plain picture: export it "
            "from a GIS as a GeoTIFF."
        )
    a, b, _, d, e, _ = transform
    if not (np.isfinite(transform).all() and a * e != b * d):
        raise InputError(f"{label} is damaged: its cells have no size.")
    return transform


def _companion(source: Source, suffixes: tuple[str, ...]) -> str | None:
    return next(
        (data.decode("latin-1") for name, data in source.companions if suffix(name) in suffixes), None
    )


def _system(own: str | None, choices: Choices, label: str) -> tuple[str, list[str]]:
    chosen = chosen_system(choices.crs)
    if own is None:
        if chosen is None:
            raise InputError(f"{label} names no coordinate system: add it to its name, as in ::--crs=27700.")
        return chosen, [f"{label} names no coordinate system and was read as {choices.crs}."]
    name = coordinate_system(own).name
    if chosen in (None, own):
        return own, []
    if chosen and choices.crs_overrules:
        return chosen, [f"{label} was read as {choices.crs} (--crs), and not as {name}, which it says."]
    return own, [
        f"{label} is in its own coordinate system, {name}, so {choices.crs} (--crs) was not applied."
    ]


def _horizontal(crs: str) -> str:
    system = coordinate_system(crs)
    return (own_system(system.sub_crs_list[0].to_wkt(), "") or crs) if system.is_compound else crs


def _check_place(grid: Grid, label: str) -> None:
    system, (x, y) = coordinate_system(grid.crs), grid.xy(np.array([[grid.columns, grid.rows]]) / 2)[0]
    if system.is_geographic and (abs(x) > 360 or abs(y) > 90):
        raise InputError(
            f"{label} is said to be in degrees, but ({x:.10g}, {y:.10g}) is no longitude and latitude. Add "
            "its true system to its name, as in ::--crs=27700."
        )


def _check_end(band: _FileBand, grid: Grid) -> None:
    """Find a file that was cut short, though the study may need only its start. GDAL reads a word as 0."""
    source = band.source
    if band.driver == "AAIGrid":
        if source.path and source.path.stat().st_size > _FEW_BYTES:
            return
        text = source.path.read_bytes() if source.path else source.data
        header = _ESRI_HEADER.match(text)
        cells = text[header.end() if header else 0 :].lower().replace(b"nan", b"0")
        if found := _NO_NUMBER.search(cells):
            word = cells[found.start() :][:20].split()[0].decode("latin-1")
            raise InputError(f"{band.label} has {quoted(word)} among its cells, which is not a number.")
    band[Window(grid.columns - 1, grid.rows - 1, grid.columns, grid.rows).slices]


def _height_unit(unit: str | None, crs: str, label: str) -> tuple[float, list[str]]:
    """The metres in the unit that the band or the system names, and a warning if it may well be feet."""
    axes = coordinate_system(crs).axis_info
    if multiple := re.fullmatch(r"(\d\.\d*[1-9]\d*|[1-9]\.0) m", unit or ""):
        return float(multiple[1]), []
    for pattern, metres in _HEIGHT_UNITS.items():
        if re.fullmatch(pattern, (unit or "").strip(), re.IGNORECASE):
            return metres, []
    if len(axes) > 2:
        return axes[2].unit_conversion_factor, []
    cause = (
        f"gives its unit as {quoted(unit)}" if unit else "is laid out in feet" * ("foot" in axes[0].unit_name)
    )
    doubt = f"{label} {cause}, and its heights were read as metres. Name their unit, m or ft (::--units)."
    return 1.0, [doubt] if cause else []

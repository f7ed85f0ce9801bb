"""A raster in a saved study: a small file whole, and of a large one the part that the study needs."""

import io
import weakref
import zipfile
from dataclasses import replace

import numpy as np

from frontier.assembly.checking import USUAL_ACCESS
from frontier.assembly.windows import SPARE_CELLS, setback_reach, wanted_grid
from frontier.earth.mosaics import check_size, placements, window_around
from frontier.land.grid_positions import metres_in
from frontier.model.errors import InputError
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.rasters import Raster, Tile
from frontier.model.units import distance_in, is_setback
from frontier.reading import Choices, Source, read_shapes
from frontier.reading.formats.archive import MAGIC
from frontier.reading.rasters import read_elevation
from frontier.study.layers import Layer
from frontier.study.saving.archive import Packer
from frontier.study.scenario import Scenario
from frontier.tradeoff.records import Record

SMALL_BYTES = 4 * 2**20
SPARE = 1_000.0  # metres more, so that a rule can be widened a little after the study is opened
OUTLINE_ROLES = ("communities", "boundary", "candidates")
TOLD = ("label", "credit", "notices", "warnings")


def raster_record(layer: Layer, scenario: Scenario, packer: Packer) -> Record:
    """The keys "files", "kind" and "data" of a layer that is a raster."""
    framing = [each for role in OUTLINE_ROLES for each in scenario.layers_in(role)]
    options = (scenario.box, scenario.units, scenario.site_area, scenario.max_access)
    key = ("raster files", *map(weakref.ref, (layer, *framing)), options)
    files = memoize(key, lambda: _whole_files(layer) or _cut_files(layer, scenario, framing))
    data = {name: getattr(layer.data, name) for name in TOLD} | {"has_source": layer.source is not None}
    return {
        "files": [{"name": name, "part": packer.add(content)} for name, content in files],
        "kind": "raster",
        "data": data,
    }


def raster_of(record: Record, source: Source | None) -> tuple[Raster, Source | None]:
    """The reverse of `raster_record`, from the layer's whole record and its stored file."""
    if source is None:
        raise ValueError("a raster has no file")
    choices, data = Choices(**record["choices"]), record["data"]
    is_heights = record["role"] == "elevation"
    raster = (
        read_elevation(source, choices) if is_heights else read_shapes(source, choices, role=record["role"])
    )
    if not isinstance(raster, Raster):
        raise ValueError(f"{source.name} is no raster")
    raster = replace(
        raster,
        label=str(data["label"]),
        credit=data["credit"] and str(data["credit"]),
        notices=tuple(map(str, data["notices"])),
        warnings=tuple(map(str, data["warnings"])),
    )
    return raster, source if data["has_source"] else None


def files_of(source: Source | None) -> list[tuple[str, bytes]]:
    """The names and contents of a source's files. There are none for a large raster that stayed on disk."""
    if source is None or (source.path and source.path.stat().st_size > SMALL_BYTES):
        return []
    return [(source.name, source.path.read_bytes() if source.path else source.data), *source.companions]


def _whole_files(layer: Layer) -> list[tuple[str, bytes]]:
    """The layer's own files, if they are small or were cut already."""
    source, raster = layer.source, layer.data
    assert isinstance(raster, Raster)
    if source is None:
        return [("raster.tif", _geotiff(raster.tiles[0]))] if len(raster.tiles) == 1 else []
    return files_of(source) if len(source.data) <= SMALL_BYTES or raster.tiles[0].whole else []


def _cut_files(layer: Layer, scenario: Scenario, framing: list[Layer]) -> list[tuple[str, bytes]]:
    raster, source = layer.data, layer.source
    assert isinstance(raster, Raster)
    unprotected = tuple(replace(each, distance=None) for each in framing)
    study = Scenario(
        "", unprotected, box=scenario.box, units=scenario.units, site_area=scenario.site_area
    ).problem()
    reach = _reach(layer, raster, scenario, study)
    parts = [part for tile in raster.tiles if (part := _part(tile, study, reach, raster.label))]
    if not parts:
        raise InputError(
            f"{raster.label} has no data in the study area, so the study cannot be saved with it."
        )
    name = source.name if source else raster.label
    if len(raster.tiles) == 1 and not (source and source.data.startswith(MAGIC)):
        return [(name, _geotiff(parts[0]))]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as package:
        for number, part in enumerate(parts, 1):
            member = f"{number}/{layer.choices.sheet or f'tile {number}'}.tif"
            package.writestr(zipfile.ZipInfo(member), _geotiff(part))
    return [(name, buffer.getvalue())]


def _reach(layer: Layer, raster: Raster, scenario: Scenario, study: Problem) -> float:
    """The metres from the study area within which the layer matters."""
    if is_setback(layer.distance):
        return setback_reach(raster, study) + SPARE
    distance = distance_in(study.units, layer.distance or 0.0, "The distance")
    if layer.role in ("barrier", "elevation"):
        distance = 2 * distance_in(
            study.units, scenario.max_access or USUAL_ACCESS, "The longest access track"
        )
    return (distance + 3 * study.site_radius) * metres_in(study) + SPARE


def _part(tile: Tile, study: Problem, reach: float, label: str) -> Tile | None:
    wanted = wanted_grid(tile.grid, study, reach, 4 * SPARE_CELLS)
    places = (placements(tile, wanted) or []) if wanted else []
    own = [wanted.window.moved(-each.left, -each.top).common(tile.grid.window) for each in places if wanted]
    window = window_around(np.array([each for each in own if each.size], dtype=float).reshape(-1, 2))
    if window.size == 0:
        return None
    check_size(window, label)
    whole = tile.grid.window.moved(-window.left, -window.top)
    return Tile(tile.grid.part(window), tile.band[window.slices], tile.metres, whole)


def _geotiff(tile: Tile) -> bytes:
    from frontier.reading.rasters.gdal import geotiff  # rasterio is slow to import

    return geotiff(tile)

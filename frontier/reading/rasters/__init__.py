"""GeoTIFF, SRTM and Esri ASCII grids. Reading one opens only its header; a problem reads its cells."""

from frontier.reading.rasters.detection import is_raster, raster_names
from frontier.reading.rasters.layers import raster_points, raster_shapes, read_elevation

__all__ = ["is_raster", "raster_names", "raster_points", "raster_shapes", "read_elevation"]

"""Readers for planners' files: tables, workbooks and GIS layers in, `Points` and `Areas` out."""

from frontier.reading.areas import LAYER_MARK, area_layers, read_areas
from frontier.reading.choices import Choices
from frontier.reading.points import read_points
from frontier.reading.previews import Preview, preview
from frontier.reading.source import AREA_SUFFIXES, POINT_SUFFIXES, Source, group_uploads, open_source

__all__ = [
    "AREA_SUFFIXES",
    "LAYER_MARK",
    "POINT_SUFFIXES",
    "Choices",
    "Preview",
    "Source",
    "area_layers",
    "group_uploads",
    "open_source",
    "preview",
    "read_areas",
    "read_points",
]

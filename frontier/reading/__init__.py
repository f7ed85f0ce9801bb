"""Readers for planners' files: tables, workbooks and GIS layers in, `Points`, `Shapes` and trips out."""

from frontier.reading.choices import Choices, Role
from frontier.reading.filters import filter_text
from frontier.reading.json_text import load_json
from frontier.reading.layer_text import LAYER_MARK, parse_layer
from frontier.reading.previews import Preview, column_values, layer_names, preview
from frontier.reading.readers import read_areas, read_points, read_shapes
from frontier.reading.source import SUFFIXES, Source, group_uploads, open_source
from frontier.reading.trips import read_trips

__all__ = [
    "LAYER_MARK",
    "SUFFIXES",
    "Choices",
    "Preview",
    "Role",
    "Source",
    "column_values",
    "filter_text",
    "group_uploads",
    "layer_names",
    "load_json",
    "open_source",
    "parse_layer",
    "preview",
    "read_areas",
    "read_points",
    "read_shapes",
    "read_trips",
]

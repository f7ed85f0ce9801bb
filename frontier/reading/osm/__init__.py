"""OpenStreetMap extracts, as files with a layer for each thing that siting rules speak of."""

from frontier.reading.osm.communities import extract_communities
from frontier.reading.osm.extract import CREDIT, has_rows, sheets
from frontier.reading.osm.files import cut_extract, is_extract

__all__ = ["CREDIT", "cut_extract", "extract_communities", "has_rows", "is_extract", "sheets"]

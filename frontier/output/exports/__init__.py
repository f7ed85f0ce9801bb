"""Plans, frontiers and land as files. Coordinates keep every digit, so sites read back keep the setback."""

from frontier.output.exports.choices import alternatives_geopackage, alternatives_summary
from frontier.output.exports.geojson import land_geojson, plan_geojson
from frontier.output.exports.geopackage import land_geopackage, plan_geopackage
from frontier.output.exports.spreadsheet import frontier_csv, plan_csv
from frontier.output.exports.summaries import land_summary, plan_summary

__all__ = [
    "alternatives_geopackage",
    "alternatives_summary",
    "frontier_csv",
    "land_geojson",
    "land_geopackage",
    "land_summary",
    "plan_csv",
    "plan_geojson",
    "plan_geopackage",
    "plan_summary",
]

"""The options that commands share."""

import argparse

from frontier.model.objective import OBJECTIVES
from frontier.model.settings import EFFORTS, METHODS
from frontier.model.units import METRES

COLUMNS = {
    "x": "planar x",
    "y": "planar y",
    "lon": "longitude",
    "lat": "latitude",
    "weight": "weight, such as population; '' counts every point once",
    "name": "name",
    "protect-column": "yes or no: does the setback apply to this point",
}
LAYERS = (
    "A LAYER is a file and any number of parts, as in land.gpkg::lakes, roads.shp::highway=primary or "
    "schools.csv::--crs=27700. A DISTANCE may end in m, km, ft or mi."
)


def data_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that describe the problem."""
    _reading_options(parser)
    _land_options(parser)
    _travel_options(parser)
    _load_options(parser)


def solver_options(parser: argparse.ArgumentParser) -> None:
    """Add prices and settings."""
    add = parser.add_argument_group("cost and solving").add_argument
    add("--unit-cost", type=float, default=1.0, metavar="X", help="per unit of travel")
    add("--facility-cost", type=float, default=0.0, metavar="X", help="per new site")
    add("--currency", default="", metavar="TEXT", help="a label for money, such as EUR")
    add("--period", default="", metavar="TEXT", help="what money is counted per, such as year")
    add("--prove", action="store_true", help="also prove how close to the best the result is")
    add("--method", choices=METHODS, default="search", help="blp is the paper's method")
    add("--effort", choices=EFFORTS, default="normal", help="default normal")
    add("--seed", type=int, default=0, metavar="N", help="default 0")
    add("--no-cache", action="store_true", help="neither read nor write the cache")


def _reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the communities (guessed unless given)").add_argument
    for name, meaning in COLUMNS.items():
        add(f"--{name}", metavar="COL", help=meaning)
    add("--sheet", metavar="NAME", help="sheet of a workbook, or layer of a GIS file")
    add("--decimal", choices=(".", ","), metavar="MARK", help="how to read 1,234 and 1.234")
    add("--encoding", metavar="NAME", help="of the text, such as cp1253 or shift_jis")
    add("--crs", metavar="CODE", help="what x and y are, such as EPSG:26916")
    add("--units", choices=list(METRES), default="km", help="on the earth (default km)")


def _land_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("land", LAYERS).add_argument
    add("--osm", metavar="FILE", help="starting rules and roads from an OpenStreetMap extract, or 'none'")
    add("--box", type=_box, metavar="X0,Y0,X1,Y1", help="sites must be inside this box")
    for name, meaning in (
        ("boundary", "sites must be inside one (default: the points' hull)"),
        ("exclude", "sites must be outside"),
        ("protect", "points that D applies to, or 'none' (default: the communities)"),
    ):
        add(f"--{name}", metavar="LAYER", action="append", default=[], help=f"{meaning}; repeatable")
    for name, meaning in (
        ("away", "sites stay this far from the edges; DISTANCE may be D"),
        ("near", "sites lie within this distance"),
    ):
        add(
            f"--{name}",
            nargs=2,
            metavar=("LAYER", "DISTANCE"),
            action="append",
            default=[],
            help=f"{meaning}; repeatable",
        )
    add("--site-area", metavar="AREA", help="of each site, in ha, ac, km2 or m2")
    add("--on-land", action="store_true", help="sites stay off the sea, by the built-in coastline")
    add("--candidates", metavar="LAYER", help="choose among these points or parcels")


def _travel_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("travel").add_argument
    add("--travel", metavar="KIND", help="straight, rectilinear, lp:K, road-distance or road-time")
    add("--roads", metavar="LAYER", help="the network; makes road-distance the default")
    add("--max-access", metavar="DISTANCE", help="longest track from a road to a site (default 1km)")
    add(
        "--speed",
        type=_speed,
        action="append",
        default=[],
        metavar="CLASS=KMH",
        help="for road-time; repeatable",
    )
    add("--trips", metavar="FILE", help="your own costs from each community to each candidate")


def _load_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("objective, facilities and loads").add_argument
    add("--objective", choices=OBJECTIVES, default="total", help="what cost prices (default total)")
    add("--max-trip", metavar="X", help="no community travels farther, or longer")
    add(
        "--existing",
        metavar="LAYER",
        action="append",
        default=[],
        help="facilities that already serve; repeatable",
    )
    add(
        "--close-within",
        type=float,
        default=0.0,
        metavar="X",
        help="close existing ones that break setback X",
    )
    add("--capacity", type=float, metavar="X", help="the most weight that a new site takes")
    add("--capacity-column", metavar="COL", help="the capacity of each existing facility or candidate")


def _box(text: str) -> tuple[float, float, float, float]:
    try:
        west, south, east, north = map(float, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not four numbers X0,Y0,X1,Y1") from None
    return west, south, east, north


def _speed(text: str) -> tuple[str, float]:
    name, _, number = text.partition("=")
    try:
        return name.strip(), float(number)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a road class and km/h, such as primary=70"
        ) from None

"""Every option that describes a problem. The command line reads this before it loads NumPy."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from frontier.model.declaring import LayerKind, Option, named, option, options_of

Box = tuple[float, float, float, float]
Quantity = float | str  # a number in the study's unit, or a text with its own

UNITS = ("km", "mi", "m", "ft")
OBJECTIVES = ("total", "longest", "weighted-longest")


@dataclass(frozen=True, eq=False, kw_only=True)
class Options:
    """The options that are no layers, as they were given."""

    units: str = option("word", "Unit of distance", "of D and of distances on the earth", "km", words=UNITS)
    box: Box | None = option("box", "Box", "sites must be inside this box", placeholder="X0,Y0,X1,Y1")
    site_area: Quantity | None = option("area", "Area of a site", "in ha, ac, km2 or m2", placeholder="AREA")
    spacing: Quantity | None = option(
        "distance",
        "Spacing of sites",
        "least distance between the fences of two new sites",
        placeholder="DISTANCE",
    )
    on_land: bool | None = option(
        "switch", "Stay off the sea", "sites stay off the sea, by the built-in coastline", False
    )
    max_slope: Quantity | None = option(
        "slope",
        "Steepest slope",
        "under a site, as 15% or 10deg (default 15% with --elevation)",
        placeholder="SLOPE",
    )
    travel: str | None = option(
        "text", "Travel", "straight, rectilinear, lp:K, road-distance or road-time", placeholder="KIND"
    )
    max_access: Quantity | None = option(
        "distance",
        "Longest access track",
        "from a road to a site's fence (default 1km)",
        placeholder="DISTANCE",
    )
    speeds: Mapping[str, float] = option(
        "speeds",
        "Speeds",
        "for road-time, where none is posted; max=KMH is a lorry's top speed; repeatable",
        placeholder="CLASS=KMH",
        spelling="speed",
    )
    lorry_weight: Quantity | None = option(
        "mass",
        "Weight of a lorry",
        "closes roads with a lower limit, as 26t (default 18t for an extract's roads; 0 for none)",
        placeholder="WEIGHT",
    )
    objective: str = option("word", "Objective", "what cost prices", "total", words=OBJECTIVES)
    max_trip: Quantity | None = option("trip", "Longest trip", "no community travels farther, or longer")
    capacity: float | None = option(
        "limit", "Capacity of a new site", "the most weight that a new site takes"
    )
    weight_scale: float = option(
        "number",
        "Weight for each unit",
        "multiplies every community's weight, such as 0.9 tonnes a home",
        1.0,
    )
    weight_unit: str | None = option(
        "text", "Unit of weight", "what the weights then count, such as tonnes", placeholder="TEXT"
    )


def _layers(
    kind: LayerKind,
    label: str,
    help: str,
    default: Any = None,
    second: Literal["distance", "price"] | None = None,
) -> Option:
    return Option(kind, label, f"{help}; repeatable", default, "LAYER", several=True, second=second)


VALUES = options_of(Options)
LAYERS = named(
    {
        "boundary": _layers("areas", "boundary", "sites must be inside one (default: the points' hull)"),
        "exclude": _layers("areas", "excluded land", "sites must be outside", ()),
        "protect": _layers(
            "points", "protected points", "points that D applies to, or 'none' (default: the communities)"
        ),
        "away": _layers(
            "shapes",
            "shapes to stay away from",
            "sites stay this far from the edges; DISTANCE may be D",
            (),
            "distance",
        ),
        "near": _layers("shapes", "shapes to stay near", "sites lie within this distance", (), "distance"),
        "elevation": _layers("raster", "elevation", "heights, which keep sites off steep ground", ()),
        "existing": _layers("points", "existing facilities", "facilities that already serve"),
        "candidates": Option(
            "candidates", "candidates", "choose among these points or parcels", placeholder="LAYER"
        ),
        "roads": Option(
            "shapes", "roads", "the network; makes road-distance the default", placeholder="LAYER"
        ),
        "barrier": _layers(
            "shapes", "barriers", "no access track crosses these lines or enters these polygons", ()
        ),
        "trips": Option(
            "trips", "trip costs", "your own costs from each community to each candidate", placeholder="FILE"
        ),
        "site_cost": _layers(
            "shapes",
            "site costs",
            "a new site in a shape costs PRICE more: a number or a column",
            (),
            "price",
        ),
        "onward": _layers(
            "points", "onward destinations", "every facility sends its load on to the nearest", ()
        ),
    }
)
PROBLEM = LAYERS | VALUES

# These decide how files become a problem, so `make_problem` has none of them.
LOADING = named(
    {
        "osm": Option(
            "text",
            "Extract",
            "starting rules and roads from an OpenStreetMap extract, or 'none'",
            placeholder="FILE",
        ),
        "capacity_column": Option(
            "text", "Capacity", "the capacity of each existing facility or candidate", placeholder="COL"
        ),
    }
)


def _column(label: str, help: str) -> Option:
    return Option("text", label, help, placeholder="COL")


# The fields of `Choices` that the command line offers for the communities.
READING = named(
    {
        "x": _column("x", "planar x"),
        "y": _column("y", "planar y"),
        "lon": _column("Longitude", "longitude"),
        "lat": _column("Latitude", "latitude"),
        "weight": _column("Weight", "weight, such as population; '' counts every point once"),
        "name": _column("Name", "name"),
        "protect_column": _column("Protected (yes/no)", "yes or no: does the setback apply to this point"),
        "sheet": Option(
            "text", "Sheet or layer", "sheet of a workbook, or layer of a GIS file", placeholder="NAME"
        ),
        "decimal": Option("word", "Decimal mark", "how to read 1,234 and 1.234", words=(".", ",")),
        "encoding": Option(
            "text", "Encoding", "of the text, such as cp1253 or shift_jis", placeholder="NAME"
        ),
        "crs": Option(
            "text", "Coordinate system", "what x and y are, such as EPSG:26916", placeholder="CODE"
        ),
    }
)
CLOSING = named(
    {
        "close_within": Option(
            "number", "Close those that break a setback of", "close existing ones that break setback X", 0.0
        )
    }
)

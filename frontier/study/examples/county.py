"""An invented county, generated from a seed, with every layer that siting rules speak of."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import shapely
from numpy.random import Generator
from pyproj import Proj

from frontier.model.arrays import Floats, Geometries
from frontier.model.layers import DEGREES, Areas, Points, Shapes
from frontier.study.examples.county_homes import Settlement, settlement
from frontier.study.examples.county_land import Landscape, landscape
from frontier.study.examples.county_roads import Road, country_roads, village_middles, with_bridges

SEED = 2
NAME = "Wendleshire"
INVENTED = f"{NAME} is invented: its places, people and roads match nothing on the ground."
MIDDLE = (-101.6, 42.25)  # far inland, where a street map has next to nothing to contradict it
SYSTEM = f"+proj=aeqd +lon_0={MIDDLE[0]} +lat_0={MIDDLE[1]} +datum=WGS84 +units=m"
DECIMALS = 7
PEOPLE_A_HOUSE = 2.4

TOWN, RIVER, LAKE = "Market Wendle", "River Wendle", "Heron Mere"
STREAMS = ("Otter Brook", "Mill Beck", "Withy Brook", "Mere Brook", "Cress Brook", "Sallow Beck")
NAME_STARTS = (
    "Alder Amber Barrow Bramble Candle Cobble Dapple Elder Fallow Farthing Gorse Hather Hazel Kestrel Lark "
    "Linnet Maple Marl Nettle Osier Pipit Quill Rush Sedge Tansy Teasel Thistle Umber Vetch Wren Yarrow"
)
NAME_ENDS = ("by", "cote", "den", "ham", "stead", "stow", "thorpe", "ton", "wick", "worth")


@dataclass(frozen=True, eq=False, kw_only=True)
class County:
    """The layers, in degrees."""

    communities: Points
    outline: Areas
    homes: Areas
    water: Shapes
    reserves: Areas
    airfields: Areas
    roads: Shapes


@cache
def county() -> County:
    """A market town and its villages in a river valley."""
    rng = np.random.default_rng(SEED)
    land = landscape(rng)
    middles = village_middles(rng, land)
    roads = country_roads(rng, land, middles)
    built = settlement(rng, land, middles, roads)
    names = [TOWN, *_names(rng, len(middles) - 1)]
    population = np.round(PEOPLE_A_HOUSE * np.bincount(built.village, minlength=len(middles)))
    return County(
        communities=Points(
            _degrees(middles),
            population,
            names=names,
            crs=DEGREES,
            weight_name="population",
            notices=[INVENTED],
            label="villages",
        ),
        outline=Areas(on_earth([land.outline]), DEGREES, f"the outline of {NAME}", names=(NAME,)),
        homes=_homes(rng, built, names),
        water=Shapes(on_earth(land.waters), DEGREES, "water", names=(RIVER, *STREAMS, LAKE), theme="water"),
        reserves=Areas(
            on_earth([land.reserve]), DEGREES, "reserves", names=("Heron Marsh reserve",), theme="reserves"
        ),
        airfields=Areas(
            on_earth([land.airfield]), DEGREES, "airfields", names=("Wendle airfield",), theme="airfields"
        ),
        roads=_roads(land, roads + built.streets),
    )


def _names(rng: Generator, count: int) -> list[str]:
    starts = rng.permutation(NAME_STARTS.split())
    return [f"{start}{rng.choice(NAME_ENDS)}" for start in starts[:count]]


def _homes(rng: Generator, built: Settlement, villages: list[str]) -> Areas:
    farm_names = [" ".join(words) for words in product(NAME_STARTS.split(), ("Farm", "Grange", "Lodge"))]
    farms = rng.choice(farm_names, len(built.farms), replace=False).tolist()
    houses = [f"a house in {villages[index]}" for index in built.village]
    return Areas(
        on_earth([*built.outlines, *built.houses, *built.farms]),
        DEGREES,
        "homes",
        names=(*villages, *houses, *farms),
        columns={"kind": ["village"] * len(villages) + ["house"] * len(houses) + ["farm"] * len(farms)},
        theme="homes",
    )


def _roads(land: Landscape, roads: list[Road]) -> Shapes:
    stretches = with_bridges(roads, shapely.MultiLineString([land.river, *land.streams]))
    return Shapes(
        on_earth(shapely.LineString(road.line) for road, _ in stretches),
        DEGREES,
        "roads",
        columns={
            "highway": [road.highway for road, _ in stretches],
            "bridge": ["yes" if bridge else "" for _, bridge in stretches],
        },
        theme="roads",
    )


def on_earth(shapes: Iterable[Any]) -> tuple[shapely.Geometry, ...]:
    """Shapes in metres from the county's middle, in degrees."""
    return tuple(shapely.transform(list(shapes), _degrees))


def in_metres(shapes: Iterable[Any]) -> Geometries:
    """The reverse of `on_earth`."""
    return np.asarray(shapely.transform(list(shapes), lambda xy: np.column_stack(_projection()(*xy.T))))


@cache
def _projection() -> Proj:
    return Proj(SYSTEM)


def _degrees(metres: Floats) -> Floats:
    return np.column_stack(_projection()(metres[:, 0], metres[:, 1], inverse=True)).round(DECIMALS)

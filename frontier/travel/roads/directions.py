"""The ways in which files say that a road is one-way."""

import re

import numpy as np

from frontier.model.arrays import Bools
from frontier.model.roads import RoadLayer
from frontier.model.wording import counted, named, quoted
from frontier.travel.roads.columns import Tag, tag

FORWARD, BACKWARD, BOTH_WAYS = "forward", "backward", "both"
# Codes, and then words anywhere in a phrase. The first that fits counts.
_SPELLINGS = (
    (BOTH_WAYS, r"|no|none|false|0|n|b|.*(both|(two|2).?way|bi.?direction|reversible|alternating).*"),
    (None, r".*(\bnot?\b|non|north|south|east|west|\|).*"),
    (BACKWARD, r"-1|t|tf|to.?from|.*(against|opposite|reverse|backward|negative).*"),
    (FORWARD, r"yes|true|1|y|f|ft|from.?to|with|.*((one|1).?way|forward|positive|(same|in) ?direction).*"),
)


def direction(value: str) -> str | None:
    """Which way a cell lets traffic go along its line, or None if that is not plain."""
    return next((meaning for meaning, pattern in _SPELLINGS if re.fullmatch(pattern, value)), None)


def going(oneway: Tag, way: str | None) -> Bools:
    """The lines whose value has this direction."""
    return oneway.where(lambda value: direction(value) == way)


def closed_both_ways(oneway: Tag) -> Bools:
    """Beside FT and TF, ArcGIS writes N for no travel. Elsewhere, or as the usual value, it is "no"."""
    marked = oneway.among("n")
    two_way = np.count_nonzero(going(oneway, BOTH_WAYS) & ~marked)
    is_arcgis = oneway.among("ft", "tf").any() and not oneway.among("y").any()
    return marked & bool(is_arcgis and np.count_nonzero(marked) <= two_way)


def direction_doubts(layer: RoadLayer, oneway: Tag, usable: Bools) -> tuple[str, ...]:
    """Warnings about one-way values that may have been misread."""
    found = {oneway.values[code] for code in np.unique(oneway.codes[usable]).tolist()} - {""}
    where = f"In {layer.label}, the one-way column {quoted(oneway.title)} (::--oneway)"
    doubts = []
    if strange := sorted(value for value in found if direction(value) is None):
        roads = counted(int(np.count_nonzero(oneway.among(*strange) & usable)), "road")
        doubts.append(
            f"{where} is {named(strange)} for {roads}, which is read as open both ways: write yes, -1 or no."
        )
    if "f" in found and found <= {"f", "t"} and tag(layer, "fclass").title is None:
        doubts.append(
            f"{where} has F, read as forward only, and T, read as backward only, as Geofabrik has them. If "
            "they mean false and true, write no and yes."
        )
    return tuple(doubts)

"""The ways in which files say that a road is one-way."""

import numpy as np

from frontier.model.arrays import Bools
from frontier.model.roads import RoadLayer
from frontier.model.wording import counted, named, quoted
from frontier.travel.roads.columns import Tag, tag

FORWARD = (
    *("yes", "true", "1", "y", "f", "ft", "forward", "positive", "with", "one way", "one-way", "oneway"),
    *("same direction", "in direction", "indirection"),
)
BACKWARD = (
    *("-1", "t", "tf", "reverse", "backward", "negative", "against"),
    *("opposite direction", "in opposite direction", "inoppositedirection"),
)
BOTH_WAYS = (
    *("", "no", "none", "false", "0", "n", "b", "both", "two way", "two-way", "twoway", "bidirectional"),
    *("both directions", "bothdirections", "both ways", "reversible", "alternating"),
)


def closed_both_ways(oneway: Tag) -> Bools:
    """Beside FT and TF, ArcGIS writes N for no travel. Elsewhere, or as the usual value, it is "no"."""
    marked = oneway.among("n")
    two_way = np.count_nonzero(oneway.among(*BOTH_WAYS) & ~marked)
    is_arcgis = oneway.among("ft", "tf").any() and not oneway.among("y").any()
    return marked & bool(is_arcgis and np.count_nonzero(marked) <= two_way)


def direction_doubts(layer: RoadLayer, oneway: Tag, usable: Bools) -> tuple[str, ...]:
    """Warnings about one-way values that may have been misread."""
    found = {oneway.values[code] for code in np.unique(oneway.codes[usable]).tolist()} - {""}
    where = f"In {layer.label}, the one-way column {quoted(oneway.title)} (::--oneway)"
    doubts = []
    if strange := sorted(found - {*FORWARD, *BACKWARD, *BOTH_WAYS}):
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

"""Why a planner would strike out a site that keeps every rule."""

import numpy as np
import shapely

from frontier.land.coast import sea_warnings
from frontier.land.terrain import raster_warnings
from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.model.problem import Problem

GRAZING = 0.99  # a line counts as under a site within this share of its radius


def site_warnings(problem: Problem, lonlat: Floats) -> list[str]:
    """Sites at sea, across a road, or where a raster has no data. Many sites cost little more than one."""
    if len(lonlat) == 0:
        return []
    return [
        *sea_warnings(problem, lonlat),
        *road_warnings(problem, lonlat),
        *raster_warnings(problem, lonlat),
    ]


def road_warnings(problem: Problem, lonlat: Floats) -> list[str]:
    """A warning if sites lie across the roads that are driven, or across lines that they must be near."""
    if problem.site_radius == 0:
        return []
    centres, radius = shapely.points(problem.project(lonlat)), GRAZING * problem.site_radius * problem.shrink
    found = []
    for label, lines in _lines(problem):
        sites = (np.unique(lines.query(centres, "dwithin", radius)[0]) + 1).tolist()
        if sites:
            which = f"Site {sites[0]} lies" if len(sites) == 1 else f"Sites {wording.listed(sites)} lie"
            found.append(
                f"{which} across {label}: to keep sites off them, add a rule that keeps a distance, such as "
                "10 m, from that layer (--away)."
            )
    return found[:1]


def _lines(problem: Problem) -> list[tuple[str, shapely.STRtree]]:
    """None if a rule keeps sites off an extract's roads: those that it leaves out are private, or tunnels."""
    if any(rule.kind == "away" and rule.layer.theme == "roads" for rule in problem.rules):
        return []
    key = ("road tree", problem.projection, problem.travel.digest)
    found = [("the roads", memoize(key, lambda: shapely.STRtree(problem.travel.network(problem))))]
    for rule in problem.rules:
        if rule.kind == "near" and rule.origin == "layer":
            lines = rule.projected[shapely.get_dimensions(rule.projected) == 1]
            found.append((f"the lines of {rule.layer.label}", shapely.STRtree(lines)))
    return found

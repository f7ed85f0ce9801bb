"""Where the limit on slope leaves little land: what other limits would leave.

The areas are estimates, from the steepest slope under a site at each point of a fine grid.
"""

import numpy as np
import shapely

from frontier.earth.grids import side_limits
from frontier.earth.terrain import steepest_under
from frontier.land.buffers import Side
from frontier.land.grid_positions import metres_in
from frontier.land.region import zone_of
from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.terrain import SLOPE_THEME, Terrain, as_slope

LIMITS = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)
LITTLE = 0.1  # the share of the land that the other rules leave
MOST_SAMPLES, MOST_CELLS = 100_000, 4_000_000
ENOUGH = 5  # samples behind an area that is named
SHOWN = 3


def slope_advice(problem: Problem) -> str | None:
    """Sentences on the limits that would leave more, if this one takes nearly all that other rules leave."""
    terrain: Terrain | None = problem.terrain
    if terrain is None:
        return None
    points, share = _samples(problem, terrain)
    slopes = steepest_under(terrain, problem.unproject(points), problem.site_radius * metres_in(problem))
    left = np.count_nonzero(slopes <= terrain.max_slope)
    if left >= LITTLE * np.count_nonzero(~np.isnan(slopes)):
        return None
    counts = {limit: int(np.count_nonzero(slopes <= limit)) for limit in LIMITS}
    helpful = [limit for limit, count in counts.items() if count >= max(1.5 * left, ENOUGH)][:SHOWN]

    def area(count: int) -> str:
        return f"{wording.about(count * share, 2)} {problem.units}²"

    cause = (
        f"The limit of {as_slope(terrain.max_slope)} on slope (--max-slope) takes nearly all of the "
        f"{area(len(points))} that the other rules leave before the setback."
    )
    if not helpful:
        return cause
    first, *others = helpful
    options = [f"A limit of {as_slope(first)} would leave about {area(counts[first])}"]
    options += [f"{as_slope(limit)} about {area(counts[limit])}" for limit in others]
    return f"{cause} {wording.listed(options)}."


def _samples(problem: Problem, terrain: Terrain) -> tuple[Floats, float]:
    """Points that keep all rules but those on slope, and the area that each stands for."""
    outline, *rules = (rule for rule in problem.land_rules if rule.layer.theme != SLOPE_THEME)
    west, south, east, north = outline.projected[0].bounds
    side = np.sqrt((east - west) * (north - south) / MOST_SAMPLES)
    points = np.mgrid[west + side / 2 : east : side, south + side / 2 : north : side].reshape(2, -1).T
    for rule in (outline, *rules):
        is_wanted = rule.kind in ("inside", "near")
        zone = shapely.from_wkb(zone_of(problem, rule, Side.WITHIN if is_wanted else Side.AROUND).wkb)
        shapely.prepare(zone)  # of a copy, as preparing is not safe among threads
        points = points[shapely.contains_xy(zone, points) == is_wanted]
    across = (
        2 * problem.site_radius * metres_in(problem) / side_limits(terrain.grid, terrain.grid.window)[0] + 3
    )
    stride = int(len(points) * across.prod() // MOST_CELLS) + 1
    return points[::stride], float(stride * side**2)

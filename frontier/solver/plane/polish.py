"""Continuous descent: assign the points, move each site towards the median of its own, and repeat."""

import math

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.land.point_location import AllowedLand, is_clear, proposed_point
from frontier.model.arrays import Floats
from frontier.solver.plane.blocks import PointBlocks
from frontier.solver.plane.nearest import Assignment, assign

# Columns of `pulls`. A point pulls its site with weight / distance. The strongest one is kept apart.
# A site that could not move at the tolerance STUCK_AT is left alone until its total pull differs from STUCK.
PULL, PULL_X, PULL_Y, TOP, TOP_X, TOP_Y, TOP_WEIGHT, STUCK, STUCK_AT = range(9)
PULL_COLUMNS = 9
OVERSHOOT = 1.8  # Weiszfeld's step is about half of Newton's
MOST_ROUNDS = 400


@kernel
def polish(
    demand: PointBlocks,
    land: AllowedLand,
    sites: Floats,
    assignment: Assignment,
    pulls: Floats,
    tolerance: float,
) -> float:
    """Improve allowed `sites` in place until a round gains less than the share `tolerance`.

    Returns the travel, and leaves `assignment` up to date. `pulls` is scratch, with a row more than `sites`.
    """
    travel = assign(demand, sites, assignment)
    for _ in range(MOST_ROUNDS):
        _gather(demand, sites, assignment, pulls)
        for s in range(len(sites)):
            signature = pulls[s, PULL] + pulls[s, TOP]
            if signature > 0 and (signature != pulls[s, STUCK] or tolerance < pulls[s, STUCK_AT]):
                moved = _step(land, sites, pulls, s, 0.1 * tolerance * travel / len(sites))
                pulls[s, STUCK], pulls[s, STUCK_AT] = -1.0 if moved else signature, tolerance
        before, travel = travel, assign(demand, sites, assignment)
        if before - travel <= tolerance * travel:
            break
    return travel


@kernel
def _gather(demand: PointBlocks, sites: Floats, assignment: Assignment, pulls: Floats) -> None:
    for s in range(len(pulls)):
        for column in range(STUCK):
            pulls[s, column] = 0.0
    for i in range(len(demand.x)):
        s = assignment.site[i]
        if s < len(sites):
            pull = demand.weight[i] / max(assignment.first[i], 1e-100)
            dx, dy = demand.x[i] - sites[s, 0], demand.y[i] - sites[s, 1]
            if pull > pulls[s, TOP]:
                pull, pulls[s, TOP] = pulls[s, TOP], pull
                dx, pulls[s, TOP_X] = pulls[s, TOP_X], dx
                dy, pulls[s, TOP_Y] = pulls[s, TOP_Y], dy
                pulls[s, TOP_WEIGHT] = demand.weight[i]
            pulls[s, PULL] += pull
            pulls[s, PULL_X] += pull * dx
            pulls[s, PULL_Y] += pull * dy


@kernel
def _step(land: AllowedLand, sites: Floats, pulls: Floats, s: int, least_gain: float) -> bool:
    """Move a site if that surely shortens its points' travel.

    The first target minimises `_change`, which keeps the strongest point's distance exact. So a site lands
    on a heavy point, or leaves one, in a single step where Weiszfeld's would stall. The second is
    Weiszfeld's, whose nearest allowed point is never worse than the site.
    """
    pull, top, top_x, top_y = pulls[s, PULL], pulls[s, TOP], pulls[s, TOP_X], pulls[s, TOP_Y]
    dx, dy = top_x, top_y
    away_x, away_y = pulls[s, PULL_X] - pull * top_x, pulls[s, PULL_Y] - pull * top_y
    force = math.sqrt(away_x * away_x + away_y * away_y)
    if force > pulls[s, TOP_WEIGHT]:
        share = (1 - pulls[s, TOP_WEIGHT] / force) / pull
        dx, dy = dx + share * away_x, dy + share * away_y
        if _change(pulls, s, dx, dy) > -least_gain:
            return False
        if _change(pulls, s, OVERSHOOT * dx, OVERSHOOT * dy) < 0:
            dx, dy = OVERSHOOT * dx, OVERSHOOT * dy
    for _ in range(2):
        length = math.sqrt(dx * dx + dy * dy)
        x, y = proposed_point(land, sites[s, 0] + dx, sites[s, 1] + dy, 1.000001 * length)
        if abs(x - sites[s, 0]) + abs(y - sites[s, 1]) <= 1e-9 * length and top < pull:
            return False  # in a corner, and with no dominant point the second target lies the same way
        if _change(pulls, s, x - sites[s, 0], y - sites[s, 1]) < -0.01 * least_gain and is_clear(
            land, x, y, land.setback
        ):
            sites[s, 0], sites[s, 1] = x, y
            return True
        dx, dy = pulls[s, PULL_X] + top * top_x, pulls[s, PULL_Y] + top * top_y
        dx, dy = dx / (pull + top), dy / (pull + top)
    return False


@inlined_kernel
def _change(pulls: Floats, s: int, dx: float, dy: float) -> float:
    """An upper bound on the change in travel when site s moves by (dx, dy)."""
    top_x, top_y = pulls[s, TOP_X], pulls[s, TOP_Y]
    exact = math.sqrt((dx - top_x) ** 2 + (dy - top_y) ** 2) - math.sqrt(top_x * top_x + top_y * top_y)
    others = pulls[s, PULL] * (dx * dx + dy * dy) / 2 - pulls[s, PULL_X] * dx - pulls[s, PULL_Y] * dy
    change: float = pulls[s, TOP_WEIGHT] * exact + others
    return change

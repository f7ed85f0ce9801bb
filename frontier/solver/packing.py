"""p sites that keep the separation: an independent set in the conflict graph, as in circle packing.

Greedy sweeps across the land give dense packings. A small shortlist is settled by HiGHS. Elsewhere, squares
whose diagonal is shorter than the separation hold one site each, so their number is an upper bound.
"""

import numpy as np

from frontier.judge.limits import plan_phrase
from frontier.model import wording
from frontier.model.arrays import Floats, Ints
from frontier.model.errors import LimitsError
from frontier.model.memo import memoize
from frontier.solver.conflicts import Conflicts, conflicts_among
from frontier.solver.milp import Program, add_conflicts
from frontier.solver.spaces.space import Space, separation

SAMPLES = 300, 4000
DIRECTIONS = 24
MOST_EXACT = 400  # candidates
MOST_CELLS, FINE = 4000, 0.02  # a cover is not refined further, or beyond this share of the separation


def packed_sites(space: Space, p: int) -> Floats:
    """p locations of which no two conflict, or a LimitsError that says how many fit."""
    sites, most = memoize(("packing", space.key, p), lambda: _largest_packing(space, p))
    if len(sites) == p:
        return sites
    problem, count = space.problem, len(sites) + space.problem.pinned
    plan, fitting = plan_phrase(problem, p, space.D), wording.counted(count, "site") if count else "no site"
    fitting = f"only {fitting}" if count else fitting
    rule = " without overlapping" if problem.site_radius else ""
    if problem.spacing:
        rule = f" with a spacing of {wording.with_unit(f'{problem.spacing:,.10g}', problem.units)}"
    if most == len(sites):
        raise LimitsError(f"No plan exists {plan}: there is room for {fitting}{rule}.", proved=True)
    if most < p:
        raise LimitsError(f"No plan exists {plan}: room was found for {fitting}{rule}.", proved=True)
    raise LimitsError(f"No plan was found {plan}: room was found for {fitting}{rule}, although more may fit.")


def _largest_packing(space: Space, p: int) -> tuple[Floats, int]:
    """The most sites found to fit, up to p, and a number that no packing of up to p exceeds."""
    for size in SAMPLES:
        locations = space.sample(size)
        conflicts = conflicts_among(space, locations)
        chosen = _swept(locations, conflicts, p)
        if len(chosen) == p:
            return locations[chosen], p
    if not space.has_fixed_points:
        return locations[chosen], _cover_size(space, p)
    firsts = np.unique(conflicts.candidates, return_index=True)[1]
    if not 0 < len(firsts) <= MOST_EXACT:
        return locations[chosen], min(p, len(firsts))
    program = Program(-np.ones(len(firsts)), integers=len(firsts))
    add_conflicts(program, conflicts.take(firsts))
    program.add_rows(np.ones((1, len(firsts))), 0, p)
    solution = program.solve()
    if solution.values is not None:
        chosen = max(chosen, firsts[solution.values > 0.5], key=len)
    return locations[chosen], int(min(p, 1e-3 - solution.bound))


def _swept(locations: Floats, conflicts: Conflicts, p: int) -> Ints:
    """The best of some greedy packings, each from one side of the land to the other."""
    best = np.empty(0, np.int64)
    for angle in 0.01 + 2 * np.pi * np.arange(DIRECTIONS) / DIRECTIONS:
        order = np.argsort(locations[:, :2] @ [np.cos(angle), np.sin(angle)], kind="stable")
        best = max(best, conflicts.independent(order, p), key=len)
        if len(best) == p:
            break
    return best


def _cover_size(space: Space, p: int) -> int:
    """How many boxes, each too small for two sites, cover the land. At most p are counted."""
    diagonal, cells = separation(space.problem) * space.problem.shrink * (1 - 1e-6), space.cells()
    while 0 < len(cells) < MOST_CELLS:
        boxes = space.boxes(cells)
        coarse = space.divisible(cells) & (np.hypot(*(boxes[:, 2:] - boxes[:, :2]).T) > FINE * diagonal)
        if not coarse.any():
            break
        cells = np.vstack([cells[~coarse], space.split(cells[coarse])[0]])
    boxes, count = space.boxes(cells), 0
    while len(boxes) and count < p:
        first = boxes[np.lexsort((boxes[:, 1], boxes[:, 0]))[0]]
        boxes = boxes[np.argsort(np.abs(boxes - first).max(axis=1), kind="stable")]
        sides = np.maximum.accumulate(boxes[:, 2:]) - np.minimum.accumulate(boxes[:, :2])
        boxes, count = boxes[np.count_nonzero(np.hypot(*sides.T) < diagonal) :], count + 1
    return count

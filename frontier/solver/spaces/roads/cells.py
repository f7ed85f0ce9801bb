"""Cells for branch and bound by road: a stretch of road for the gate, times a box on the map for the site.

Drives are concave along a stretch and the track is above a straight line, so trips are at least a convex
combination of two rows, one for each end. The line is the highest of three bounds on the track to the land in
the box: the straight distance, the way round the barriers, and what the least rise counts as.

A box starts as the whole map. It is split only where its nearest site has more rise or cost than the bound.
"""

import numpy as np

from frontier.land.cost_field import cost_range, costs_at
from frontier.model.arrays import Bools, Floats, Ints
from frontier.solver.spaces.roads.locations import owners_of
from frontier.solver.spaces.roads.placement import SitePlacement
from frontier.travel.roads.access import cut_evenly
from frontier.travel.roads.any_gate import higher, least_rises, straight_bounds, stretch_boxes, winding_bounds
from frontier.travel.tracks.gradient import rise_lengths, run_ranges
from frontier.travel.tracks.routing import EVERYWHERE, STRAIGHT, Effort
from frontier.travel.tracks.search import BOUND, LENGTH

# After x, y and the owner: two mileposts, the bound on the track at each, the box, its nearest site, whether
# that has more rise than the bound, the steps that the bound searched for, and the stretches of a run.
SPAN, TRACKS, BOX, SITE = slice(3, 5), slice(5, 7), slice(7, 11), slice(11, 13)
IS_STEEP, STEPS, FIRST, COUNT = range(13, 17)
PARTS = 4
SHORTEST = 10  # grains
MORE_STEPS, MOST_STEPS = 2, 250_000  # of a search, from one depth to the next and at most
QUARTERS = np.array([[0, 1, 2, 3], [2, 1, 4, 3], [0, 3, 2, 5], [2, 3, 4, 5]])  # among low, middle and high


def cells_of(
    placement: SitePlacement, owners: Ints, spans: Floats, boxes: Floats, steps: int
) -> tuple[Floats, Ints]:
    """The cells for those stretches and boxes that may have a site within reach, and the row of each."""
    problem, reach = placement.problem, placement.reach
    ends = placement.network.flat_at(spans.ravel()).reshape(-1, 2, 2)
    straight = _to_the_land(placement, owners, spans, ends, boxes, STRAIGHT)
    cells, most = np.zeros((len(spans), COUNT + 1)), reach + placement.network.grain
    cells[:, : SPAN.stop] = np.column_stack([ends.mean(axis=1), owners, spans])
    cells[:, BOX], cells[:, STEPS], cells[:, COUNT] = boxes, steps, 1
    cells[:, TRACKS] = straight_bounds(problem, spans, ends, straight[..., BOUND], reach)
    rows = np.flatnonzero(cells[:, TRACKS].min(axis=1) <= most)
    cells, ends, found, runs = cells[rows], ends[rows], straight[rows], np.zeros((len(rows), 2, 2))
    if problem.terrain:
        runs[:, 0] = run_ranges(problem, stretch_boxes(problem, spans[rows], ends, reach))
        runs[:, 1] = run_ranges(problem, site_boxes_of(placement, cells))
        cells[:, TRACKS] = higher(cells[:, TRACKS], least_rises(runs[:, 0], runs[:, 1]))
    if placement.mesh is not None:
        near = np.flatnonzero(cells[:, TRACKS].min(axis=1) <= most)
        own = rows[near]
        winding = _to_the_land(placement, owners[own], spans[own], ends[near], boxes[own], Effort(steps, 1.0))
        bounds = winding_bounds(problem, spans[own], winding[..., BOUND], reach)
        cells[near, TRACKS] = higher(cells[near, TRACKS], bounds)
        found[near] = np.where(np.isfinite(winding[..., [LENGTH]]), winding, found[near])
    is_open = cells[:, TRACKS].min(axis=1) <= most
    cells, ends, found, runs = cells[is_open], ends[is_open], found[is_open], runs[is_open]
    each, end = np.arange(len(cells)), found[..., LENGTH].argmin(axis=1)
    cells[:, SITE] = np.where(np.isnan(found[each, end, :LENGTH]), cells[:, :2], found[each, end, :LENGTH])
    if problem.terrain:
        lengths, sizes = np.ptp(cells[:, SPAN], axis=1), _sizes(site_boxes_of(placement, cells))
        excess = rise_lengths(problem, ends[each, end], cells[:, SITE]) - cells[:, TRACKS].max(axis=1)
        on_road, in_box = np.ptp(runs, axis=2).T
        cells[:, IS_STEEP] = (excess > lengths) & (in_box + sizes > on_road + lengths)
    return cells, rows[is_open]


def split_cells(placement: SitePlacement, cells: Floats) -> tuple[Floats, Ints]:
    """Quarters of each cell's box or of its stretch, and the parent of each."""
    problem, boxes, is_loose = placement.problem, site_boxes_of(placement, cells), cells[:, IS_STEEP] > 0
    if problem.site_costs and not placement.has_fixed_points:
        rows = np.flatnonzero(_sizes(boxes) > np.ptp(cells[:, SPAN], axis=1))
        is_loose[rows] |= costs_at(problem, cells[rows, SITE]) > least_costs(placement, cells[rows])
    is_loose &= _sizes(boxes) > SHORTEST * placement.network.grain + 4 * problem.margin
    by_box, by_road = np.flatnonzero(is_loose), np.flatnonzero(~is_loose)
    spans, whole = cut_evenly(cells[by_road, SPAN], np.full(len(by_road), PARTS))
    low, high = np.hsplit(boxes[by_box], 2)
    quarters = np.hstack([low, (low + high) / 2, high])[:, QUARTERS].reshape(-1, 4)
    parents = np.concatenate([by_road[whole], np.repeat(by_box, len(QUARTERS))])
    spans = np.vstack([spans, cells[parents[len(spans) :], SPAN]])
    boxes = np.vstack([cells[by_road[whole], BOX], quarters])
    steps = int(min(MORE_STEPS * cells[:, STEPS].max(initial=0.0), MOST_STEPS))
    parts, rows = cells_of(placement, owners_of(cells)[parents], spans, boxes, steps)
    return parts, parents[rows]


def are_divisible(placement: SitePlacement, cells: Floats) -> Bools:
    """Runs, and cells that are not yet tiny."""
    is_long = cells[:, SPAN.stop - 1] - cells[:, SPAN.start] > SHORTEST * placement.network.grain
    return np.asarray(is_long | (cells[:, COUNT] > 1))


def site_boxes_of(placement: SitePlacement, cells: Floats) -> Floats:
    """The part of each cell's box that is in reach of its stretch, and on its owner's land."""
    problem, owners = placement.problem, np.maximum(owners_of(cells), 0)
    radii = (placement.reach + np.ptp(cells[:, SPAN], axis=1) + placement.network.grain) * placement.stretch
    radii[cells[:, COUNT] > 1] = np.inf
    land = placement.bounds()[owners] + (0.0 if placement.has_fixed_points else problem.margin) * np.array(
        [-1, -1, 1, 1]
    )
    low = np.maximum(np.maximum(cells[:, BOX][:, :2], land[:, :2]), cells[:, :2] - radii[:, None])
    high = np.minimum(np.minimum(cells[:, BOX][:, 2:], land[:, 2:]), cells[:, :2] + radii[:, None])
    return np.hstack([low, np.maximum(low, high)])


def least_costs(placement: SitePlacement, cells: Floats) -> Floats:
    """At most the site cost in each cell. Boxes are widened to a lattice, so that many cells share one."""
    boxes, step = site_boxes_of(placement, cells), max(placement.reach / 2, placement.network.grain)
    is_whole = cells[:, BOX.start] == EVERYWHERE[0]
    outwards = np.array([-step, -step, step, step])
    boxes[is_whole] = np.ceil(boxes[is_whole] / outwards) * outwards
    _, first, back = np.unique(boxes.view("V32").ravel(), return_index=True, return_inverse=True)
    return np.asarray(cost_range(placement.problem, boxes[first])[0][back])


def _to_the_land(
    placement: SitePlacement, owners: Ints, spans: Floats, ends: Floats, boxes: Floats, effort: Effort
) -> Floats:
    """The tracks from both ends of each stretch to the outer land. A shared end is measured once."""
    margin = placement.problem.margin + placement.network.grain
    is_shared = (
        (spans[1:, 0] == spans[:-1, 1]) & (owners[1:] == owners[:-1]) & (boxes[1:] == boxes[:-1]).all(axis=1)
    )
    is_new = np.ones(spans.shape, bool)
    is_new[1:, 0] = ~is_shared
    rows = np.nonzero(is_new)[0]
    limit = (placement.reach + np.ptp(spans, axis=1).max(initial=0.0)) * placement.stretch + 2 * margin
    wider = boxes[rows] + margin * np.array([-1, -1, 1, 1])
    found = placement.tracks(ends[is_new], owners[rows], wider, limit, effort, outer=True)
    return np.asarray(found[np.cumsum(is_new) - 1].reshape(-1, 2, 4))


def _sizes(boxes: Floats) -> Floats:
    return np.asarray(np.hypot(*(boxes[:, 2:] - boxes[:, :2]).T))

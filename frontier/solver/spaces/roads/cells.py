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
from frontier.travel.roads.any_gate import least_rises, stretch_boxes, track_bounds
from frontier.travel.tracks.gradient import rise_lengths, run_ranges
from frontier.travel.tracks.routing import STRAIGHT, Effort
from frontier.travel.tracks.search import BOUND, LENGTH

# After x, y and the owner: two mileposts, the bound on the track at each, the box, the least site cost,
# whether to split the box next, the steps that the bound searched for, and the stretches of a run.
SPAN, TRACKS, BOX = slice(3, 5), slice(5, 7), slice(7, 11)
COST, SPLITS_BOX, STEPS, FIRST, COUNT = range(11, 16)
PARTS = 4
SHORTEST = 10  # grains
MORE_STEPS, MOST_STEPS = 8, 250_000
QUARTERS = np.array([[0, 1, 2, 3], [2, 1, 4, 3], [0, 3, 2, 5], [2, 3, 4, 5]])  # among low, middle and high


def cells_of(
    placement: SitePlacement, owners: Ints, spans: Floats, boxes: Floats, steps: int
) -> tuple[Floats, Ints]:
    """The cells for those stretches and boxes that may have a site within reach, and the row of each."""
    problem, reach = placement.problem, placement.reach
    ends = placement.network.flat_at(spans.ravel()).reshape(-1, 2, 2)
    straight = _to_the_land(placement, owners, spans, ends, boxes, STRAIGHT)
    winding = straight
    if placement.mesh is not None:
        winding = _to_the_land(placement, owners, spans, ends, boxes, Effort(steps, 1.0))
    cells = np.zeros((len(spans), COUNT + 1))
    cells[:, : SPAN.stop] = np.column_stack([ends.mean(axis=1), owners, spans])
    cells[:, BOX], cells[:, STEPS], cells[:, COUNT] = boxes, steps, 1
    cells[:, TRACKS] = track_bounds(problem, spans, ends, straight[..., BOUND], winding[..., BOUND], reach)
    rows = np.flatnonzero(cells[:, TRACKS].min(axis=1) <= reach + placement.network.grain)
    cells = cells[rows]
    if problem.terrain or problem.site_costs:
        found = np.concatenate([winding[rows], straight[rows]], axis=1)
        best = np.isfinite(found[..., LENGTH]).argmax(axis=1)
        _bound_boxes(
            placement, cells, ends[rows], ends[rows, best % 2], found[np.arange(len(rows)), best, :LENGTH]
        )
    is_open = cells[:, TRACKS].min(axis=1) <= reach + placement.network.grain
    return cells[is_open], rows[is_open]


def split_cells(placement: SitePlacement, cells: Floats) -> tuple[Floats, Ints]:
    """Quarters of each cell's box or of its stretch, and the parent of each."""
    by_box, by_road = np.flatnonzero(cells[:, SPLITS_BOX]), np.flatnonzero(cells[:, SPLITS_BOX] == 0)
    spans, whole = cut_evenly(cells[by_road, SPAN], np.full(len(by_road), PARTS))
    low, high = np.hsplit(site_boxes_of(placement, cells[by_box]), 2)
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
    return np.asarray(is_long | (cells[:, COUNT] > 1) | (cells[:, SPLITS_BOX] > 0))


def site_boxes_of(placement: SitePlacement, cells: Floats) -> Floats:
    """The part of each cell's box that is in reach of its stretch, and on its owner's land."""
    problem, owners = placement.problem, np.maximum(owners_of(cells), 0)
    radii = (placement.reach + np.ptp(cells[:, SPAN], axis=1) + placement.network.grain) * placement.stretch
    radii[cells[:, COUNT] > 1] = np.inf
    is_point = problem.candidates is not None and problem.candidates.parcels is None
    land = placement.bounds()[owners] + (0.0 if is_point else problem.margin) * np.array([-1, -1, 1, 1])
    low = np.maximum(np.maximum(cells[:, BOX][:, :2], land[:, :2]), cells[:, :2] - radii[:, None])
    high = np.minimum(np.minimum(cells[:, BOX][:, 2:], land[:, 2:]), cells[:, :2] + radii[:, None])
    return np.hstack([low, np.maximum(low, high)])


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


def _bound_boxes(placement: SitePlacement, cells: Floats, ends: Floats, gates: Floats, sites: Floats) -> None:
    """Fill in what the boxes say of rise and cost, and which to split. `sites` are the nearest to `gates`."""
    problem, boxes = placement.problem, site_boxes_of(placement, cells)
    lengths, sizes = np.ptp(cells[:, SPAN], axis=1), np.hypot(*(boxes[:, 2:] - boxes[:, :2]).T)
    sites = np.where(np.isnan(sites), (boxes[:, :2] + boxes[:, 2:]) / 2, sites)
    is_loose = np.zeros(len(cells), bool)
    if problem.terrain:
        on_road = run_ranges(problem, stretch_boxes(problem, cells[:, SPAN], ends, placement.reach))
        in_box = run_ranges(problem, boxes)
        rises = least_rises(on_road, in_box)
        is_steep = rises > cells[:, TRACKS].mean(axis=1)
        cells[is_steep, TRACKS] = rises[is_steep, None]
        excess = rise_lengths(problem, gates, sites) - cells[:, TRACKS].max(axis=1)
        with np.errstate(invalid="ignore"):
            is_loose = (excess > lengths) & ~(
                np.ptp(in_box, axis=1) + sizes < np.ptp(on_road, axis=1) + lengths
            )
    if problem.site_costs:
        cells[:, COST] = cost_range(problem, boxes)[0]
        is_loose |= (costs_at(problem, sites) > cells[:, COST]) & (sizes > lengths)
    cells[:, SPLITS_BOX] = is_loose & (sizes > SHORTEST * placement.network.grain + problem.margin)

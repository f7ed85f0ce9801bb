"""Maximal cover sets by spatial branch and bound: a finite dominating set for covering at one radius.

A place x covers S(x) = {i: cost(i, x) < r}, and within a cell S(x) lies in the set that its cost bounds give.
A cell is pruned once a known location covers all of that set, and is split otherwise. In the plane this finds
what the circle intersection points of Church (1984) do; it also works on roads and parcels.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from frontier.model.arrays import Floats
from frontier.model.service import NO_CANDIDATE
from frontier.solver.branch_and_bound import MAX_DEPTH
from frontier.solver.chunks import chunks
from frontier.solver.p_center.bitsets import BitSets, packed
from frontier.solver.p_center.costs import MinimaxCosts
from frontier.solver.spaces.space import ROWS_PER_CELL

SPLITS_A_COMMUNITY = 400  # more are spent in vain on a pocket that only the land of a proof has


@dataclass(frozen=True, eq=False)
class MaximalCoverSets:
    """The set that any allowed place serves is within that of one of the `locations` or the open `cells`.

    So many `pairs` of a cell and a community were measured.
    """

    locations: BitSets
    cells: BitSets
    pairs: int


def maximal_cover_sets(
    costs: MinimaxCosts, known: Floats, high: float, low: float, most_splits: int
) -> MaximalCoverSets:
    """Sets that locations serve for less than `high`, and that hold all that a place serves below `low`.

    At each depth, at most `most_splits` cells are split.
    """
    space, most_splits = costs.space, min(most_splits, SPLITS_A_COMMUNITY * max(len(costs), 1))
    found = _sets(costs, costs.at, known, high).maximal()
    cells, measured = space.cells(), 0
    left_open = _sets(costs, costs.trip_bounds, cells[:0], low)
    for depth in range(MAX_DEPTH):
        unresolved = _sets(costs, costs.trip_bounds, cells, low).beyond(found)
        measured += len(cells)
        if len(unresolved) == 0:
            break
        fresh = _sets(costs, costs.at, space.locations_in(unresolved.places), high).beyond(found).maximal()
        found = found.beyond(fresh).joined(fresh)
        unresolved = unresolved.beyond(fresh).largest_first()
        split = space.divisible(unresolved.places) & (depth < MAX_DEPTH - 1)
        split &= np.cumsum(split) <= most_splits
        left_open = left_open.joined(unresolved.take(~split))
        if not split.any():
            break
        cells = space.split(unresolved.places[split])[0]
    return MaximalCoverSets(found, left_open.beyond(found).maximal(), measured * len(costs))


def _sets(costs: MinimaxCosts, measure: Callable[[Floats], Floats], places: Floats, radius: float) -> BitSets:
    """A candidate with several locations takes only one site, so its sets cannot stand in for another's."""
    words = packed(np.zeros((1, len(costs)), bool)).repeat(len(places), axis=0)
    for part in chunks(len(places), ROWS_PER_CELL * len(costs)):
        words[part] = packed(measure(places[part]) < radius)
    groups = None if costs.space.is_finite else costs.space.candidates(places)
    return BitSets(
        places, words, np.full(len(places), NO_CANDIDATE) if groups is None else np.array(groups, np.int64)
    )

"""The allowed land of each parcel on a shortlist.

Parcels are dealt into *batches*, in none of which two touch. A batch is a problem whose region is its
parcels, so one rim serves them all, and each piece of that rim belongs to one parcel.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from frontier.judge.settling import settled_sites
from frontier.land.boxtree import build_tree
from frontier.land.free_boundary import allowed_land
from frontier.land.land import land_of
from frontier.land.point_location import AllowedLand, Outline, snap_to_land
from frontier.land.setback import is_possible, map_setback
from frontier.land.shortlist import parcel_rule, with_parcels
from frontier.land.tolerance import rounding
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.solver.spaces.squares import cover_of


@dataclass(frozen=True, eq=False)
class Batch:
    """The `problem` on some `parcels` alone.

    `tree` holds their polygons, and `boxes` a little more than the bounds of each. `holders` has the parcel
    of each.
    """

    problem: Problem
    parcels: Ints
    tree: shapely.STRtree
    boxes: shapely.STRtree
    holders: Ints

    def owners(self, projected: Floats) -> Ints:
        """The parcel that each point of this batch's land is on. Mostly only one box holds it."""
        points, polygons = shapely.points(projected), np.empty(len(projected), np.int64)
        boxed, boxes = self.boxes.query(points)
        polygons[boxed] = boxes
        unsure = np.flatnonzero(np.bincount(boxed, minlength=len(projected)) != 1)
        rows, nearest = self.tree.query_nearest(points[unsure], all_matches=False)
        polygons[unsure[rows]] = nearest
        return np.asarray(self.holders[polygons])


def batches_of(problem: Problem) -> tuple[Batch, ...]:
    """The batches that together hold each parcel once."""

    def build() -> tuple[Batch, ...]:
        rule, candidates = parcel_rule(problem), problem.candidates
        assert candidates and rule and rule.rows is not None
        kept = np.isin(rule.rows, candidates.listed)
        polygons, holders = rule.projected[kept], np.searchsorted(candidates.listed, rule.rows[kept])
        slack = 4 * problem.margin + rounding(problem)
        pairs = shapely.STRtree(polygons).query(polygons, "dwithin", slack)
        boxes = shapely.box(*(shapely.bounds(polygons) + slack * np.array([-1, -1, 1, 1])).T)
        numbers = _dealt(len(candidates.places), holders[pairs])

        def batch(keep: Bools) -> Batch:
            alone = problem if keep.all() else with_parcels(problem, keep)
            own = keep[holders]
            return Batch(
                problem=alone,
                parcels=np.flatnonzero(keep),
                tree=shapely.STRtree(polygons[own]),
                boxes=shapely.STRtree(boxes[own]),
                holders=holders[own],
            )

        return tuple(batch(numbers == number) for number in range(numbers.max() + 1))

    return memoize(("batches", problem.digest), build)


def onto_parcels(problem: Problem, D: float, points: Floats, parcels: Ints, *, outer: bool = False) -> Floats:
    """For each point, the nearest one of its own parcel that keeps the setback. The parcel must be usable.

    With `outer` the land is that of a proof, so no place that keeps the rules is nearer but by the margin.
    """
    assert problem.candidates
    found = problem.candidates.places.projected[parcels]
    for batch, mine in _by_batch(problem, parcels):
        if not (outer or is_possible(batch.problem, D)):
            continue
        allowed = allowed_on(batch.problem, D, outer)
        moved = np.array(points[mine, :2], order="C")
        snap_to_land(allowed, moved, 1e100)
        strayed = np.isnan(moved[:, 0])
        strayed[~strayed] = batch.owners(moved[~strayed]) != parcels[mine][~strayed]
        for parcel in np.unique(parcels[mine][strayed]):
            rows = np.flatnonzero(strayed & (parcels[mine] == parcel))
            moved[rows] = _onto_rim(allowed, rim_owners(batch, D, outer) == parcel, points[mine[rows], :2])
        found[mine] = np.where(np.isnan(moved), found[mine], moved)
    return found


def settled_on_parcels(problem: Problem, D: float, projected: Floats, parcels: Ints) -> Floats:
    """A solver's sites in ground coordinates. One that fails the check goes to its parcel's best place."""
    assert problem.candidates
    lonlat = problem.candidates.places.lonlat[parcels]
    for batch, mine in _by_batch(problem, parcels):
        if is_possible(batch.problem, D):
            settled = settled_sites(batch.problem, np.array(projected[mine, :2], order="C"), D)
            stayed = batch.owners(problem.project(settled)) == parcels[mine]
            lonlat[mine[stayed]] = settled[stayed]
    return lonlat


def _dealt(count: int, touching: Ints) -> Ints:
    """For each parcel in turn, the first batch on which it touches no other. `touching` has two rows."""
    parcel, other = touching[:, np.argsort(touching[0], kind="stable")]
    first = np.searchsorted(parcel, np.arange(count + 1))
    numbers = np.full(count, -1)
    for k in range(count):
        taken = set(numbers[other[first[k] : first[k + 1]]].tolist())
        numbers[k] = min(set(range(len(taken) + 1)) - taken)
    return numbers


def _by_batch(problem: Problem, parcels: Ints) -> Iterator[tuple[Batch, Ints]]:
    """Each batch that holds any of these parcels, and which of them."""
    for batch in batches_of(problem):
        mine = np.flatnonzero(np.isin(parcels, batch.parcels))
        if len(mine):
            yield batch, mine


def allowed_on(problem: Problem, D: float, outer: bool) -> AllowedLand:
    """The land of a batch that keeps the setback: that of a plan or, with `outer`, of a proof."""
    return cover_of(problem, D).allowed if outer else allowed_land(land_of(problem), map_setback(problem, D))


def rim_owners(batch: Batch, D: float, outer: bool) -> Ints:
    """The parcel of each piece of the boundary of `allowed_on`."""
    key = ("rim owners", batch.problem.digest, batch.holders.tobytes(), D, outer)
    return memoize(key, lambda: batch.owners(allowed_on(batch.problem, D, outer).pieces[:, :2]))


def _onto_rim(allowed: AllowedLand, own: Bools, points: Floats) -> Floats:
    """The nearest point on the pieces of the rim that `own` marks, or NaN if there are none."""
    pieces, nothing = allowed.pieces[own], np.empty((0, 2))
    starts, ends = pieces[:, :2], pieces[:, 2:4]
    bulge = np.hypot(*(ends - starts).T)[:, None] / 2 * (pieces[:, 6:] > 0)
    rim = allowed._replace(
        outline=Outline(np.empty((0, 4)), build_tree(nothing, nothing)),
        pieces=pieces,
        piece_tree=build_tree(np.minimum(starts, ends) - bulge, np.maximum(starts, ends) + bulge),
    )
    moved = np.array(points, order="C")
    snap_to_land(rim, moved, 1e100)
    return moved

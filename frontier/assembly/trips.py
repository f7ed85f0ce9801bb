"""Put a planner's trip table in the order of the problem's communities and facilities."""

from dataclasses import replace

import numpy as np
import shapely

from frontier.assembly.inputs import Inputs
from frontier.assembly.matching import ABSENT, Listing, matched
from frontier.earth.systems import convert
from frontier.model.arrays import Floats, Geometries, Ints
from frontier.model.errors import InputError
from frontier.model.layers import Points, Shapes, TripTable
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.problem import Problem
from frontier.model.wording import counted, named, quoted
from frontier.travel.by_table import ByTable

MOST_PAIRS = 100_000_000
COMMUNITIES_AT_ONCE = 256  # so that turning the table stays in the processor's cache


def with_trip_table(problem: Problem, inputs: Inputs) -> Problem:
    """The problem whose trips are those of the table."""
    table, shortlist = inputs.trips, inputs.candidates
    assert table is not None and shortlist is not None and problem.candidates
    _check_shape(table)
    communities = Listing.of([problem.demand.given], "community", "communities")
    facilities = Listing.of([shortlist, problem.existing.given], *_nouns(problem))
    listed = len(facilities) - len(problem.existing)
    needed = np.concatenate([problem.candidates.listed, np.arange(listed, len(facilities))])
    rows, told = matched(
        table.communities, table.costs.shape[0], communities, np.arange(len(communities)), table.label, "row"
    )
    columns, also_told = matched(
        table.facilities, table.costs.shape[1], facilities, needed, table.label, "column"
    )
    costs = _arranged(table.costs, rows, columns)
    _check_costs(costs, communities, facilities, table.label)
    _check_reach(problem, costs, needed, table.label)
    _check_existing(problem, costs[listed:], table.label)
    shapes = np.concatenate([_on_the_map(problem, shortlist), shapely.points(problem.existing.projected)])
    shapes[columns == ABSENT] = None
    travel = ByTable(costs, shapes, listed, table.label)
    return replace(problem, travel=travel, notices=(*problem.notices, *told, *also_told))


def _nouns(problem: Problem) -> tuple[str, str]:
    if len(problem.existing):
        return "candidate or existing facility", "candidates and existing facilities"
    return "candidate", "candidates"


def _check_shape(table: TripTable) -> None:
    if (
        not isinstance(table.costs, np.ndarray)
        or table.costs.ndim != 2
        or table.costs.dtype.kind not in "fiu"
    ):
        raise InputError(f"The costs in {table.label} must be an array of numbers with rows and columns.")
    if table.costs.size > MOST_PAIRS:
        raise InputError(
            f"There are {table.costs.size:,} pairs in {table.label}, and the limit is {MOST_PAIRS:,}."
        )


def _arranged(given: Floats, rows: Ints, columns: Ints) -> Floats:
    """A row for each facility and a column for each community. A missing pair is infinite."""
    costs = np.empty((len(columns), len(rows)))
    for first in range(0, len(rows), COMMUNITIES_AT_ONCE):
        part = slice(first, first + COMMUNITIES_AT_ONCE)
        block = given[rows[part]].take(columns, axis=1)
        costs[:, part] = np.fmin(block, np.inf).T
    costs[columns == ABSENT] = np.inf
    return costs


def _check_costs(costs: Floats, communities: Listing, facilities: Listing, label: str) -> None:
    unusable = (costs < 0) | ((costs > MAX_MAGNITUDE) & (costs < np.inf))
    if unusable.any():
        facility, community = np.unravel_index(unusable.argmax(), costs.shape)
        raise InputError(
            f"The cost from {quoted(communities.names[community])} to {quoted(facilities.names[facility])} "
            f"in {label} is {costs[facility, community]:g}. A cost must be from 0 to {MAX_MAGNITUDE:g}: "
            "leave out a pair that cannot be travelled."
        )


def _check_reach(problem: Problem, costs: Floats, usable: Ints, label: str) -> None:
    reached = np.isfinite(costs)[usable].any(axis=0)
    stranded = np.flatnonzero(~reached & (problem.weights > 0)).tolist()
    if stranded:
        raise InputError(
            f"By {label}, {counted(len(stranded), 'community', 'communities')} can reach no usable "
            f"candidate or existing facility: {named(map(problem.demand.given.name, stranded))}."
        )


def _check_existing(problem: Problem, costs: Floats, label: str) -> None:
    """Existing facilities are told apart by their places."""
    first, place = np.unique(problem.existing.projected, axis=0, return_index=True, return_inverse=True)[1:]
    for facility, twin in enumerate(first[place.ravel()]):
        if not np.array_equal(costs[facility], costs[twin]):
            twins = named(map(problem.existing.given.name, (twin, facility)))
            raise InputError(f"The existing facilities {twins} are in one place, but differ in {label}.")


def _on_the_map(problem: Problem, shortlist: Points | Shapes) -> Geometries:
    """Each listed candidate. One that is too far away for the map is None."""

    def reprojected(xy: Floats) -> Floats:
        system = shortlist.crs or problem.demand.given.crs
        return problem.project(convert(xy, system)) if problem.projection and system else xy

    given = shapely.points(shortlist.xy) if isinstance(shortlist, Points) else np.array(shortlist.shapes)
    shapes: Geometries = shapely.transform(given, reprojected)
    shapes[~np.isfinite(shapely.bounds(shapes)).all(axis=1)] = None
    return shapes

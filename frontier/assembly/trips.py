"""Put a planner's trip table in the order of the problem's communities and facilities."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import partial

import numpy as np
import shapely

from frontier.assembly.inputs import Inputs
from frontier.assembly.matching import ABSENT, Listing, Match, matched
from frontier.assembly.no_route import no_route_doubts
from frontier.earth.systems import convert
from frontier.model.arrays import Floats, Geometries, Ints
from frontier.model.errors import InputError
from frontier.model.layers import Points, Shapes, TripTable
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.problem import Problem
from frontier.model.wording import counted, named, quoted
from frontier.travel.by_table import ByTable

MOST_PAIRS = 100_000_000
MOST_SUSPECTS, ALIKE = 100, 0.85
COMMUNITIES_AT_ONCE = 256  # so that turning the table stays in the processor's cache


def with_trip_table(problem: Problem, inputs: Inputs) -> Problem:
    """The problem whose trips are those of the table."""
    table, shortlist = inputs.trips, inputs.candidates
    assert table is not None and shortlist is not None and problem.candidates
    _check_shape(table)
    communities = Listing.of([problem.demand.given], "community", "communities", "::--from")
    facilities = Listing.of([shortlist, problem.existing.given], *_nouns(problem), "::--to")
    listed = len(facilities) - len(problem.existing)
    needed = np.concatenate([problem.candidates.listed, np.arange(listed, len(facilities))])
    table, rows, columns, turned = _oriented(
        table, partial(_matches, problem, communities, facilities, needed)
    )
    costs = _arranged(table.costs, rows.places, columns.places)
    _check_costs(costs, communities, facilities, table.label)
    _check_reach(problem, costs, needed, table.label)
    _check_existing(problem, costs[listed:], table.label)
    shapes = np.concatenate([_on_the_map(problem, shortlist), shapely.points(problem.existing.projected)])
    shapes[np.setdiff1d(np.flatnonzero(columns.places == ABSENT), needed)] = None
    notices = [*turned, *rows.notices(communities, table.label), *columns.notices(facilities, table.label)]
    warnings = _unreached(facilities, needed[columns.places[needed] == ABSENT], table.label)
    warnings += _misspelt(table.costs, table.communities, rows, columns, table.label)
    warnings += _misspelt(table.costs.T, table.facilities, columns, rows, table.label)
    if table.no_route is None:
        warnings += no_route_doubts(problem, costs, shapes, facilities.names, table.label)
    return replace(
        problem,
        travel=ByTable(costs, shapes, listed, table.label),
        notices=(*problem.notices, *notices),
        warnings=(*problem.warnings, *warnings),
    )


def _matches(
    problem: Problem, communities: Listing, facilities: Listing, needed: Ints, table: TripTable
) -> tuple[Match, Match]:
    """Of the rows and the columns. A router leaves out the candidates that nobody can reach."""
    everyone, unweighted = np.arange(len(communities)), np.flatnonzero(problem.weights == 0)
    candidates = needed[: len(needed) - len(problem.existing)]
    rows, columns = table.costs.shape
    return (
        matched(table.communities, rows, communities, everyone, unweighted, table.label, "row"),
        matched(table.facilities, columns, facilities, needed, candidates, table.label, "column"),
    )


def _oriented(
    table: TripTable, matches: Callable[[TripTable], tuple[Match, Match]]
) -> tuple[TripTable, Match, Match, list[str]]:
    """The table with communities in its rows, how it matches, and a notice if it was the other way round."""
    try:
        rows, columns = matches(table)
    except InputError:
        if turned := _turned(table, matches):
            return turned
        raise
    if rows.extra and columns.missing and (turned := _turned(table, matches)):
        return turned
    return table, rows, columns, []


def _turned(
    table: TripTable, matches: Callable[[TripTable], tuple[Match, Match]]
) -> tuple[TripTable, Match, Match, list[str]] | None:
    """Where both sides have the same IDs, a table that fits only in part when turned may do so by chance."""
    if table.communities is None or table.facilities is None:
        return None
    turned = replace(table, costs=table.costs.T, communities=table.facilities, facilities=table.communities)
    notice = (
        f"The trips in {table.label} run from the candidates to the communities, and count for the way there."
    )
    try:
        rows, columns = matches(turned)
    except InputError:
        return None
    is_sure = (rows.is_exact and columns.is_exact) or set(table.communities).isdisjoint(table.facilities)
    return (turned, rows, columns, [notice]) if is_sure else None


def _misspelt(
    costs: Floats, names: Sequence[str] | None, rows: Match, columns: Match, label: str
) -> list[str]:
    """A warning about unused rows that have costs just where a used row, much like it, has none."""
    if not (names and rows.extra):
        return []
    known = np.isfinite(costs[:, columns.places[columns.places != ABSENT]])
    counts, used = known.sum(axis=1), rows.places[rows.places != ABSENT]
    gapped = used[counts[used] < known.shape[1]]
    unused = np.setdiff1d(np.flatnonzero(counts), used)
    for row in unused[np.argsort(counts[unused], kind="stable")][:MOST_SUSPECTS].tolist():
        for other in gapped[~known[np.ix_(gapped, known[row])].any(axis=1)][:MOST_SUSPECTS].tolist():
            is_alike = (
                not names[row].isdigit() and SequenceMatcher(None, names[row], names[other]).ratio() > ALIKE
            )
            if is_alike or counts[row] + counts[other] == known.shape[1]:
                return [
                    f"In {label}, {quoted(names[row])} is not in the study, and has trips that "
                    f"{quoted(names[other])} lacks. They are not used: if the two are one, spell them alike."
                ]
    return []


def _unreached(facilities: Listing, absent: Ints, label: str) -> list[str]:
    if len(absent) == 0:
        return []
    names = named(facilities.names[k] for k in absent)
    return [f"{label} has no trip to {counted(len(absent), 'candidate')}, so nobody can go there: {names}."]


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
    costs[columns == ABSENT] = costs[:, rows == ABSENT] = np.inf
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

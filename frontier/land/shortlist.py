"""The planner's candidates: which keep the rules, and on which one a site stands."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.spatial import KDTree
from shapely import Geometry

from frontier.earth.shapes import grouped, joined, polygons_in
from frontier.land.buffers import Side
from frontier.land.clearance import keeps_setback, signed_clearances
from frontier.land.empty_circles import largest_empty_circles, setback_ceilings
from frontier.land.land import land_of
from frontier.land.region import inset, plan_region, shrunk_parcels, study_diagonal
from frontier.land.tolerance import rounding
from frontier.model.arrays import Bools, Floats, Geometries, Ints, frozen
from frontier.model.layers import DEGREES, Points
from frontier.model.memo import memoize
from frontier.model.problem import Candidates, Places, Problem
from frontier.model.rules import Rule
from frontier.model.service import NO_CANDIDATE
from frontier.model.units import METRES

SAME_PLACE = 1.0  # metres; a site that was typed in stands on a candidate this near
SAME_SHARE = 1e-6  # of the study area's diagonal, on a bare plane
NO_ROOM, SHARING = 1e6, 1e3  # what each counts against a site's match with a candidate


def allowed_points(problem: Problem, places: Places, listed: Ints, keeps_rules: Bools) -> Candidates:
    """Those of the points that keep the fixed rules which overlap nothing that the setback protects."""
    clearances = signed_clearances(problem, places.lonlat, places.projected)[1]
    keep = keeps_rules & keeps_setback(problem, clearances, 0.0)
    return Candidates(places.subset(keep), frozen(clearances[keep].clip(min=0.0)), listed[keep])


def allowed_parcels(problem: Problem) -> Candidates:
    """The parcels with room for a site, in a problem that has their rule but no candidates yet."""
    rule = parcel_rule(problem)
    assert rule is not None
    listed, areas = _land_by_parcel(problem, rule, outer=False)
    projected, clearances = largest_empty_circles(problem, areas)
    keep = keeps_setback(problem, clearances, 0.0)
    layer, rows = rule.layer, listed[keep].tolist()
    lonlat = frozen(problem.unproject(projected[keep]))
    given = Points(
        lonlat,
        names=[layer.name(row) for row in rows],
        crs=DEGREES if problem.projection else None,
        capacities=None if layer.capacities is None else layer.capacities[rows],
        columns={title: [cells[row] for row in rows] for title, cells in layer.columns.items()},
        label=layer.label,
    )
    places = Places(given, frozen(projected[keep]), lonlat)
    return Candidates(places, frozen(clearances[keep].clip(min=0.0)), listed[keep], tuple(areas[keep]))


def parcel_rule(problem: Problem) -> Rule | None:
    """The rule that keeps sites on parcels, if there is one."""
    return next((rule for rule in problem.rules if rule.origin == "parcels"), None)


def with_parcels(problem: Problem, keep: Bools) -> Problem:
    """The problem whose shortlist, and so whose land, is only some of its parcels."""
    rule, old = parcel_rule(problem), problem.candidates
    assert rule is not None and rule.rows is not None and old is not None and old.parcels is not None
    parts = np.isin(rule.rows, old.listed[keep])
    narrower = replace(rule, projected=rule.projected[parts], rows=rule.rows[parts])
    parcels = tuple(old.parcels[k] for k in np.flatnonzero(keep))
    problem = replace(
        problem,
        rules=tuple(narrower if each is rule else each for each in problem.rules),
        candidates=Candidates(old.places.subset(keep), old.clearances[keep], old.listed[keep], parcels),
    )
    return replace(problem, region=plan_region(problem))


def outer_parcels(problem: Problem) -> tuple[Geometry, ...]:
    """For each candidate, an area with all of its true allowed land within the problem's margin of it."""
    rule, candidates = parcel_rule(problem), problem.candidates
    assert rule is not None and candidates is not None
    listed, areas = memoize(
        ("outer parcels", problem.land_digest), lambda: _land_by_parcel(problem, rule, outer=True)
    )
    found = dict(zip(listed.tolist(), areas, strict=True))
    inner = zip(candidates.listed.tolist(), candidates.parcels or (), strict=True)
    return tuple(found.get(row, parcel) for row, parcel in inner)


def candidates_at(problem: Problem, lonlat: Floats) -> Ints | None:
    """`candidate_of` for ground coordinates. None without a shortlist."""
    return None if problem.candidates is None else candidate_of(problem, problem.project(lonlat))


def candidate_of(problem: Problem, projected: Floats) -> Ints:
    """The candidate on whose point or parcel each site stands, or NO_CANDIDATE.

    Where candidates share a place, the sites get different ones if they can, and the smallest parcels.
    """
    assert problem.candidates
    sites, options, misfits = _matches(problem, projected)
    found, order = np.full(len(projected), NO_CANDIDATE), np.argsort(-misfits, kind="stable")
    found[sites[order]] = options[order]  # the best is written last
    if len(np.unique(sites)) == len(sites):
        return found
    count, every = len(problem.candidates.places), np.arange(len(projected))
    weights = np.append(1 + misfits, np.full(len(projected), SHARING))
    graph = csr_array((weights, (np.append(sites, every), np.append(options, count + every))))
    matched = min_weight_full_bipartite_matching(graph)[1]
    return np.where(matched < count, matched, found)


def candidate_options(problem: Problem, projected: Floats) -> tuple[Ints, Ints]:
    """Every pair of a site and a candidate that it stands on and has room on."""
    sites, options, misfits = _matches(problem, projected)
    return sites[misfits < NO_ROOM], options[misfits < NO_ROOM]


def same_place(problem: Problem) -> float:
    """How far from a candidate's point a site can be, and still stand on it."""
    return SAME_PLACE / METRES[problem.units] if problem.units else SAME_SHARE * study_diagonal(problem)


def sure_setback(problem: Problem, D: float) -> float:
    """The largest setback up to D at which every parcel is usable that may truly keep D.

    A parcel's land is drawn on the safe side, so it drops out a little early. A proof must allow for that.
    """
    candidates = problem.candidates
    if candidates is None or candidates.parcels is None:
        return D
    key = ("parcel ceilings", problem.digest)
    highest = memoize(key, lambda: setback_ceilings(problem, np.array(outer_parcels(problem))))
    is_doubtful = (highest >= D) & ~keeps_setback(problem, candidates.clearances, D)
    return float(candidates.clearances[is_doubtful].min(initial=D))


def _matches(problem: Problem, projected: Floats) -> tuple[Ints, Ints, Floats]:
    return (_near_points if parcel_rule(problem) is None else _in_parcels)(problem, projected)


def _near_points(problem: Problem, projected: Floats) -> tuple[Ints, Ints, Floats]:
    """The pairs of a site and a candidate's point, and their distance as a share of the most allowed."""
    assert problem.candidates
    near = same_place(problem)
    pairs = KDTree(projected).sparse_distance_matrix(
        KDTree(problem.candidates.places.projected), near, output_type="ndarray"
    )
    return pairs["i"], pairs["j"], pairs["v"] / near


def _in_parcels(problem: Problem, projected: Floats) -> tuple[Ints, Ints, Floats]:
    """The pairs of a site and a parcel, and how ill each fits: by its size, and if it has no room there."""
    candidates, rule = problem.candidates, parcel_rule(problem)
    assert candidates and rule and rule.rows is not None
    points = shapely.points(projected)
    sites, parts = shapely.STRtree(rule.projected).query(points, "dwithin", rounding(problem))
    is_listed = np.isin(rule.rows[parts], candidates.listed)
    pairs = [sites[is_listed], np.searchsorted(candidates.listed, rule.rows[parts[is_listed]])]
    sites, parcels = np.unique(pairs, axis=1)
    lands = np.array(candidates.parcels, dtype=object)[parcels]
    lacks_room = shapely.distance(points[sites], lands) > rounding(problem) + (
        problem.site_radius == 0
    ) * same_place(problem)
    sizes = shapely.area(lands)
    return sites, parcels, NO_ROOM * lacks_room + sizes / (sizes.max(initial=0.0) or 1.0)


def _land_by_parcel(problem: Problem, rule: Rule, outer: bool) -> tuple[Ints, Geometries]:
    """The rows of the parcels that have land, and the land of each."""
    assert rule.rows is not None
    pockets = shapely.get_parts(land_of(problem, outer=outer).region)
    parts = shrunk_parcels(problem, rule, Side.AROUND if outer else Side.WITHIN)
    owners, found = shapely.STRtree(pockets).query(parts, predicate="intersects")
    pieces = pockets[found]
    shared = ~shapely.covers(parts[owners], pieces)
    own = parts[owners[shared]]
    pieces[shared] = shapely.intersection(pieces[shared], own if outer else inset(problem, own))
    solid = shapely.area(pieces) > 0
    pieces, rows = pieces[solid], rule.rows[owners[solid]]
    areas = [joined(polygons_in(group)) for group in grouped(pieces, rows)]
    return np.unique(rows), np.array(areas, dtype=object)

"""Give a problem travel by road, and say what the roads leave in doubt."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from frontier.assembly.inputs import Inputs
from frontier.assembly.rules import with_access_rule
from frontier.earth.systems import layer_system
from frontier.model import wording
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.roads import RoadLayer
from frontier.model.steps import step
from frontier.model.units import METRES, distance_in
from frontier.travel.roads import OFF_ROAD, Roads
from frontier.travel.roads.doubts import column_doubts
from frontier.travel.roads.gaps import costly_gaps
from frontier.travel.roads.joining import pieces_of, with_loose_ends_joined
from frontier.travel.roads.laying import check_size, laid_segments
from frontier.travel.roads.linking import network_of
from frontier.travel.roads.segments import Segments
from frontier.travel.roads.speeds import TOP, speed_table
from frontier.travel.roads.tags import Ways, ways_of

LOOSE_END, WIDEST_SNAP = 1.0, 100.0  # metres
NEAR_MISS, COSTLY_DETOUR = 5.0, 1_000.0  # metres
NOTABLE_SAVING = 0.005  # of the average trip
GRAIN = 1e-4  # metres, more than a point moves between the map and longitude and latitude
LONG_LEG = 2_000.0  # metres
FAR = 0.025  # of the communities' extent
FEW = 0.005  # of the weight
PLANE_METRE = 1e-5  # of the roads' extent: what stands for a metre on a bare plane
LARGE_PIECE = 0.05  # of the roads' length
MUCH_CUT_OFF = 0.2


def with_roads(problem: Problem, inputs: Inputs) -> Problem:
    """The problem whose trips follow `inputs.roads`, and whose sites lie within reach of them."""
    assert inputs.roads is not None
    layer, projection = RoadLayer.of(inputs.roads), problem.projection
    timed = inputs.travel == "road-time"
    if timed and projection is None:
        raise InputError(
            "Travel by road-time needs real lengths, but the communities' x and y have no known unit: name "
            "their system (--crs), or use road-distance."
        )
    speeds = speed_table(inputs.speeds)
    check_size(layer)
    step("Laying the roads")
    crs, assumed = layer_system(layer, layer.label, inputs.communities)
    ways = ways_of(layer, speeds, inputs.lorry_weight)
    minutes = 60 * METRES[inputs.units] / 1000  # to go one unit at 1 km/h
    paces = minutes / ways.speeds if timed else 1.0
    either_way = np.where(np.column_stack([ways.forward, ways.backward]), paces, np.inf)
    segments, left_out = laid_segments(layer, crs, projection, either_way, ways)
    metre = (
        1 / METRES[projection.units] if projection else PLANE_METRE * float(np.ptp(segments.xy, axis=0).max())
    )
    step("Joining the roads")
    snap = _snap(layer, problem.units, metre)
    segments = with_loose_ends_joined(segments, snap, GRAIN * metre)
    slight_gaps, gaps = _gaps(problem, layer, segments, snap, metre)
    segments, cut_off, in_pieces = _main_network(segments, layer.label, problem.units)
    off_road = min(speeds[OFF_ROAD], speeds[TOP])
    off_road_pace = minutes / off_road if timed else 1.0
    step("Linking the communities to the roads")
    network = network_of(segments, problem, off_road_pace=off_road_pace, grain=GRAIN * metre)
    roads = Roads(network, inputs.max_access, off_road if timed else None, layer=replace(layer, crs=crs))
    long_legs, far = _long_legs(problem, roads, LONG_LEG * metre)
    unposted = _about_speeds(ways, layer.label) if timed else _idle_speeds(layer)
    doubts = column_doubts(layer, timed=timed, in_miles=inputs.units in ("mi", "ft"))
    doubts += _too_fast(inputs.speeds, speeds[TOP])
    problem = with_access_rule(problem, network.lines()[network.takes_gates], inputs.max_access, layer)
    return replace(
        problem,
        travel=roads,
        notices=(
            *problem.notices,
            *assumed,
            *ways.notices,
            *left_out,
            *slight_gaps,
            *unposted,
            *long_legs,
            cut_off,
        ),
        warnings=(*problem.warnings, *ways.warnings, *doubts, *gaps, *in_pieces, *far),
    )


def _snap(layer: RoadLayer, units: str | None, metre: float) -> float:
    """How far a loose end joins another line."""
    if layer.snap is None:
        return LOOSE_END * metre
    what = f"The distance over which the roads in {layer.label} join (::--snap)"
    snap = distance_in(units, layer.snap, what)
    if units and snap > WIDEST_SNAP * metre * (1 + 1e-9):
        raise InputError(
            f"{what} is {_length(snap, units)}, and the limit is {WIDEST_SNAP:g} m: write it as in 5m."
        )
    return snap


def _gaps(
    problem: Problem, layer: RoadLayer, segments: Segments, snap: float, metre: float
) -> tuple[list[str], list[str]]:
    """A notice of loose ends that nearly join, or a warning if they lengthen many trips.

    In an extract they are true dead ends.
    """
    if layer.theme == "roads" or snap >= NEAR_MISS * metre:
        return [], []
    gaps = costly_gaps(segments, NEAR_MISS * metre, COSTLY_DETOUR * metre, problem.demand.projected)
    if len(gaps.widths) == 0:
        return [], []
    scale, unit = (metre, "m") if problem.projection else (1.0, None)
    places = [
        f"{_length(width / scale, unit)} at ({x:.5f}, {y:.5f})"
        for (x, y), width in zip(problem.unproject(gaps.xy), gaps.widths, strict=True)
    ]
    told = [
        f"In {layer.label}, {wording.counted(len(places), 'road ends', 'roads end')} just short of another, "
        f"so trips go the long way round: {wording.listed(places)}. If they should meet, join loose ends "
        f"over {_length(NEAR_MISS * metre / scale, unit)} (::--snap)."
    ]
    return (told, []) if gaps.saving < NOTABLE_SAVING else ([], told)


def _idle_speeds(layer: RoadLayer) -> list[str]:
    if not (layer.speed_column or layer.speed_unit):
        return []
    return [f"The speeds in {layer.label} count only if trips are measured in time (--travel road-time)."]


def _too_fast(changes: Mapping[str, float], top: float) -> list[str]:
    faster = [name for name, speed in changes.items() if speed > top]
    if not faster:
        return []
    return [
        f"A lorry drives at most {top:g} km/h, also on {wording.listed(faster)} roads: raise its top "
        "speed (--speed max)."
    ]


def _main_network(segments: Segments, label: str, units: str | None) -> tuple[Segments, str, list[str]]:
    """The longest piece, a notice of what that cuts off, and a warning if it is much."""
    pieces, lengths = pieces_of(segments)
    if not lengths.any():
        raise InputError(
            f"The roads in {label} are all one-way and lead nowhere back, so they form no network: check the "
            "column oneway."
        )
    main = segments.take(pieces == lengths.argmax())
    if not main.takes_gates.any():
        raise InputError(
            f"The main network of {label} has only motorways, bridges and tunnels, so no gate can open on "
            "it: add the smaller roads."
        )
    whole = float(segments.lengths.sum())
    kept = f"The main network of {label} has {_length(lengths.max(), units)} of road"
    if len(main) == len(segments):
        return main, f"{kept}, and nothing is cut off from it.", []
    lost = whole - lengths.max()
    share = f"{wording.up(100 * lost / whole, 2)}%"
    notice = f"{kept}. Another {_length(lost, units)} ({share}) is cut off, one way or both, and is not used."
    large = int((lengths >= LARGE_PIECE * whole).sum())
    if large <= 1 and lost < MUCH_CUT_OFF * whole:
        return main, notice, []
    state = f"fall into {large} large pieces" if large > 1 else "are poorly joined"
    warning = (
        f"The roads in {label} {state}, and {share} of their length is not used. Trips and sites use only "
        "the longest piece: add the missing links, such as ferries, or a vertex wherever roads meet."
    )
    return main, notice, [warning]


def _about_speeds(ways: Ways, label: str) -> list[str]:
    usable = ways.forward | ways.backward
    posted = int(ways.posted[usable].sum())
    if posted == usable.sum():
        return []
    return [
        f"In {label}, {posted:,} of {wording.counted(int(usable.sum()), 'road')} have a posted speed. The "
        "others take the speed of their class, or that of an unknown class."
    ]


def _long_legs(problem: Problem, roads: Roads, long: float) -> tuple[list[str], list[str]]:
    """Notices of straight legs that are `long`, which are warnings if they are long for the study too."""
    existing, units = problem.existing, problem.units
    far = FAR * float(np.ptp(problem.demand.projected, axis=0).max())
    legs = np.where(problem.weights > 0, roads.main.legs, 0.0)
    tracks = problem.distances(roads.nearest_gates(problem, existing.lonlat), existing.lonlat)
    notices: list[str] = []
    warnings: list[str] = []
    for places, lengths, nouns in (
        (problem.demand, legs, ("community is", "communities are")),
        (existing, tracks, ("existing facility is", "existing facilities are")),
    ):
        rows = np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths > long)].tolist()
        if rows:
            farthest = [f"{places.given.name(k)} ({_length(lengths[k], units)})" for k in rows]
            is_slight = places is problem.demand and _is_slight(problem, rows, lengths.max() / long)
            (warnings if lengths.max() > far and not is_slight else notices).append(
                f"{wording.counted(len(rows), *nouns)} over {_length(long, units)} from the main road "
                f"network, and that leg is measured as a straight line: {wording.listed(farthest, 3)}. Add "
                "the roads that lead there."
            )
    return notices, warnings


def _is_slight(problem: Problem, rows: list[int], times_long: float) -> bool:
    """Whether a few far communities, such as mountain huts, can hardly move a plan."""
    is_few = problem.weights[rows].sum() < FEW * problem.total_weight
    return bool(
        is_few and times_long < 2 and problem.objective.is_total and math.isinf(problem.objective.max_trip)
    )


def _length(value: float, units: str | None) -> str:
    return wording.with_unit(wording.about(value, 3), units)

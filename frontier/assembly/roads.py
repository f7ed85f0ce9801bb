"""Give a problem travel by road, and say what the roads leave in doubt."""

import math
from dataclasses import replace

import numpy as np

from frontier.assembly.inputs import Inputs
from frontier.assembly.rules import with_access_rule
from frontier.earth.systems import layer_system
from frontier.model import wording
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.steps import step
from frontier.model.units import METRES
from frontier.travel.roads import OFF_ROAD, Roads
from frontier.travel.roads.joining import pieces_of, with_loose_ends_joined
from frontier.travel.roads.laying import check_size, laid_segments
from frontier.travel.roads.linking import network_of
from frontier.travel.roads.segments import Segments
from frontier.travel.roads.speeds import speed_table
from frontier.travel.roads.tags import Ways, ways_of

LOOSE_END = 1.0  # metres
GRAIN = 1e-4  # metres, more than a point moves between the map and longitude and latitude
LONG_LEG = 2_000.0  # metres
FAR = 0.025  # of the communities' extent
FEW = 0.005  # of the weight
PLANE_METRE = 1e-5  # of the roads' extent: what stands for a metre on a bare plane
LARGE_PIECE = 0.05  # of the roads' length
MUCH_CUT_OFF = 0.2


def with_roads(problem: Problem, inputs: Inputs) -> Problem:
    """The problem whose trips follow `inputs.roads`, and whose sites lie within reach of them."""
    layer, projection = inputs.roads, problem.projection
    assert layer is not None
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
    ways = ways_of(layer, speeds)
    minutes = 60 * METRES[inputs.units] / 1000  # to go one unit at 1 km/h
    paces = minutes / ways.speeds if timed else np.ones(len(ways.speeds))
    either_way = np.where(np.column_stack([ways.forward, ways.backward]), paces[:, None], np.inf)
    segments, left_out = laid_segments(layer, crs, projection, either_way, ways.takes_gates)
    metre = (
        1 / METRES[projection.units] if projection else PLANE_METRE * float(np.ptp(segments.xy, axis=0).max())
    )
    step("Joining the roads")
    segments = with_loose_ends_joined(segments, LOOSE_END * metre, GRAIN * metre)
    segments, cut_off, in_pieces = _main_network(segments, layer.label, problem.units)
    off_road_pace = minutes / speeds[OFF_ROAD] if timed else 1.0
    step("Linking the communities to the roads")
    network = network_of(segments, problem, off_road_pace=off_road_pace, grain=GRAIN * metre)
    roads = Roads(network, inputs.max_access, speeds[OFF_ROAD] if timed else None)
    long_legs, far = _long_legs(problem, roads, LONG_LEG * metre)
    unposted = _about_speeds(ways, layer.label) if timed else []
    problem = with_access_rule(problem, network.lines()[network.takes_gates], inputs.max_access, layer)
    return replace(
        problem,
        travel=roads,
        notices=(*problem.notices, *assumed, *ways.notices, *left_out, *unposted, *long_legs, cut_off),
        warnings=(*problem.warnings, *ways.warnings, *in_pieces, *far),
    )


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

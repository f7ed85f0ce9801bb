"""Give a problem the plants to which its facilities send their loads on."""

from dataclasses import replace

import numpy as np

from frontier.assembly.inputs import Inputs
from frontier.earth.systems import layer_system, to_degrees
from frontier.model import wording
from frontier.model.arrays import frozen
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES, Points
from frontier.model.problem import Places, Problem
from frontier.model.units import METRES
from frontier.travel.roads import OFF_ROAD, UNKNOWN, Roads
from frontier.travel.roads.gates import nearest_mileposts
from frontier.travel.roads.paths import approaches_to
from frontier.travel.roads.speeds import TOP, speed_table

OWN_DRIVE = 1_000.0  # metres: a plant this near to the roads is reached by a drive of its own
FARTHEST = 3_000_000.0  # metres from the study area


def with_onward(problem: Problem, inputs: Inputs) -> Problem:
    """The problem with the plants of `inputs.onward`. It must have its travel."""
    if not inputs.onward:
        return problem
    if problem.travel.measure == "cost":
        raise InputError(
            "A trip table has no costs from the candidates to a plant, so it cannot measure onward haul "
            "(--onward): add each candidate's onward cost to its costs in the table."
        )
    problem = _with_plants(problem, inputs)
    return _with_exits(problem, problem.travel, inputs) if isinstance(problem.travel, Roads) else problem


def _with_plants(problem: Problem, inputs: Inputs) -> Problem:
    parts, names, notices, projection = [], [], [], problem.projection
    for layer in inputs.onward:
        label = layer.label or "the onward places"
        if len(layer) == 0:
            raise InputError(f"There is no place in {label} to send the loads on to.")
        crs, assumed = layer_system(layer, label, inputs.communities)
        parts.append(to_degrees(layer, crs, label) if crs and projection else layer.xy)
        names += [layer.name(k) for k in range(len(layer))]
        notices += assumed
    lonlat = frozen(np.vstack(parts))
    labels = wording.listed([layer.label for layer in inputs.onward if layer.label]) or None
    if projection:
        middle = np.tile([projection.lon, projection.lat], (len(lonlat), 1))
        if (
            projection.distances(middle, lonlat) * METRES[projection.units] > projection.radius + FARTHEST
        ).all():
            raise InputError(
                f"Every place in {labels or 'the onward places'} is over {FARTHEST / 1000:,.0f} km away: "
                "check that latitude and longitude are not swapped."
            )
    given = Points(lonlat, names=names, crs=DEGREES if projection else None, label=labels)
    plants = Places(given, frozen(problem.project(lonlat)), lonlat)
    return replace(problem, onward=plants, notices=(*problem.notices, *notices))


def _with_exits(problem: Problem, roads: Roads, inputs: Inputs) -> Problem:
    """Each plant joins the roads at their nearest point. A long leg goes at a road's speed."""
    assert problem.onward
    plants, network, units = problem.onward, roads.main, problem.units
    mileposts = nearest_mileposts(network, plants.projected, any_road=True)
    legs = problem.distances(problem.unproject(network.flat_at(mileposts)), plants.lonlat)
    drive = OWN_DRIVE / METRES[units] if units else roads.max_access
    beyond, speeds, pace = np.maximum(legs - drive, 0.0), speed_table(inputs.speeds), ""
    off_road = legs
    if roads.off_road_speed is not None:
        speed = min(speeds[UNKNOWN], speeds[TOP])
        off_road = legs - beyond + beyond * min(speeds[OFF_ROAD], speeds[TOP]) / speed
        pace = f", at {wording.about(speed)} km/h but for the last kilometre"
    notices = problem.notices
    if beyond.any():
        far = [
            f"{plants.given.name(k)} ({wording.with_unit(wording.about(legs[k], 3), units)})"
            for k in np.flatnonzero(beyond).tolist()
        ]
        notices += (
            f"Onward haul goes beyond the loaded roads to {wording.listed(far, 3)}. It follows them to "
            f"their nearest point, and the rest of the way is measured in a straight line{pace}.",
        )
    return replace(
        problem, travel=replace(roads, exits=approaches_to(network, mileposts, off_road)), notices=notices
    )

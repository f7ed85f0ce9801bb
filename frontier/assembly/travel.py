"""Choose a problem's kind of travel, and refuse options that it would ignore."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from frontier.assembly.inputs import Inputs
from frontier.assembly.roads import with_roads
from frontier.assembly.trips import with_trip_table
from frontier.model.errors import InputError
from frontier.model.options import PROBLEM
from frontier.model.problem import Problem
from frontier.model.travel import Measure
from frontier.model.wording import quoted
from frontier.travel.norms import Norm

BY_ROAD = ("road-distance", "road-time")
NAMES = ("straight", "rectilinear", *BY_ROAD)
FOR_ROADS = ("roads", "max_access", "barrier", "lorry_weight")  # options that no other travel has a use for
TABLE = "table"
LEAST_POWER, GREATEST_POWER = 1.0, 3.0


def travel_name(options: Mapping[str, Any]) -> str:
    """The kind of travel that the options of `make_problem` ask for together."""
    travel, roads, trips, candidates = (options[name] for name in ("travel", "roads", "trips", "candidates"))
    if trips is not None:
        if candidates is None:
            raise InputError("A trip table gives costs to candidates, so it needs them too (--candidates).")
        if travel is not None or roads is not None:
            raise InputError(
                "A trip table holds its own costs: leave out any other travel (--travel, --roads)."
            )
        name = TABLE
    elif travel is None:
        name = "straight" if roads is None else "road-distance"
    else:
        name = _spelled(travel)
    if name in BY_ROAD and roads is None:
        raise InputError(f"Travel by {name} needs a network: add a layer of roads (--roads).")
    for option in () if name in BY_ROAD else FOR_ROADS:
        if options[option] is not None and not (
            isinstance(options[option], list | tuple) and not options[option]
        ):
            raise InputError(
                f"{PROBLEM[option].flag} applies only to travel by road, and this travel is {name}."
            )
    if name != "road-time" and options["speeds"]:
        raise InputError(f"Speeds apply only to --travel road-time, and this travel is {name}.")
    return name


def measure_of(name: str) -> Measure:
    """What a trip counts under the travel of this name."""
    return "cost" if name == TABLE else "time" if name == "road-time" else "distance"


def with_travel(problem: Problem, inputs: Inputs) -> Problem:
    """The problem with the travel that its inputs name."""
    if inputs.travel in BY_ROAD:
        return with_roads(problem, inputs)
    if inputs.travel == TABLE:
        return with_trip_table(problem, inputs)
    if inputs.travel == "straight":
        return problem
    power = 1.0 if inputs.travel == "rectilinear" else float(inputs.travel.removeprefix("lp:"))
    return replace(problem, travel=Norm(power))


def _spelled(travel: object) -> str:
    if isinstance(travel, str) and travel in NAMES:
        return travel
    match = re.fullmatch(r"lp:(\d+\.?\d*)", travel) if isinstance(travel, str) else None
    if match is None or not LEAST_POWER <= float(match[1]) <= GREATEST_POWER:
        raise InputError(
            f"Travel must be {', '.join(NAMES)} or lp:K for K from 1 to 3, not {quoted(travel)}."
        )
    return {1.0: "rectilinear", 2.0: "straight"}.get(float(match[1]), travel)  # type: ignore[arg-type]

"""A study's inputs: layers, each with a role, its reading choices and its rule."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from frontier.assembly import arguments
from frontier.model.checks import one_of
from frontier.model.layers import Points, Shapes, TripTable
from frontier.model.steps import step
from frontier.model.units import Quantity
from frontier.reading import Choices, Source, read_areas, read_points, read_shapes, read_trips
from frontier.reading.osm import is_extract

Data = Points | Shapes | TripTable


@dataclass(frozen=True)
class Role:
    """What a layer is for: how a file is `read` for it, and how a Python value is `converted`.

    `converted` gets the value, the role's name and the communities' coordinate system.
    """

    title: str
    read: Callable[[Source, Choices], Data]
    converted: Callable[[Any, str, str | None], Data]
    several: bool = True
    has_distance: bool = False


# A role's name is that of its argument of `make_problem`, and of its option on the command line.
ROLES = {
    "communities": Role(
        "communities", partial(read_points, role="communities"), arguments.as_points, several=False
    ),
    "boundary": Role("boundary", partial(read_areas, role="boundary"), arguments.as_areas),
    "exclude": Role("excluded land", partial(read_areas, role="exclude"), arguments.as_areas),
    "protect": Role("protected points", partial(read_points, role="protect"), arguments.as_points),
    "away": Role(
        "shapes to stay away from", partial(read_shapes, role="away"), arguments.as_shapes, has_distance=True
    ),
    "near": Role(
        "shapes to stay near", partial(read_shapes, role="near"), arguments.as_shapes, has_distance=True
    ),
    "existing": Role("existing facilities", partial(read_points, role="existing"), arguments.as_points),
    "candidates": Role(
        "candidates", partial(read_shapes, role="candidates"), arguments.as_candidates, several=False
    ),
    "roads": Role("roads", partial(read_shapes, role="roads"), arguments.as_shapes, several=False),
    "trips": Role("trip costs", read_trips, lambda value, *_: arguments.as_trip_table(value), several=False),
}


@dataclass(frozen=True, eq=False)
class Layer:
    """`data` in a `role`, as it was read from `source` with `choices`.

    `distance` is that of its rule, as it was typed, and "D" for the setback. Communities with none are not
    protected. A `built_in` layer is part of an example.
    """

    role: str
    data: Data = field(repr=False)
    distance: Quantity | None = None
    source: Source | None = None
    choices: Choices = field(default_factory=Choices)
    built_in: bool = False

    def __post_init__(self) -> None:
        one_of(self.role, ROLES, "A layer's role")

    @property
    def label(self) -> str:
        """What to call the layer."""
        return self.data.label or ROLES[self.role].title

    @property
    def is_own(self) -> bool:
        """Whether the planner brought it, and no example or extract did."""
        return not (self.built_in or self.is_from_extract)

    @property
    def is_from_extract(self) -> bool:
        """Whether its file is OpenStreetMap data."""
        return self.source is not None and is_extract(self.source)


def read_layer(role: str, source: Source, choices: Choices, distance: Quantity | None = None) -> Layer:
    """A file in a role."""
    step(f"Reading {source.name}")
    return Layer(role, ROLES[role].read(source, choices), distance, source, choices)

"""A planner's layers and options as they came in: what a study stores, and what a Problem is made from."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Any

from frontier.assembly.problem import make_problem
from frontier.assembly.travel import BY_ROAD, FOR_ROADS, TABLE, measure_of
from frontier.land.clearance import close_existing
from frontier.model.checks import amount
from frontier.model.errors import InputError
from frontier.model.layers import Points
from frontier.model.options import VALUES, Options
from frontier.model.problem import Problem
from frontier.model.travel import Measure
from frontier.model.units import is_setback
from frontier.study.layers import ROLES, Layer
from frontier.study.starting import starting_notices


@dataclass(frozen=True, eq=False)
class Scenario(Options):
    """`layers` and the options of `make_problem`, under a `title`.

    An option that the chosen travel has no use for is kept, so that it returns with that travel. `on_land`
    may be None: on, while there is no boundary but an extract's outline, which may take in sea. Existing
    facilities that break the setback `close_within` are closed.
    """

    title: str
    layers: tuple[Layer, ...]
    close_within: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        for limit in ("max_trip", "capacity"):
            if isinstance(getattr(self, limit), float) and getattr(self, limit) == math.inf:
                object.__setattr__(self, limit, None)
        for name, role in ROLES.items():
            if len(self.layers_in(name)) > 1 and not role.several:
                raise InputError(f"A study takes only one layer of {role.label}.")
        if not self.layers_in("communities"):
            raise InputError("A study needs a layer of communities.")

    @property
    def communities(self) -> Points:
        """Those who are served."""
        points = self.layers_in("communities")[0].data
        assert isinstance(points, Points)
        return points

    @property
    def is_example(self) -> bool:
        """Whether the communities are those of a built-in example."""
        return self.layers_in("communities")[0].built_in

    @property
    def travel_in_use(self) -> str:
        """The travel that was chosen, or else the one that the layers imply."""
        if self.layers_in("trips"):
            return TABLE
        return self.travel or ("road-distance" if self.layers_in("roads") else "straight")

    @property
    def is_by_road(self) -> bool:
        """Whether trips follow the layer of roads."""
        return self.travel_in_use in BY_ROAD

    @property
    def measure(self) -> Measure:
        """What a trip counts."""
        return measure_of(self.travel_in_use)

    @property
    def stays_on_land(self) -> bool:
        """Whether the built-in coastline applies."""
        if self.on_land is None:
            drawn = [layer for layer in self.layers_in("boundary") if not layer.is_from_extract]
            return self.communities.crs is not None and not drawn
        return self.on_land

    def layers_in(self, role: str) -> list[Layer]:
        """The layers that are in use in a role."""
        layers = [layer for layer in self.layers if layer.role == role]
        return [layer for layer in layers if not layer.gives_way] or layers

    def with_layer(self, new: Layer, old: Layer | None = None) -> "Scenario":
        """The scenario with one more layer. It replaces `old`, or the layer of a role that takes only one."""
        if old is None and not ROLES[new.role].several:
            old = next(iter(self.layers_in(new.role)), None)
        layers = [new if layer is old else layer for layer in self.layers]
        return replace(self, layers=tuple(layers if new in layers else [*layers, new]))

    def without(self, *gone: Layer) -> "Scenario":
        """The scenario without some layers."""
        return replace(self, layers=tuple(layer for layer in self.layers if layer not in gone))

    def problem(self) -> Problem:
        """The checked and projected problem."""
        arguments = self._layer_arguments() | {name: getattr(self, name) for name in VALUES}
        arguments["on_land"] = self.stays_on_land
        arguments["travel"] = None if arguments["trips"] else self.travel_in_use
        if not self.is_by_road:
            arguments |= dict.fromkeys(FOR_ROADS)
        if not arguments["elevation"]:
            arguments["max_slope"] = None
        if self.measure != "time":
            arguments["speeds"] = None
        problem = make_problem(**arguments)
        problem = replace(problem, notices=(*starting_notices(self.layers), *problem.notices))
        closing = amount(self.close_within, "The distance for closing facilities")
        return close_existing(problem, closing) if closing else problem

    def _layer_arguments(self) -> dict[str, Any]:
        """Each role is the argument of `make_problem` with its name."""
        arguments: dict[str, Any] = {}
        for name, role in ROLES.items():
            layers = self.layers_in(name)
            values = [(layer.data, layer.second) if role.second else layer.data for layer in layers]
            arguments[name] = values if role.several else next(iter(values), None)
        distance, towns = self.layers_in("communities")[0].distance, self.communities
        marked = towns if towns.protected is None else towns.subset(towns.protected)
        if is_setback(distance):
            arguments["protect"] = [marked, *arguments["protect"]] if arguments["protect"] else None
        elif distance is not None:
            arguments["away"].append((marked, distance))
        return arguments


def title_of(file_name: str) -> str:
    """A study's title after its file, such as "Rutland villages" for rutland-villages.csv."""
    stem = re.sub(r"(-latest)?(\.[a-z]\w{0,9})+$", "", file_name, flags=re.IGNORECASE)
    words = " ".join(re.split(r"[-_\s]+", stem)).strip() or file_name
    return words[0].upper() + words[1:]

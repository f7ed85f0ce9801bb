"""A study's inputs: layers, each with a role, its reading choices and its rule."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from frontier.assembly.arguments import as_price
from frontier.model.checks import one_of
from frontier.model.declaring import Option, named
from frontier.model.layers import Points, Shapes, TripTable
from frontier.model.options import LAYERS
from frontier.model.steps import step
from frontier.model.units import Quantity
from frontier.reading import Choices, Source, read_areas, read_points, read_shapes, read_trips
from frontier.reading.osm import is_extract
from frontier.reading.prices import read_priced
from frontier.reading.rasters import read_elevation

Data = Points | Shapes | TripTable


# A role is the communities' or that of an option which takes layers.
ROLES = named({"communities": Option("points", "communities", "those who are served")}) | LAYERS
READERS: dict[str, Callable[..., Data]] = {
    "points": read_points,
    "areas": read_areas,
    "shapes": read_shapes,
    "candidates": read_shapes,
}


@dataclass(frozen=True, eq=False)
class Layer:
    """`data` in a `role`, as it was read from `source` with `choices`.

    `distance` is that of its rule, as it was typed, and "D" for the setback. Communities with none are not
    protected. `price` is that of a site cost: a number or a column. A `built_in` layer is part of an example.
    A boundary that `gives_way` holds only while the study has no other.
    """

    role: str
    data: Data = field(repr=False)
    distance: Quantity | None = None
    source: Source | None = None
    choices: Choices = field(default_factory=Choices)
    built_in: bool = False
    price: Quantity | None = None
    gives_way: bool = False

    def __post_init__(self) -> None:
        one_of(self.role, ROLES, "A layer's role")

    @property
    def label(self) -> str:
        """What to call the layer."""
        return self.data.label or ROLES[self.role].label

    @property
    def second(self) -> Quantity | None:
        """The value that goes with it in its option."""
        return self.price if ROLES[self.role].second == "price" else self.distance

    @property
    def is_own(self) -> bool:
        """Whether the planner brought it, and no example or extract did."""
        return not (self.built_in or self.is_from_extract)

    @property
    def is_from_extract(self) -> bool:
        """Whether its file is OpenStreetMap data."""
        return self.source is not None and is_extract(self.source)


def read_layer(role: str, source: Source, choices: Choices, second: Quantity | None = None) -> Layer:
    """A file in a role."""
    step(f"Reading {source.name}")
    option = ROLES[role]
    data: Data
    if option.kind == "trips":
        data = read_trips(source, choices)
    elif option.kind == "raster":
        data = read_elevation(source, choices)
    elif option.second == "price":
        data = read_priced(source, choices, as_price(second))
    else:
        data = READERS[option.kind](source, choices, role=role)
    return layer_of(role, data, second, source=source, choices=choices)


def layer_of(role: str, data: Data, second: Quantity | None, **origin: Any) -> Layer:
    """Data in a role, with the distance or the price that goes with that role."""
    if ROLES[role].second == "price":
        return Layer(role, data, price=second, **origin)
    return Layer(role, data, second, **origin)


def relabelled(layer: Layer, label: str) -> Layer:
    """The layer under another label. One from a file gets back its own if that is empty."""
    label = " ".join(label.split())
    if layer.source:
        again = read_layer(
            layer.role, layer.source, replace(layer.choices, label=label or None), layer.second
        )
        return replace(layer, data=again.data, choices=again.choices)
    fields: dict[str, Any] = vars(layer.data) | {"label": label or layer.label}
    return replace(layer, data=type(layer.data)(**fields))

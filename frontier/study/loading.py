"""From file names and options to a scenario."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from frontier.assembly import arguments
from frontier.assembly.checking import CONVERTERS, NO_HEIGHTS, checked_value
from frontier.assembly.keywords import taking
from frontier.assembly.travel import BY_ROAD, travel_name
from frontier.model.checks import instance
from frontier.model.errors import InputError
from frontier.model.options import LAYERS, LOADING, PROBLEM, VALUES
from frontier.model.problem import Problem
from frontier.model.units import SETBACK, Quantity
from frontier.reading import Choices, Source, open_source, parse_layer, preview
from frontier.reading.choices import GUESS
from frontier.reading.osm import is_extract
from frontier.reading.rasters import is_raster
from frontier.study.examples.catalogue import PREFIX, example
from frontier.study.layers import ROLES, Layer, layer_of, read_layer
from frontier.study.scenario import Scenario, title_of
from frontier.study.starting import LORRY_WEIGHT, cut_to, protects_homes, starting_layers

NOBODY = "none"
PLAIN = ("box", "switch", "speeds", "number")  # kinds of option that a scenario holds as checked
COORDINATES = ("x", "y", "lon", "lat")
FACILITIES = ("existing", "candidates")

FilePath = str | os.PathLike[str]
Given = Any  # a path with any parts after "::", or what `make_problem` takes; for most roles also a list


@taking(PROBLEM | LOADING)
def load_problem(points: FilePath, choices: Choices = GUESS, **options: Any) -> Problem:
    """The problem in a file or a built-in example. The options are those of the command line."""
    return load_scenario(points, instance(choices, Choices, "choices"), options).problem()


def load_scenario(points: FilePath, choices: Choices, given: Mapping[str, Given]) -> Scenario:
    """The scenario behind `load_problem`, for a value of each of its options.

    A planner's own region, roads or rule on a whole layer replace those of an example or an extract.
    """
    osm, capacity_column = given["osm"], given["capacity_column"]
    options = _changed_values(given)
    if not _is_path(points):
        raise InputError(f"`points` must be a path, not a {type(points).__name__}: make_problem takes data.")
    protect, capacity_column = given["protect"], capacity_column or choices.capacity_column
    if protect is not None and choices.protect_column:
        raise InputError("Give the protected points as a file or as a column, not both.")
    if given["trips"] is not None:
        travel_name(given)  # before a long read
    path, own = parse_layer(points)
    choices = _overruled(replace(choices, capacity_column=None), own)
    files = _Files(choices, capacity_column)
    has_region = "box" in options or bool(_entries("boundary", given["boundary"]))
    if osm not in (None, NOBODY):
        files.cut(osm, given["boundary"])  # before any layer is read from it
    if path.startswith(PREFIX):
        start = _example(path, choices, has_region)
    else:
        source = files.opened(path)
        if is_extract(source):
            osm, source = osm or path, files.cut(path, given["boundary"])
        start = Scenario(title_of(source.name), (read_layer("communities", source, choices, SETBACK),))

    crs = start.communities.crs
    layers = [files.layer(role, *entry, crs) for role in LAYERS for entry in _entries(role, given[role])]
    if capacity_column and not any(layer.choices.capacity_column for layer in layers):
        raise InputError(
            "No file of existing facilities or candidates has the column "
            f"'{capacity_column}' (--capacity-column)."
        )
    if osm not in (None, NOBODY):
        extract = files.cut(osm, given["boundary"])
        layers += starting_layers(extract, _replaced(layers, extract, has_region, given["travel"]))
        if given["roads"] is None and any(layer.role == "roads" for layer in layers):
            options.setdefault("lorry_weight", LORRY_WEIGHT)

    towns = start.layers_in("communities")[0]
    is_gathered = towns.is_from_extract and protects_homes(layers)
    scenario = replace(start, **options)
    if any(layer.role == "boundary" and layer.is_from_extract for layer in layers):
        scenario = replace(scenario, on_land=True)  # a coastal county's outline takes in the sea
    if protect is not None or is_gathered:
        scenario = scenario.with_layer(replace(towns, distance=None))
    for layer in layers:
        scenario = scenario.with_layer(layer)
    if given["max_slope"] is not None and not scenario.layers_in("elevation"):
        raise InputError(NO_HEIGHTS)
    roads = scenario.layers_in("roads") if scenario.is_by_road else []
    travel_name({**given, "roads": roads or given["roads"]})  # a scenario would keep idle options in silence
    return scenario


class _Files:
    """Opens each file once, and hands the communities' reading choices on to the layers that they suit."""

    def __init__(self, main: Choices, capacity_column: str | None) -> None:
        self._main, self._capacity_column = main, capacity_column
        self._sources: dict[str, Source] = {}
        self._extracts: set[str] = set()

    def opened(self, path: str) -> Source:
        if path not in self._sources:
            self._sources[path] = open_source(path)
        return self._sources[path]

    def cut(self, extract: FilePath, boundary: Given) -> Source:
        """An extract, cut to the boundaries that other files give."""
        if not _is_path(extract):
            raise InputError(f"`osm` must be a path, not a {type(extract).__name__}.")
        path = os.fspath(extract)
        if path not in self._extracts:
            others = [
                value
                for value, _ in _entries("boundary", boundary)
                if _is_path(value) and parse_layer(value)[0] != path
            ]
            boundaries = [self.layer("boundary", value, None, None) for value in others]
            self._sources[path] = cut_to(self.opened(path), boundaries)
            self._extracts.add(path)
        return self._sources[path]

    def layer(self, role: str, value: Given, second: Quantity | None, crs: str | None) -> Layer:
        if not _is_path(value):
            return layer_of(role, CONVERTERS[ROLES[role].kind](value, role, crs), second)
        path, own = parse_layer(value)
        source = self.opened(path)
        return read_layer(role, source, self._inherited(role, source, own), second)

    def _inherited(self, role: str, source: Source, own: Choices) -> Choices:
        """A table uses the communities' coordinate columns if it has them, and then their system too."""
        if is_raster(source):
            return own
        main, choices = self._main, replace(own, decimal=own.decimal or self._main.decimal)
        chosen = {axis: getattr(main, axis) for axis in COORDINATES if getattr(main, axis)}
        capacity = self._capacity_column if role in FACILITIES else None
        if role == "trips" or not (chosen or main.crs or capacity):
            return choices
        seen = preview(source, choices, role=role)  # type: ignore[arg-type]
        columns = {column.strip().casefold() for column in seen.columns}
        shares_columns = bool(chosen) and {column.strip().casefold() for column in chosen.values()} <= columns
        if shares_columns and not any(getattr(own, axis) for axis in COORDINATES):
            choices = replace(choices, **chosen)
        if shares_columns or (seen.has_geometry and role not in ("protect", "existing", "onward")):
            choices = replace(choices, crs=own.crs or main.crs)
        if capacity and capacity.strip().casefold() in columns:
            choices = replace(choices, capacity_column=own.capacity_column or capacity)
        return choices


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _entries(role: str, value: Given) -> list[tuple[Given, Quantity | None]]:
    """Each layer that is given for a role, with its distance or its price."""
    if ROLES[role].second:
        return arguments.pairs(value, role)
    if not ROLES[role].several:
        return [] if value is None else [(value, None)]
    has_paths = isinstance(value, list | tuple) and any(map(_is_path, value))
    layers = value if has_paths else arguments.each(value, lambda layer: layer)
    return [
        (layer, None)
        for layer in layers
        if not (role == "protect" and isinstance(layer, str) and layer == NOBODY)
    ]


def _overruled(choices: Choices, own: Choices) -> Choices:
    """The choices, with those that follow a file's name in their place."""
    made = {name: value for name, value in vars(own).items() if value != getattr(GUESS, name)}
    made["filters"] = (*choices.filters, *own.filters)
    return replace(choices, **made)


def _example(name: str, choices: Choices, has_region: bool) -> Scenario:
    if choices != GUESS:
        raise InputError(f"{name} is built in, so it takes no choice of columns, rows, sheet or system.")
    scenario = example(name)
    return replace(scenario.without(*scenario.layers_in("boundary")), box=None) if has_region else scenario


def _replaced(layers: list[Layer], extract: Source, has_region: bool, travel: str | None) -> list[str]:
    """The layers of an extract that the planner's own options leave no use for."""
    whole = [layer for layer in layers if layer.source is extract and not layer.choices.filters]
    ruled = [layer for layer in whole if layer.role in ("away", "exclude")]
    has_travel = any(layer.role in ("roads", "trips") for layer in layers) or travel not in (None, *BY_ROAD)
    names = [layer.choices.sheet or "" for layer in ruled if layer.choices.sheet != "roads"]
    return names + ["outline"] * has_region + ["roads"] * has_travel


def _changed_values(given: Mapping[str, Given]) -> dict[str, Any]:
    """The options that are no layers and differ from their defaults. An example keeps the rest."""
    plain = {
        name: checked_value(each, given[name], None) for name, each in VALUES.items() if each.kind in PLAIN
    }
    values = {name: plain.get(name, given[name]) for name in VALUES}
    return {name: value for name, value in values.items() if value not in (VALUES[name].default, {})}

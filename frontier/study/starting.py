"""The rules and roads that a study starts with when it is given an OpenStreetMap extract."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import shapely

from frontier.earth.systems import convert
from frontier.model import wording
from frontier.model.errors import InputError
from frontier.model.layers import Points, Shapes
from frontier.model.units import SETBACK, is_setback
from frontier.reading import Choices, Source
from frontier.reading.osm import cut_extract, has_rows, is_extract
from frontier.study.layers import Layer, read_layer


class Start(NamedTuple):
    """A layer that a study starts with: its role, its rows of the extract, and the distance of its rule."""

    role: str
    choices: Choices
    distance: str | None = None


# For each layer of an extract that a siting rule commonly names: its role and its distance.
STARTING_RULES = {
    "outline": ("boundary", None),
    "homes": ("away", SETBACK),
    "water": ("away", "100 m"),
    "reserves": ("exclude", None),
    "airfields": ("exclude", None),
    "roads": ("roads", None),
}
MEANINGS = {
    "outline": "stay inside the outline",
    "homes": "keep the setback from homes",
    "water": "keep 100 m from rivers, streams, canals and lakes",
    "reserves": "stay outside reserves",
    "airfields": "stay off airfields",
}
_IN_THE_OPEN, _ON_THE_GROUND = "structure!=tunnel", "structure=none"
_BUILT_ON = ("buildings", "wetlands", "sea", "in_use")
KEEP_OFF = (
    Start("away", Choices(sheet="roads", filters=("public=yes", _IN_THE_OPEN), label="public roads"), "10 m"),
    Start("away", Choices(sheet="railways", filters=(_IN_THE_OPEN,), label="railways"), "10 m"),
    Start("away", Choices(sheet="power_lines"), "10 m"),
    *(Start("exclude", Choices(sheet=name)) for name in _BUILT_ON),
)
BARRIERS = tuple(
    Start("barrier", choices)
    for choices in (
        Choices(sheet="roads", filters=("highway=motorway,motorway_link", _ON_THE_GROUND), label="motorways"),
        Choices(sheet="railways", filters=(_ON_THE_GROUND,), label="railways"),
        Choices(sheet="water", filters=("kind!=stream", _ON_THE_GROUND), label="rivers, canals and lakes"),
        Choices(sheet="homes", filters=("kind=residential_area",), label="residential areas"),
        *(Choices(sheet=name) for name in _BUILT_ON),
    )
)
GROUPS = {"What is in the way": KEEP_OFF, "Barriers to access tracks": BARRIERS}
LORRY_WEIGHT, SITE_AREA = "18t", "2 ha"  # the second only in the dashboard
NO_SLOPE = "An extract has no heights, so a site may be too steep: add a file of them (--elevation)."
NEVER_LAW = "These are starting values, not the law: change them to the rules that apply."


def cut_to(extract: Source, boundaries: Sequence[Layer]) -> Source:
    """The extract, to be read only around the planner's own boundaries, if there are any."""
    if not is_extract(extract):
        raise InputError(f"{extract.name} is not an OpenStreetMap extract (.osm.pbf or .osm).")
    areas = [layer.data for layer in boundaries if isinstance(layer.data, Shapes) and layer.data.crs]
    corners = [convert(shapely.get_coordinates(list(each.shapes)), str(each.crs)) for each in areas]
    if not corners:
        return extract
    west, south, east, north = shapely.total_bounds([shapely.multipoints(xy) for xy in corners])
    return cut_extract(extract, (west, south, east, north))


def starting_layers(extract: Source, replaced: Sequence[str] = ()) -> list[Layer]:
    """A layer for each starting rule and barrier, but for the rules that the planner has `replaced`.

    A planner's own "roads" replace those that lorries drive on. Sites still keep off the extract's.
    """
    usual = [Start(role, Choices(sheet=name), distance) for name, (role, distance) in STARTING_RULES.items()]
    wanted = [start for start in usual if start.choices.sheet not in replaced]
    missing = [start.choices.sheet for start in wanted if not has_rows(extract, start.choices)]
    wanted += [start for start in KEEP_OFF if start.choices.sheet not in set(replaced) - {"roads"}]
    read: dict[Choices, Layer] = {}
    layers = []
    for role, choices, distance in (*wanted, *BARRIERS):
        if role == "barrier" and choices in read:
            layers.append(replace(read[choices], role=role, distance=None))
        elif has_rows(extract, choices):
            layers.append(read.setdefault(choices, read_layer(role, extract, choices, distance)))
    if not (layers and missing):
        return layers
    notice = f"{extract.name} has nothing under {wording.listed(missing, 9)}, so that gives no rule."
    first = layers[0].data
    assert not isinstance(first, Points)
    return [replace(layers[0], data=replace(first, notices=(notice, *first.notices))), *layers[1:]]


def group_of(layer: Layer) -> str | None:
    """The heading in GROUPS under which a starting layer is shown, whatever its label and distance are."""
    if not (layer.built_in or layer.is_from_extract):
        return None
    if layer.role == "barrier":
        return list(GROUPS)[1]
    theme = getattr(layer.data, "theme", None)
    is_kept_off = any(start.role == layer.role and start.choices.sheet == theme for start in KEEP_OFF)
    return next(iter(GROUPS)) if is_kept_off else None


def starting_notices(layers: Sequence[Layer]) -> list[str]:
    """Which starting rules these layers still hold unchanged, and that they are not the law."""
    held = {
        Start(layer.role, replace(layer.choices, label=None), str(layer.distance)): layer.label
        for layer in layers
        if layer.is_from_extract
    }

    def label_of(role: str, choices: Choices, distance: str | None) -> str | None:
        return held.get(Start(role, replace(choices, label=None), str(distance)))

    kept = [
        MEANINGS[name]
        for name, (role, distance) in STARTING_RULES.items()
        if name in MEANINGS and label_of(role, Choices(sheet=name), distance)
    ]
    off = [label for start in KEEP_OFF if (label := label_of(*start))]
    sentences = [f"By the starting rules, sites {wording.listed(kept, 9)}."] if kept else []
    sentences += [f"Sites keep off {wording.listed(off, 9)}."] if off else []
    if not sentences:
        return []
    has_heights = any(layer.role == "elevation" for layer in layers)
    return [" ".join([*sentences, NEVER_LAW]), *([] if has_heights else [NO_SLOPE])]


def protects_homes(layers: Sequence[Layer]) -> bool:
    """Whether D is measured from homes. Communities gathered from them then need no setback."""
    return any(
        is_setback(layer.distance) and getattr(layer.data, "theme", None) == "homes" for layer in layers
    )

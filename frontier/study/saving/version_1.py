"""The scenario of a study in format 1, which had a key for each role. The rest reads as in format 2."""

import shapely

from frontier.model.layers import Areas, Points
from frontier.model.units import SETBACK
from frontier.study.examples.catalogue import EXAMPLES, IOWA_OUTLINE
from frontier.study.layers import Layer
from frontier.study.scenario import Scenario
from frontier.tradeoff.records import Record


def scenario_of(record: Record) -> Scenario:
    """Protected points replace the communities, as they did then."""
    distance = SETBACK if record["protect"] is None else None
    built_in = record["title"] in EXAMPLES.values()
    layers = [Layer("communities", _points(record["communities"]), distance, built_in=built_in)]
    if boundary := record["boundary"]:
        layers.append(Layer("boundary", _areas(boundary), built_in=boundary["label"] == IOWA_OUTLINE))
    layers += [Layer("exclude", _areas(areas)) for areas in record["exclude"]]
    layers += [
        Layer(role, _points(record[role]))
        for role in ("protect", "existing")
        if record[role] and record[role]["xy"]
    ]
    return Scenario(
        title=str(record["title"]),
        layers=tuple(layers),
        units=record["units"],
        box=record["box"] and tuple(record["box"]),
        close_within=record["close_within"],
    )


def _points(record: Record) -> Points:
    return Points(
        record["xy"],
        record["weights"],
        names=record["names"],
        crs=record["crs"],
        protected=record["protected"],
        weight_name=record["weight_name"] and str(record["weight_name"]),
        notices=list(map(str, record["notices"])),
    )


def _areas(record: Record) -> Areas:
    shapes = tuple(shapely.from_wkb(text) for text in record["wkb"])
    return Areas(shapes, record["crs"], str(record["label"]), tuple(map(str, record["notices"])))

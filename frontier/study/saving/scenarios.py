"""A scenario as plain data. Layers are stored as they were read, beside the files that they came from."""

import json
import weakref
from dataclasses import asdict, fields
from functools import partial
from typing import Any

import numpy as np
import shapely

from frontier.model.arrays import Floats, frozen
from frontier.model.layers import Areas, Points, Shapes, TripTable
from frontier.model.memo import memoize
from frontier.model.rasters import Raster
from frontier.model.roads import RoadLayer
from frontier.reading import Choices, Source, load_json
from frontier.study.layers import Data, Layer
from frontier.study.saving.archive import Packed, Packer
from frontier.study.saving.rasters import files_of, raster_of, raster_record
from frontier.study.scenario import Scenario
from frontier.tradeoff.records import Record
from frontier.travel.roads.speeds import TOP

MOST_LAYERS = 200
NO_TOP_SPEED = 200.0  # km/h
OPTIONS = [each.name for each in fields(Scenario) if each.name != "layers"]
KINDS: dict[str, type[Data]] = {
    "points": Points,
    "shapes": Shapes,
    "areas": Areas,
    "roads": RoadLayer,
    "trips": TripTable,
}
LISTS = ("names", "communities", "facilities", "notices", "warnings")
DOUBLES = "<f8"


def scenario_record(scenario: Scenario, packer: Packer) -> Record:
    """The options, and a record for each layer. A study is saved often, and its layers seldom change."""
    options, layers = {name: getattr(scenario, name) for name in OPTIONS}, []
    for layer in scenario.layers:
        if isinstance(layer.data, Raster):
            record = raster_record(layer, scenario, packer)
        else:
            record, parts = memoize(("layer record", weakref.ref(layer)), partial(_packed_data, layer))
            packer.parts.update(parts)
        layers.append(_use_record(layer) | record)
    return options | {"layers": layers}


def scenario_of(record: Record, packed: Packed) -> Scenario:
    """The reverse of `scenario_record`."""
    if len(record["layers"]) > MOST_LAYERS:
        raise ValueError(f"it has more than {MOST_LAYERS} layers")
    options = {
        name: record[name] for name in OPTIONS if name in record
    }  # an older study lacks the newer ones
    options |= {"title": str(record["title"]), "box": record["box"] and tuple(record["box"])}
    has_roads = any(each["role"] == "roads" for each in record["layers"])
    if has_roads and "lorry_weight" not in record:  # it is from before lorries had a top speed
        options["speeds"] = {TOP: NO_TOP_SPEED, **options["speeds"]}
    return Scenario(layers=tuple(_layer(each, packed) for each in record["layers"]), **options)


def _use_record(layer: Layer) -> Record:
    return {
        "role": layer.role,
        "distance": layer.distance,
        "price": layer.price,
        "gives_way": layer.gives_way,
        "built_in": layer.built_in,
        "choices": asdict(layer.choices),
    }


def _packed_data(layer: Layer) -> tuple[Record, dict[str, bytes]]:
    packer = Packer()
    record = {
        "files": [{"name": name, "part": packer.add(content)} for name, content in files_of(layer.source)],
        "kind": next(name for name, kind in KINDS.items() if type(layer.data) is kind),
        "data": {name: _stored(name, value, packer) for name, value in vars(layer.data).items()},
    }
    return record, packer.parts


def _layer(record: Record, packed: Packed) -> Layer:
    files = [(str(file["name"]), packed.part(file["part"])) for file in record["files"]]
    source = Source(*files[0], tuple(files[1:])) if files else None
    data: Data
    if record["kind"] == "raster":
        data, source = raster_of(record, source)
    else:
        stored = {name: _restored(name, value, packed) for name, value in record["data"].items()}
        data = KINDS[record["kind"]](**stored)
    return Layer(
        role=record["role"],
        data=data,
        distance=record["distance"],
        price=record.get("price"),
        gives_way=bool(record.get("gives_way")),
        source=source,
        choices=Choices(**record["choices"]),
        built_in=bool(record["built_in"]),
    )


def _stored(name: str, value: Any, packer: Packer) -> Any:
    if value is None:
        return None
    if name == "shapes":
        return packer.add(shapely.to_wkb(shapely.GeometryCollection(value), output_dimension=2))
    if name == "columns":
        return packer.add(json.dumps(value, default=str).encode())
    if isinstance(value, np.ndarray):
        return {"part": packer.add(value.astype(DOUBLES).tobytes()), "shape": value.shape}
    return value


def _restored(name: str, value: Any, packed: Packed) -> Any:
    if value is None:
        return None
    if name == "shapes":
        return tuple(shapely.get_parts(shapely.from_wkb(packed.part(value))))
    if name == "columns":
        return load_json(packed.part(value), "a layer's columns")
    if isinstance(value, dict):
        return _array(packed.part(value["part"]), value["shape"])
    return tuple(map(str, value)) if name in LISTS else str(value)


def _array(content: bytes, shape: list[int]) -> Floats:
    return frozen(np.frombuffer(content, DOUBLES).reshape(shape))

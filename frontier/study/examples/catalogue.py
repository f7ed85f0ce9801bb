"""The examples by name."""

from dataclasses import replace
from importlib.resources import files
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd
import shapely

from frontier.model.errors import InputError
from frontier.model.layers import DEGREES, Areas, Points
from frontier.model.units import SETBACK
from frontier.study.examples.county import NAME, county
from frontier.study.examples.valley import valley
from frontier.study.layers import Layer
from frontier.study.scenario import Scenario

PREFIX = "example:"
OPENING = "example:valley"
EXAMPLES = {
    "example:valley": "The Wendle valley, an invented county with hills",
    "example:county": f"{NAME}, an invented county",
    "example:iowa": "Towns of Iowa",
    "example:square-100": "The paper's 100 points",
    "example:square-500": "The paper's 500 points",
    "example:square-1000": "The paper's 1,000 points",
}
IOWA_OUTLINE = "the outline of Iowa"
IOWA_CREDIT = "Towns of 1,000 people or more from GeoNames (CC BY 4.0); outline from the US Census Bureau."


def example(name: str) -> Scenario:
    """The example of that name, with its region and its rules."""
    if name not in EXAMPLES:
        raise InputError(f"There is no {name}; the examples are {', '.join(EXAMPLES)}.")
    options: dict[str, Any] = {}
    if name == "example:valley":
        layers, options = _valley(), {"site_area": "2 ha"}
    elif name == "example:county":
        layers = _county()
    elif name == "example:iowa":
        layers = _iowa()
    else:
        layers, options = _square(int(name.rpartition("-")[2])), {"box": (0.0, 0.0, 10.0, 10.0)}
    return Scenario(EXAMPLES[name], tuple(replace(layer, built_in=True) for layer in layers), **options)


def _square(n: int) -> list[Layer]:
    points = Points(np.column_stack([_paper_sequence(97, n), _paper_sequence(367, n)]))
    return [Layer("communities", points, SETBACK)]


def _paper_sequence(seed: int, n: int) -> list[float]:
    """Kalczynski and Drezner's generator: r(k + 1) = 12219 r(k) mod 100000, divided by 10000."""
    return [r / 10_000 for r in accumulate(range(1, n), lambda r, _: 12219 * r % 100_000, initial=seed)]


def _county() -> list[Layer]:
    place = county()
    return [
        Layer("communities", place.communities),
        Layer("boundary", place.outline),
        Layer("away", place.homes, SETBACK),
        Layer("away", place.water, "100 m"),
        Layer("exclude", place.reserves),
        Layer("exclude", place.airfields),
        Layer("roads", place.roads),
    ]


def _valley() -> list[Layer]:
    place = valley(county())
    barriers = (place.buildings, place.railways, place.open_water, place.wetlands, county().airfields)
    return [
        *_county(),
        Layer("elevation", place.heights),
        Layer("away", place.public_roads, "10 m"),
        Layer("away", place.railways, "10 m"),
        Layer("exclude", place.wetlands),
        *(Layer("barrier", each) for each in barriers),
    ]


def _iowa() -> list[Layer]:
    folder = files("frontier.study.examples") / "data"
    with (folder / "iowa-towns.csv").open("rb") as stream:
        towns = pd.read_csv(stream, keep_default_na=False)
    communities = Points(
        towns[["longitude", "latitude"]],
        towns["population"],
        names=towns["name"],
        crs=DEGREES,
        weight_name="population",
        notices=[IOWA_CREDIT],
    )
    outline = Areas((shapely.from_wkt((folder / "iowa-outline.wkt").read_text()),), DEGREES, IOWA_OUTLINE)
    return [Layer("communities", communities, SETBACK), Layer("boundary", outline)]

"""The examples by name."""

from dataclasses import replace
from importlib.resources import files
from itertools import accumulate

import numpy as np
import pandas as pd
import shapely

from frontier.model.errors import InputError
from frontier.model.layers import DEGREES, Areas, Points
from frontier.model.units import SETBACK
from frontier.study.examples.county import NAME, county
from frontier.study.layers import Layer
from frontier.study.scenario import Scenario
from frontier.study.starting import STARTING_RULES

PREFIX = "example:"
OPENING = "example:county"
EXAMPLES = {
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
    if name == "example:county":
        layers, box = _county(), None
    elif name == "example:iowa":
        layers, box = _iowa(), None
    else:
        layers, box = _square(int(name.rpartition("-")[2])), (0.0, 0.0, 10.0, 10.0)
    return Scenario(EXAMPLES[name], tuple(replace(layer, built_in=True) for layer in layers), box=box)


def _square(n: int) -> list[Layer]:
    points = Points(np.column_stack([_paper_sequence(97, n), _paper_sequence(367, n)]))
    return [Layer("communities", points, SETBACK)]


def _paper_sequence(seed: int, n: int) -> list[float]:
    """Kalczynski and Drezner's generator: r(k + 1) = 12219 r(k) mod 100000, divided by 10000."""
    return [r / 10_000 for r in accumulate(range(1, n), lambda r, _: 12219 * r % 100_000, initial=seed)]


def _county() -> list[Layer]:
    place = county()
    rules = [Layer(role, getattr(place, name), distance) for name, (role, distance) in STARTING_RULES.items()]
    return [Layer("communities", place.communities), *rules]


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

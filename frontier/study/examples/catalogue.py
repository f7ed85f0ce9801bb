"""The built-in examples."""

from dataclasses import replace
from importlib.resources import files
from itertools import accumulate

import numpy as np
import pandas as pd
import shapely

from frontier.model.errors import InputError
from frontier.model.layers import DEGREES, Areas, Points
from frontier.study.scenario import Scenario

PREFIX = "example:"
EXAMPLES = {
    "example:iowa": "Towns of Iowa",
    "example:square-100": "The paper's 100 points",
    "example:square-500": "The paper's 500 points",
    "example:square-1000": "The paper's 1,000 points",
}
IOWA_OUTLINE = "the outline of Iowa"
IOWA_CREDIT = "Towns of 1,000 people or more from GeoNames (CC BY 4.0); outline from the US Census Bureau."


def example(name: str) -> Scenario:
    """The example of that name, with its region."""
    if name not in EXAMPLES:
        raise InputError(f"There is no {name}; the examples are {', '.join(EXAMPLES)}.")
    if name == "example:iowa":
        return _iowa(EXAMPLES[name])
    n = int(name.rpartition("-")[2])
    points = Points(np.column_stack([_paper_sequence(97, n), _paper_sequence(367, n)]))
    return Scenario(EXAMPLES[name], points, box=(0.0, 0.0, 10.0, 10.0))


def without_example_region(scenario: Scenario) -> Scenario:
    """A scenario ready for other communities: an example's own region goes, and the planner's layers stay."""
    if scenario.title not in EXAMPLES.values():
        return scenario
    own = scenario.boundary is not None and scenario.boundary.label != IOWA_OUTLINE
    return replace(scenario, box=None, boundary=scenario.boundary if own else None)


def _paper_sequence(seed: int, n: int) -> list[float]:
    """Kalczynski and Drezner's generator: r(k + 1) = 12219 r(k) mod 100000, divided by 10000."""
    return [r / 10_000 for r in accumulate(range(1, n), lambda r, _: 12219 * r % 100_000, initial=seed)]


def _iowa(title: str) -> Scenario:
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
    outline = shapely.from_wkt((folder / "iowa-outline.wkt").read_text())
    return Scenario(title, communities, boundary=Areas((outline,), DEGREES, IOWA_OUTLINE))

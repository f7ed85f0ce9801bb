"""What follows from an option's one declaration."""

import ast
import inspect
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

from frontier import Choices, Points, Shapes, load_problem, make_problem
from frontier.cli.arguments import parse
from frontier.model.options import PROBLEM, VALUES
from frontier.model.wording import without_options
from frontier.reading import Source
from frontier.study.layers import Layer, read_layer
from frontier.study.saving import read_study, study_bytes
from frontier.study.scenario import Scenario
from frontier.study.study import Study
from tests.support import ROOT

OTHER_VALUES = {
    "units": "mi",
    "box": (500_100.0, 5_000_100.0, 502_000.0, 5_002_000.0),
    "site_area": "2 acres",
    "spacing": "300 m",
    "on_land": True,
    "max_slope": "3deg",
    "travel": "road-distance",
    "max_access": "700m",
    "speeds": {"max": 20.0},
    "lorry_weight": "26t",
    "objective": "longest",
    "max_trip": "30",
    "capacity": 9.0,
    "weight_scale": 0.9,
    "weight_unit": "tonnes",
}


@pytest.mark.parametrize("name", PROBLEM)
def test_every_option_is_a_keyword_and_a_flag(name):
    for function in (make_problem, load_problem):
        assert inspect.signature(function).parameters[name].default == PROBLEM[name].default
    assert hasattr(parse(["land", "towns.csv", "-D", "1"]), PROBLEM[name].flag[2:].replace("-", "_"))


@pytest.fixture(scope="module")
def scenario():
    """One in which every option has something to do."""
    corner, system = np.array([500_000, 5_000_000]), "EPSG:32632"
    towns = Points(corner + np.array([[0, 0], [2_500, 0], [1_000, 2_500]]), crs=system)
    lines = [shapely.LineString(towns.xy[[k - 1, k]]) for k in range(3)]
    lines.append(shapely.LineString([towns.xy[0], towns.xy[1] + 9, towns.xy[2]]))
    roads = Shapes(lines, system, columns={"maxweight": [None, None, None, "7.5"]})
    heights = "\n".join(" ".join(f"{max(column - 20, 0) * 10}" for column in range(45)) for _ in range(45))
    header = "ncols 45\nnrows 45\nxllcorner 499000\nyllcorner 4999000\ncellsize 100\n"
    hill = read_layer("elevation", Source("hill.asc", (header + heights).encode()), Choices(crs=system))
    return Scenario(
        "All", (Layer("communities", towns, "D"), Layer("roads", roads), hill), travel="road-time"
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", VALUES)
def test_every_option_is_saved_and_keys_the_cache(scenario, name):
    changed = replace(scenario, **{name: OTHER_VALUES[name]})
    problem = changed.problem()
    opened = read_study(study_bytes(Study(changed, problem)))
    assert getattr(opened.scenario, name) == OTHER_VALUES[name]
    assert opened.problem.digest == problem.digest
    assert (problem.digest == scenario.problem().digest) == (name == "weight_unit")


@pytest.mark.slow
def test_a_page_never_shows_a_flag():
    text = "Name their system (--crs), or the column (::--oneway=COL). --on-land needs it."
    assert without_options(text) == 'Name their system, or the column. "Stay off the sea" needs it.'
    for path in ROOT.glob("frontier/**/*.py"):
        if path.parent.name != "cli" and path.name not in ("cluster.py", "layer_text.py", "options.py"):
            for message in messages_in(path):
                assert not re.search(r"(?<![\w-])--[a-z]", without_options(message)), (path.name, message)


def messages_in(path):
    """Each text of several words that is no docstring, with an x for each value in it."""
    tree = ast.parse(path.read_text("utf-8"))
    inner = {
        id(part)
        for node in ast.walk(tree)
        if isinstance(node, ast.JoinedStr)
        for part in ast.walk(node)
        if part is not node
    }
    inner |= {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        parts = (
            node.values
            if isinstance(node, ast.JoinedStr)
            else [node]
            if isinstance(node, ast.Constant)
            else []
        )
        text = "".join(str(part.value) if isinstance(part, ast.Constant) else "x" for part in parts)
        if id(node) not in inner and text.count(" ") > 2:
            yield text

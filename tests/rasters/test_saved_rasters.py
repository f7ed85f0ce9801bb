"""A saved study holds the part of a raster that it needs."""

import json
import pickle
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from frontier import InputError
from frontier.land.terrain import site_terrain
from frontier.model.units import SETBACK
from frontier.reading import open_source, parse_layer
from frontier.study.layers import read_layer
from frontier.study.saving import rasters
from frontier.study.saving.archive import Packed, Packer
from frontier.study.saving.scenarios import scenario_of, scenario_record
from frontier.study.scenario import Scenario
from tests.rasters.grids import BOX, NORTH, WEST, lonlat, towns, write

CORNER = (WEST - 30_000, NORTH + 30_000)


def layer(role, text, second=None):
    path, choices = parse_layer(text)
    return read_layer(role, open_source(path), choices, second)


def reopened(scenario):
    packer = Packer()
    data = packer.packed(json.loads(json.dumps(scenario_record(scenario, packer))), False)
    packed = Packed(data)
    return scenario_of(packed.document(), packed), len(data)


@pytest.fixture
def wide(tmp_path, monkeypatch):
    """Classes and heights in feet, for 30 times the study's width."""
    monkeypatch.setattr(rasters, "SMALL_BYTES", 1_000)
    rng = np.random.default_rng(0)
    write(tmp_path / "cover.tif", rng.integers(1, 40, (600, 600), np.uint8), corner=CORNER)
    heights = rng.uniform(900, 1_020, (600, 600)).astype(np.float32)
    write(tmp_path / "west.tif", heights[:, :310], corner=CORNER, unit="ft")
    write(tmp_path / "east.tif", heights[:, 310:], corner=(WEST + 1_000, CORNER[1]), unit="ft")
    with zipfile.ZipFile(tmp_path / "dem.zip", "w") as package:
        for name in ("west.tif", "east.tif"):
            package.write(tmp_path / name, name)
    layers = (
        layer("communities", towns(tmp_path)),
        layer("away", f"{tmp_path}/cover.tif::value=3::--label=bogs", "100m"),
        layer("away", f"{tmp_path}/cover.tif::value=4", SETBACK),
        layer("elevation", tmp_path / "dem.zip"),
    )
    return Scenario("Wide", layers, box=BOX, max_slope="12%")


@pytest.mark.slow
def test_a_large_raster_is_cut_and_gives_the_same_problem_without_its_file(wide, tmp_path):
    before, sites = wide.problem(), lonlat((500, 500), (1_000, 900))
    opened, size = reopened(wide)
    assert size < (tmp_path / "dem.zip").stat().st_size / 10
    for file in list(tmp_path.glob("*.*")):
        file.unlink()
    for after in (opened.problem(), reopened(opened)[0].problem()):
        assert after.digest == before.digest
        assert [rule.description for rule in after.rules] == [rule.description for rule in before.rules]
        assert np.array_equal(site_terrain(after, sites), site_terrain(before, sites))


@pytest.mark.slow
def test_a_study_that_outgrows_its_part_says_so(wide):
    opened = reopened(wide)[0]
    assert replace(opened, box=(BOX[0] - 500, *BOX[1:])).problem().region.area > wide.problem().region.area
    with pytest.raises(InputError, match="holds only the part of"):
        replace(opened, box=(BOX[0] - 9_000, *BOX[1:])).problem()


def test_a_small_raster_is_kept_whole_in_any_role(tmp_path):
    people = write(tmp_path / "people.tif", np.eye(90, dtype=np.float32))
    scenario = Scenario("Small", (layer("communities", people), layer("exclude", people)), box=BOX)
    opened = reopened(scenario)[0]
    assert [each.source.data for each in opened.layers] == [people.read_bytes()] * 2


def test_a_problem_travels_without_its_files(wide):
    problem = wide.problem()
    data = pickle.dumps(problem)
    assert len(data) < 200_000
    assert pickle.loads(data).digest == problem.digest

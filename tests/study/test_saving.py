import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from frontier import InputError, Points, Prices
from frontier.model.layers import TripTable
from frontier.study.completing import completed
from frontier.study.decision import chosen, decide, next_step
from frontier.study.layers import Layer, read_layer
from frontier.study.saving import read_study, study_bytes
from frontier.study.scenario import Scenario
from frontier.study.study import Study
from frontier.tradeoff import runner
from tests.samples import NAMES

VERSION_1 = (Path(__file__).parent / "version-1.frontier").read_bytes()
VERSION_2 = (Path(__file__).parent / "version-2.frontier").read_bytes()


@pytest.fixture(autouse=True)
def no_solving(monkeypatch):
    monkeypatch.setattr(runner, "run_job", lambda *_: pytest.fail("something was solved again"))


def content(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return json.loads(archive.read("study.json"))


def edited(edit):
    document, buffer = content(VERSION_1), io.BytesIO()
    edit(document)
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("study.json", json.dumps(document))
    return buffer.getvalue()


def test_a_version_1_file_opens_whole():
    study = completed(read_study(VERSION_1), lambda _: None)
    problem, decision = study.problem, chosen(study)
    assert (len(problem.demand), len(problem.protected), len(problem.existing)) == (60, 60, 1)
    assert list(problem.demand.given.names[:6]) == NAMES
    assert (problem.region_label, study.scenario.layers_in("exclude")[0].label, problem.units) == (
        "county.geojson",
        "lake.geojson",
        "mi",
    )
    assert (study.prices, study.frontier.ps, study.finished) == (Prices(0.5, 20_000), (2, 4), True)
    assert list(study.kept) == ["<i>First</i> idea"]
    assert all(plan.lower_bound is not None for plan in study.frontier.plans)
    assert (decision.plan.D, decision.plan.cost, decision.D_limit) == pytest.approx(
        (6.0065288, 4351761.9, 6.0125353), rel=1e-6
    )
    assert next_step(study, decision)[1] == ()


def test_saving_what_was_opened_changes_nothing():
    def holds(new, old):
        if isinstance(old, dict):
            return all(holds(new[key], old[key]) for key in old.keys() - {"version"})
        if isinstance(old, list):
            return all(holds(*pair) for pair in zip(new, old, strict=True))
        return new == old

    saved = study_bytes(read_study(VERSION_2))
    assert holds(content(saved), content(VERSION_2))
    assert content(study_bytes(read_study(saved))) == content(saved)


def test_version_1_loses_nothing_on_its_way_to_version_2():
    old, saved = content(VERSION_1), study_bytes(read_study(VERSION_1))
    new, study = content(saved), read_study(saved)
    for key in ("settings", "frontier", "finished", "answers", "kept"):
        assert new[key] == old[key]
    for key in ("brief", "prices"):
        assert new[key].items() >= old[key].items()
    layers, scenario = {layer.role: layer.data for layer in study.scenario.layers}, old["scenario"]
    for role in ("communities", "existing"):
        points = layers[role]
        assert (points.xy.tolist(), points.weights.tolist()) == (
            scenario[role]["xy"],
            scenario[role]["weights"],
        )
        assert (list(points.names), list(points.notices)) == (
            scenario[role]["names"],
            scenario[role]["notices"],
        )
    for role, areas in (("boundary", scenario["boundary"]), ("exclude", scenario["exclude"][0])):
        assert [shape.wkb_hex for shape in layers[role].shapes] == areas["wkb"]
    assert study.problem.digest == read_study(VERSION_1).problem.digest


@pytest.mark.parametrize(("protect", "count"), [([], 0), ([[-99.9, 41.1]], 1)])
def test_the_protected_points_of_version_1_replace_the_communities(protect, count):
    def edit(document):
        points = document["scenario"]["existing"] | {"xy": protect, "weights": [1] * count, "names": None}
        document["scenario"]["protect"] = points
        document.update(frontier=[], answers=[], kept={})

    assert len(read_study(edited(edit)).problem.protected) == count


def test_a_version_2_file_opens_whole():
    study = completed(read_study(VERSION_2), lambda _: None)
    scenario, problem, plan = study.scenario, study.problem, chosen(study).plan
    rules = [(layer.role, layer.distance) for layer in scenario.layers]
    assert rules == [
        ("communities", "D"),
        ("boundary", None),
        ("exclude", None),
        ("away", "D"),
        ("away", "2km"),
        ("near", "9km"),
        ("existing", None),
        ("roads", None),
    ]
    assert (scenario.site_area, scenario.speeds, scenario.max_access) == (
        "20ha",
        {"primary": 70, "max": 200},
        "8km",
    )
    assert (problem.travel.name, problem.objective.max_trip) == ("road-time", 120)
    assert (study.cover.title, study.prices.currency, study.prices.period) == ("<Two> sites", "EUR", "year")
    assert problem.demand.given.columns["code"][:2] == ("007", "008")
    assert plan.gates.shape == (2, 2)
    assert plan.cost == pytest.approx(164_841.84286, rel=1e-9)
    assert all(plan.lower_bound for plan in study.frontier.plans)


def test_a_reopened_layer_can_be_read_again_with_other_choices():
    scenario = read_study(VERSION_2).scenario
    old = scenario.layers_in("communities")[0]
    new = read_layer(old.role, old.source, replace(old.choices, filters=("year=2020",)), old.distance)
    assert new.data.weights.sum() == 2 * old.data.weights.sum()


def test_a_trip_table_and_capacities_are_saved():
    towns = Layer(
        "communities", Points([[0, 0], [4, 0], [0, 3]], [1, 2, 3], protected=[True, False, True]), "D"
    )
    shortlist = Layer("candidates", Points([[1, 1], [3, 1]], capacities=[None, 4]))
    costs = Layer("trips", TripTable(np.array([[1, 2], [np.nan, 3], [4, 5]])))
    scenario = Scenario("Own costs", (towns, shortlist, costs), capacity=5.0)
    saved = read_study(study_bytes(Study(scenario, scenario.problem())))
    assert saved.problem.digest == scenario.problem().digest
    assert saved.problem.candidates.places.capacities.tolist() == [np.inf, 4]


@pytest.mark.slow
def test_a_flood_of_empty_lists_is_refused_before_it_is_parsed(monkeypatch):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("study.json", b"[" + b"[]," * 30_000_000 + b"[]]")
    monkeypatch.setattr(json, "loads", lambda *_, **__: pytest.fail("it was parsed"))
    with pytest.raises(InputError, match="damaged"):
        read_study(buffer.getvalue())


def test_other_prices_in_proportion_need_no_solve():
    study = read_study(VERSION_1)
    before, after = decide(study, 2), decide(replace(study, prices=Prices(1.5, 60_000)), 2)
    assert after.pending == ()
    assert after.plan.cost == pytest.approx(3 * before.plan.cost)


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"name,x,y\n",
        VERSION_1[:-40],
        VERSION_1[:900] + b"\0" * 8 + VERSION_1[908:],
        edited(lambda document: document.pop("kept")),
        edited(lambda document: document.update(version="1")),
        edited(lambda document: document["brief"].update(p=7)),
        edited(lambda document: document["scenario"]["boundary"].update(wkb=["zz"])),
        edited(lambda document: document["frontier"][3].update(travel_bound=1e14)),
    ],
    ids=range(9),
)
def test_a_damaged_file_is_refused(data):
    with pytest.raises(InputError, match="damaged or is not a Frontier study"):
        read_study(data)


@pytest.mark.parametrize(
    ("change", "fault"),
    [({"D": 500}, "setback"), ({"sites": [[-99.5, 40.4]] * 2, "travel_bound": None}, "excluded area")],
)
def test_a_study_with_a_plan_that_breaks_a_rule_opens_and_says_so(change, fault):
    study = read_study(edited(lambda document: document["frontier"][3].update(change)))
    assert fault in " ".join(study.warnings)
    assert not any(plan.faults for plan in study.frontier.plans)
    assert list(study.kept)[:1] == ["<i>First</i> idea"]


def test_a_newer_file_asks_for_an_update():
    with pytest.raises(InputError, match="newer Frontier"):
        read_study(edited(lambda document: document.update(version=99)))

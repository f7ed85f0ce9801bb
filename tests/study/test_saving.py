import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from frontier import InputError, Prices
from frontier.study.decision import chosen, completed, decide, next_step
from frontier.study.saving import read_study, study_bytes
from frontier.tradeoff import runner
from tests.samples import NAMES

VERSION_1 = (Path(__file__).parent / "version-1.frontier").read_bytes()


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
    assert (problem.region_label, study.scenario.exclude[0].label, problem.units) == (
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
    assert content(study_bytes(read_study(VERSION_1))) == content(VERSION_1)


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
        edited(lambda document: document["frontier"][3].update(D=500)),
        edited(lambda document: document["frontier"][3].update(travel_bound=1e14)),
        edited(lambda document: document["frontier"][0].update(sites=[[-99.5, 40.4]] * 2, travel_bound=None)),
    ],
    ids=range(11),
)
def test_a_damaged_file_is_refused(data):
    with pytest.raises(InputError, match="damaged or is not a Frontier study"):
        read_study(data)


def test_a_newer_file_asks_for_an_update():
    with pytest.raises(InputError, match="newer Frontier"):
        read_study(edited(lambda document: document.update(version=2)))

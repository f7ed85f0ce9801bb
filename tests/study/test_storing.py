import gc
import os
import time
import weakref
from dataclasses import replace

import pytest

from frontier import InputError
from frontier.model import limits
from frontier.study import storing
from frontier.study.examples.catalogue import example
from frontier.study.opening import Opening
from frontier.study.storing import Store, studies_folder
from frontier.study.study import Study
from frontier.study.workbench import Workbench
from frontier.tradeoff.questions import Question


@pytest.fixture
def study():
    scenario = example("example:square-100")
    return Study(scenario, scenario.problem())


def stored(secret, study):
    store = Store(secret)
    store.save_soon(study)
    store.flush()
    return store


def test_only_a_touched_study_is_kept_and_only_its_secret_opens_it(study):
    workbench = Workbench(study, Store("mine"))
    workbench.store.flush()
    assert Store("mine").load() is None
    workbench.ask(percent=7)
    workbench.ask(percent=9)
    workbench.store.flush()
    assert Store("mine").load().brief.percent == 9
    assert Store("theirs").load() is None

    workbench.ask(percent=11)
    workbench.erase(study)
    workbench.store.flush()
    assert (list(studies_folder().iterdir()), workbench.history.to_undo) == ([], None)


def test_replacing_can_be_undone_step_by_step(study):
    workbench = Workbench(study)
    workbench.ask(percent=7)
    workbench.use(example("example:square-500"))
    workbench.open(study)
    for count, percent in ((500, 7), (100, 7), (100, 5), (100, 5)):
        workbench.undo()
        assert (len(workbench.study.problem.demand), workbench.study.brief.percent) == (count, percent)


def test_work_that_is_undone_can_be_brought_back(study):
    workbench = Workbench(study)
    workbench.use(example("example:square-500"))
    workbench.ask(percent=9)
    for move in (workbench.undo, workbench.undo, workbench.redo, workbench.redo):
        move()
    assert (len(workbench.study.problem.demand), workbench.study.brief.percent) == (500, 9)
    assert not workbench.history.to_redo


def test_old_studies_go_and_the_oldest_make_room(study, monkeypatch):
    stored("old", study)
    (old,) = studies_folder().iterdir()
    monkeypatch.setattr(storing, "MOST_BYTES_IN_ALL", 2.5 * old.stat().st_size)
    os.utime(old, (0, 0))
    assert Store("old").load() is None
    for age, secret in enumerate("abc"):
        before = set(studies_folder().iterdir())
        stored(secret, study)
        (new,) = set(studies_folder().iterdir()) - before
        os.utime(new, (new.stat().st_mtime - 100 + age,) * 2)
    assert [Store(secret).load() is not None for secret in "abc"] == [False, True, True]


def test_a_study_that_cannot_be_kept_says_so_and_leaves_the_last_one(study, monkeypatch):
    stored("mine", study)
    with monkeypatch.context() as patch:
        patch.setattr(limits, "MAX_FILE_BYTES", 10)
        assert "too large" in stored("mine", replace(study, brief=replace(study.brief, percent=9))).trouble
    assert Store("mine").load().brief.percent == 5


def test_a_damaged_file_is_set_aside(study):
    stored("mine", study)
    (path,) = studies_folder().iterdir()
    path.write_bytes(b"damaged")
    with pytest.raises(InputError, match="could not be brought back"):
        Store("mine").load()
    stored("mine", study)
    assert b"damaged" in [path.read_bytes() for path in studies_folder().iterdir()]


def test_a_study_that_another_replaced_outlasts_a_restart(study):
    stored("mine", replace(study, brief=replace(study.brief, percent=7)))
    workbench = Workbench(Store("mine").load(), Store("mine"))
    workbench.use(example("example:square-500"))
    workbench.store.flush()
    assert len(Store("mine").load().problem.demand) == 500
    before = Store("mine").load_replaced()
    assert (len(before.problem.demand), before.brief.percent) == (100, 7)
    Store("mine").delete()
    assert not Store("mine").has_replaced


def test_deleting_leaves_nothing_in_the_cache_or_in_memory(study, cache_folder):
    workbench, question = Workbench(replace(study, finished=True), Store("mine")), Question("plan", 2, 0.1)
    workbench.use(replace(study.scenario, site_area=0.01))
    workbench.study = replace(workbench.study, finished=True)
    workbench.want([question])
    while workbench.runs:
        time.sleep(0.01)
    digits = repr(workbench.study.answers[question].plan.sites[0, 0].item())
    scenario = weakref.ref(workbench.study.scenario)

    def is_cached():
        return any(digits.encode() in path.read_bytes() for path in cache_folder.glob("results*"))

    assert is_cached()
    workbench.erase(study)
    gc.collect()
    assert (is_cached(), scenario()) == (False, None)


def test_a_study_from_the_first_release_is_found_though_the_opening_example_is_new(study, monkeypatch):
    monkeypatch.setattr("frontier.study.opening.OPENING", "example:square-100")
    stored("mine example:county", replace(study, brief=replace(study.brief, percent=7)))
    opening = Opening(replace(study, finished=True))
    assert [opening.workbench(secret)[0].study.brief.percent for secret in ("theirs", "mine")] == [5, 7]
    other = Opening(replace(study, scenario=replace(study.scenario, max_trip=9.0), finished=True))
    assert other.workbench("mine")[0].study.brief.percent == 5, "other options open another study"

import os
from dataclasses import replace

import pytest

from frontier import InputError
from frontier.model import limits
from frontier.study import storing
from frontier.study.examples.catalogue import example
from frontier.study.storing import Store, studies_folder
from frontier.study.study import Study
from frontier.study.workbench import Workbench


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
